"""A data frame as an R .rds file (version 2 of R's serialisation, big-endian, in gzip).

The package rdata writes each string on its own, which takes hours for a nation's tables.
"""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
from isal import igzip

_SYMBOL, _PAIR, _CHARACTERS, _INTEGERS, _REALS, _STRINGS, _LIST, _END = 1, 2, 9, 13, 14, 16, 19, 254
_IS_OBJECT, _HAS_ATTRIBUTES, _HAS_TAG, _IS_UTF8 = 1 << 8, 1 << 9, 1 << 10, 1 << 15
_NA_INTEGER, _NA_REAL_BITS = -(2**31), 0x7FF00000000007A2


def write_rds(table: pa.Table, path: Path) -> None:
    """Columns are text, 32-bit integers or doubles. Nulls become NA."""
    # Three times as fast as zlib. With no name and no time, the same table gives the same bytes.
    with path.open("wb") as file, igzip.IGzipFile("", "wb", 1, file, mtime=0) as stream:
        stream.writelines(_pieces(table))


def _pieces(table: pa.Table) -> Iterator[bytes]:
    frame = _integers(_LIST | _IS_OBJECT | _HAS_ATTRIBUTES, table.num_columns)
    yield b"X\n" + _integers(2, 0x040200, 0x020300) + frame
    for column in table.columns:
        yield from _column(column.combine_chunks())
    attributes = {
        "names": _strings(table.column_names),
        "class": _strings(["data.frame"]),
        "row.names": _integers(_INTEGERS, 2, _NA_INTEGER, -len(table)),
    }
    for name, value in attributes.items():
        yield _integers(_PAIR | _HAS_TAG, _SYMBOL) + _characters(name) + value
    yield _integers(_END)


def _column(values: pa.Array) -> Iterator[bytes]:
    if pa.types.is_integer(values.type):
        yield _integers(_INTEGERS, len(values))
        yield values.fill_null(_NA_INTEGER).to_numpy().astype(">i4").tobytes()
    elif pa.types.is_floating(values.type):
        reals = values.to_numpy(zero_copy_only=False)
        yield _integers(_REALS, len(values))
        yield np.where(np.isnan(reals), _NA_REAL_BITS, reals.view(np.int64)).astype(">i8").tobytes()
    else:
        coded = values.dictionary_encode(null_encoding="encode")
        words = pa.array(map(_characters, coded.dictionary.to_pylist()), pa.large_binary())
        yield _integers(_STRINGS, len(values))
        yield words.take(coded.indices).buffers()[2]


def _integers(*values: int) -> bytes:
    return struct.pack(f">{len(values)}i", *values)


def _characters(text: str | None) -> bytes:
    if text is None:
        return _integers(_CHARACTERS, -1)
    return _integers(_CHARACTERS | _IS_UTF8, len(text.encode())) + text.encode()


def _strings(texts: Sequence[str]) -> bytes:
    return _integers(_STRINGS, len(texts)) + b"".join(map(_characters, texts))
