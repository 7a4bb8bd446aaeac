"""The answers as rows of one table, told apart by `part`: a dbt model can return only one."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from lifemart.answers.figures import Bounded, Comparison
from lifemart.answers.totals import MEASURES
from lifemart.methods import results
from lifemart.support.arrays import FloatArray, IntArray

SUFFIXES = ("", "_lower", "_upper")
_OF_TABLES = [
    f for f in results.LARGE_PARTS["life_table"] if not f.name.startswith(("rank", "pool"))
]
SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("part", "contrast")),
        *_OF_TABLES,
        *((m + s, pa.float64()) for m in MEASURES for s in (*SUFFIXES, "_above_zero")),
        *((f"years{s}", pa.float64()) for s in SUFFIXES),
        ("draws", pa.int32()),
    ]
)


def of_measures(keys: pd.DataFrame, sexes: tuple[str, ...], found: Bounded) -> pa.Table:
    """`keys` has a row for each table."""
    return part("measures", by_sex(keys, sexes), _by_measure(found))


def of_slopes(keys: pd.DataFrame, sexes: tuple[str, ...], found: Bounded) -> pa.Table:
    """In the columns of e0."""
    columns = {f"e0{suffix}": values for suffix, values in zip(SUFFIXES, found, strict=True)}
    return part("slope", by_sex(keys, sexes), columns)


def of_life_tables(keys: pd.DataFrame, tables: pd.DataFrame) -> pa.Table:
    """`tables` are as an estimator's `life_tables` gives them."""
    own = keys.iloc[tables["table"]].reset_index(drop=True)
    return part("life_table", _keys(pd.concat([own, tables.drop(columns="table")], axis=1)), {})


def of_contrasts(names: list[str], found: Comparison) -> Iterator[pa.Table]:
    """`names` has one for each table and sex."""
    rows = pa.table({"contrast": names, "draws": pa.array([found.draws] * len(names), pa.int32())})
    above = {f"{m}_above_zero": found.above_zero[..., i] for i, m in enumerate(MEASURES)}
    yield part("contrast", rows, _by_measure(found.difference) | above)
    if found.ages[0] == 0:
        keys = by_age(rows.select(["contrast"]), found.ages)
        yield part("decomposition", keys, as_years(found.by_age))


def by_age(keys: pa.Table, ages: IntArray) -> pa.Table:
    """Each row once for each age group, with the columns age and n."""
    key, x = np.indices((len(keys), len(ages))).reshape(2, -1)
    widths = pa.array([*np.diff(ages), None], pa.int64())
    return keys.take(key).append_column("age", [ages[x]]).append_column("n", widths.take(x))


def as_years(found: Bounded) -> dict[str, FloatArray]:
    return {f"years{suffix}": values for suffix, values in zip(SUFFIXES, found, strict=True)}


def stack(method: str, parts: Iterable[pa.Table], schema: pa.Schema = SCHEMA) -> pa.Table:
    """Many small tables of a few shapes are joined before they are widened."""
    by_shape: dict[tuple[str, ...], list[pa.Table]] = {}
    for own in parts:
        shape = pa.schema(schema.field(name) for name in own.column_names)
        by_shape.setdefault(tuple(own.column_names), []).append(own.cast(shape))
    joined = (pa.concat_tables(alike).combine_chunks() for alike in by_shape.values())
    wide = (results.widen(table, schema, method=method) for table in joined)
    return pa.concat_tables([schema.empty_table(), *wide])


def _by_measure(found: Bounded) -> dict[str, FloatArray]:
    return {
        measure + suffix: values[..., i]
        for i, measure in enumerate(MEASURES)
        for suffix, values in zip(SUFFIXES, found, strict=True)
    }


def by_sex(keys: pd.DataFrame, sexes: tuple[str, ...]) -> pa.Table:
    table, sex = np.indices((len(keys), len(sexes))).reshape(2, -1)
    return _keys(keys).take(table).append_column("sex", pa.array(sexes).take(sex))


def _keys(frame: pd.DataFrame) -> pa.Table:
    return pa.table({name: pa.array(frame[name], from_pandas=True) for name in frame})


def part(name: str, rows: pa.Table, figures: dict[str, FloatArray]) -> pa.Table:
    columns = dict(zip(rows.column_names, rows.columns, strict=True))
    for column, values in figures.items():
        flat = values.ravel().astype(float)
        columns[column] = pa.array(flat, mask=~np.isfinite(flat))
    return pa.table(columns | {"part": pa.repeat(name, len(rows))})
