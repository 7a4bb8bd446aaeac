"""The answers as rows of one table, told apart by `part`: a dbt model can return only one."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from lifemart.answers.figures import Bounded, Comparison
from lifemart.answers.totals import MEASURES
from lifemart.methods import results
from lifemart.support.arrays import FloatArray

_SUFFIXES = ("", "_lower", "_upper")
_OF_TABLES = [
    f for f in results.LARGE_PARTS["life_table"] if not f.name.startswith(("rank", "pool"))
]
SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("part", "contrast")),
        *_OF_TABLES,
        *((m + s, pa.float64()) for m in MEASURES for s in (*_SUFFIXES, "_above_zero")),
        *((f"years{s}", pa.float64()) for s in _SUFFIXES),
        ("draws", pa.int32()),
    ]
)


def of_measures(keys: pd.DataFrame, sexes: tuple[str, ...], found: Bounded) -> pa.Table:
    """`keys` has a row for each table."""
    return _part("measures", _by_sex(keys, sexes), _by_measure(found))


def of_slopes(keys: pd.DataFrame, sexes: tuple[str, ...], found: Bounded) -> pa.Table:
    """In the columns of e0."""
    columns = {f"e0{suffix}": values for suffix, values in zip(_SUFFIXES, found, strict=True)}
    return _part("slope", _by_sex(keys, sexes), columns)


def of_life_tables(keys: pd.DataFrame, tables: pd.DataFrame) -> pa.Table:
    """`tables` are as `Estimator.life_tables` gives them."""
    own = keys.iloc[tables["table"]].reset_index(drop=True)
    return _part("life_table", _keys(pd.concat([own, tables.drop(columns="table")], axis=1)), {})


def of_contrasts(names: list[str], found: Comparison) -> Iterator[pa.Table]:
    """`names` has one for each table and sex."""
    rows = pa.table({"contrast": names, "draws": pa.array([found.draws] * len(names), pa.int32())})
    above = {f"{m}_above_zero": found.above_zero[..., i] for i, m in enumerate(MEASURES)}
    yield _part("contrast", rows, _by_measure(found.difference) | above)
    if found.ages[0] == 0:
        contrast, x = np.indices((len(names), len(found.ages))).reshape(2, -1)
        widths = pa.array([*np.diff(found.ages), None])
        rows = pa.table(
            [rows["contrast"].take(contrast), found.ages[x], widths.take(x)],
            ["contrast", "age", "n"],
        )
        columns = {f"years{s}": v for s, v in zip(_SUFFIXES, found.by_age, strict=True)}
        yield _part("decomposition", rows, columns)


def stack(method: str, parts: Iterable[pa.Table]) -> pa.Table:
    """Many small tables of a few shapes are joined before they are widened."""
    by_shape: dict[tuple[str, ...], list[pa.Table]] = {}
    for part in parts:
        shape = pa.schema(SCHEMA.field(name) for name in part.column_names)
        by_shape.setdefault(tuple(part.column_names), []).append(part.cast(shape))
    joined = (pa.concat_tables(alike).combine_chunks() for alike in by_shape.values())
    wide = (results.widen(table, SCHEMA, method=method) for table in joined)
    return pa.concat_tables([SCHEMA.empty_table(), *wide])


def _by_measure(found: Bounded) -> dict[str, FloatArray]:
    return {
        measure + suffix: values[..., i]
        for i, measure in enumerate(MEASURES)
        for suffix, values in zip(_SUFFIXES, found, strict=True)
    }


def _by_sex(keys: pd.DataFrame, sexes: tuple[str, ...]) -> pa.Table:
    table, sex = np.indices((len(keys), len(sexes))).reshape(2, -1)
    return _keys(keys).take(table).append_column("sex", pa.array(sexes).take(sex))


def _keys(frame: pd.DataFrame) -> pa.Table:
    return pa.table({name: pa.array(frame[name], from_pandas=True) for name in frame})


def _part(name: str, rows: pa.Table, figures: dict[str, FloatArray]) -> pa.Table:
    columns = dict(zip(rows.column_names, rows.columns, strict=True))
    for column, values in figures.items():
        flat = values.ravel().astype(float)
        columns[column] = pa.array(flat, mask=~np.isfinite(flat))
    return pa.table(columns | {"part": pa.repeat(name, len(rows))})
