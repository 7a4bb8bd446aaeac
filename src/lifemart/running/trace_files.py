"""A fit's traces as an Arrow file, with a row for each quantity and two bytes for each draw.

A draw is kept as one of 65,536 equal steps from its quantity's lowest draw to its highest.
"""

import numpy as np
import pyarrow as pa

from lifemart.methods.traces import Traces

_STEPS = 2**16 - 1


def encode(traces: Traces) -> bytes:
    """A quantity with a draw that is not finite comes back with none that is."""
    _, chains, length = traces.draws.shape
    draws = traces.draws.reshape(-1, chains * length)
    with np.errstate(all="ignore"):
        lowest = draws.min(axis=1, keepdims=True)
        step = (draws.max(axis=1, keepdims=True) - lowest) / _STEPS
        places = draws - lowest
        places /= step
    # Unlike clip, fmax also turns a NaN into 0.
    codes = np.rint(np.fmin(np.fmax(places, 0, out=places), _STEPS, out=places)).astype(np.uint16)
    by_chain = pa.FixedSizeListArray.from_arrays(codes.ravel(), length)
    table = pa.table(
        {name: pa.array(column) for name, column in traces.quantities.items()}
        | {"lowest": lowest.ravel(), "step": step.ravel()}
        | {"codes": pa.FixedSizeListArray.from_arrays(by_chain, chains)}
    )
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


def decode(content: bytes) -> Traces:
    table = pa.ipc.open_file(content).read_all()
    by_quantity = table["codes"].combine_chunks()
    by_chain = by_quantity.flatten()
    shape = len(table), by_quantity.type.list_size, by_chain.type.list_size
    lowest, step = (table[name].to_numpy()[:, None, None] for name in ("lowest", "step"))
    with np.errstate(invalid="ignore"):
        draws = lowest + step.astype(float) * by_chain.flatten().to_numpy().reshape(shape)
    return Traces(table.drop_columns(["lowest", "step", "codes"]).to_pandas(), draws)
