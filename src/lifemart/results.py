"""What every method returns, and the one table that carries it into the warehouse."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd
import pyarrow as pa

_TEXT, _WHOLE, _REAL = pa.string(), pa.int32(), pa.float64()

_LIFE_TABLE = {
    "area": _TEXT,
    "year": _WHOLE,
    "year_last": _WHOLE,
    "sex": _TEXT,
    "age": _WHOLE,
    "n": _WHOLE,
    **dict.fromkeys(
        ["mx", "ax", "qx", "lx", "dx", "person_years", "person_years_above", "ex"], _REAL
    ),
    **{f"{c}_{s}": _REAL for c in ("mx", "qx", "ex") for s in ("var", "lower", "upper")},
    "flag": _TEXT,
    **dict.fromkeys(["rank", "rank_lower", "rank_upper"], _WHOLE),
}
_PARAMETER = {
    "name": _TEXT,
    "position": _TEXT,
    "component": _WHOLE,
    "year": _WHOLE,
    "sex": _TEXT,
    "age": _WHOLE,
    **dict.fromkeys(["estimate", "lower", "upper", "mean", "sd", "rhat", "ess"], _REAL),
}
_DIAGNOSTICS = {
    "engine": _TEXT,
    "backend": _TEXT,
    **dict.fromkeys(["chains", "warmup", "draws", "divergences", "treedepth_hits"], _WHOLE),
    **dict.fromkeys(["seconds", "max_rhat", "min_ess", "min_bfmi"], _REAL),
    "status": _TEXT,
}
SCHEMA = pa.schema(
    {"part": _TEXT, "method": _TEXT, "pool": _TEXT} | _LIFE_TABLE | _PARAMETER | _DIAGNOSTICS
)


@dataclass(frozen=True)
class PoolFit:
    """One method's results for one pool of areas. A column that is left out becomes null."""

    method: str
    pool: str
    #: One row per area, year, sex and age. Ranks of e0 stand on the rows for age 0.
    life_tables: pd.DataFrame
    diagnostics: dict[str, str | float | None]
    #: One row per name and position.
    parameters: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: Simulated deaths (lower, estimate, upper) in each cell, with its log rate's rhat and ess.
    cells: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: The same for the whole pool by year and sex, with the e0 of its summed rates as ex.
    totals: pd.DataFrame = field(default_factory=pd.DataFrame)


def stack(fits: Iterable[PoolFit]) -> pa.Table:
    """All results in one table, told apart by `part`: a dbt model can return only one."""
    tables = [SCHEMA.empty_table()]
    for fit in fits:
        parts = {
            "life_table": fit.life_tables,
            "parameter": fit.parameters,
            "cell": fit.cells,
            "total": fit.totals,
            "diagnostics": pd.DataFrame([fit.diagnostics]),
        }
        for part, frame in parts.items():
            tables.append(_conform(frame.assign(part=part, method=fit.method, pool=fit.pool)))
    return pa.concat_tables(tables)


def _conform(frame: pd.DataFrame) -> pa.Table:
    if unknown := set(frame.columns) - set(SCHEMA.names):
        raise KeyError(f"columns that no mart takes: {sorted(unknown)}")
    columns = [
        pa.array(frame[column.name], from_pandas=True).cast(column.type)
        if column.name in frame
        else pa.nulls(len(frame), column.type)
        for column in SCHEMA
    ]
    return pa.table(columns, schema=SCHEMA)
