"""The answers by cause as rows of one table, told apart by `part`."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from lifemart.answers import rows
from lifemart.answers.cause_figures import FIGURES, Split
from lifemart.answers.figures import Bounded
from lifemart.support.arrays import FloatArray

SCHEMA = pa.schema(
    dict.fromkeys(["part", "method", "area", "sex", "contrast", "cause"], pa.string())
    | dict.fromkeys(["year", "year_last", "age", "n"], pa.int32())
    | {name + s: pa.float64() for name in (*FIGURES, "years") for s in rows.SUFFIXES}
    | {"deaths": pa.float64()}
)


def of_tables(
    keys: pd.DataFrame,
    sexes: tuple[str, ...],
    causes: Sequence[str],
    deaths: FloatArray,
    found: Bounded,
) -> pa.Table:
    columns = {
        name + suffix: values[i]
        for i, name in enumerate(FIGURES)
        for suffix, values in zip(rows.SUFFIXES, found, strict=True)
    }
    by_cause = _by_cause(rows.by_sex(keys, sexes), causes)
    return rows.part("cause", by_cause, columns | {"deaths": deaths})


def of_split(names: list[str], causes: Sequence[str], split: Split) -> Iterator[pa.Table]:
    """`names` has one for each table and sex."""
    by_cause = _by_cause(pa.table({"contrast": names}), causes)
    yield rows.part("contrast", by_cause, rows.as_years(split.by_cause))
    yield rows.part("decomposition", rows.by_age(by_cause, split.ages), rows.as_years(split.by_age))


def stack(method: str, parts: Iterable[pa.Table]) -> pa.Table:
    return rows.stack(method, parts, SCHEMA)


def _by_cause(keys: pa.Table, causes: Sequence[str]) -> pa.Table:
    key, cause = np.indices((len(keys), len(causes))).reshape(2, -1)
    return keys.take(key).append_column("cause", pa.array(causes, pa.string()).take(cause))
