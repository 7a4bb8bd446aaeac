"""Hands each method its prepared data, and gathers the jobs that it asks for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import pandas as pd
from duckdb import DuckDBPyRelation

from lifemart.methods import subgroups
from lifemart.methods.cells import Cells
from lifemart.methods.declaration import Job, Method
from lifemart.methods.registry import METHODS
from lifemart.settings import Settings
from lifemart.warehouse.glue import as_areas, frame, on_grids, where

_CELLS = {"windows": "window_cells", "years": "year_cells", "protocol": "protocol_cells"}


def jobs(tables: Mapping[str, DuckDBPyRelation], settings: Settings) -> list[Job]:
    """The jobs of every method that has a pool to fit. `tables` are named as `Inputs` has them."""
    able = tables["methods"].filter("obstacle is null").df()
    return [
        job
        for name, method in METHODS.items()
        if (pools := sorted(able.loc[able["method"] == name, "pool"]))
        for job in _jobs(method, pools, tables, settings)
    ]


def _jobs(
    method: Method, pools: list[str], tables: Mapping[str, DuckDBPyRelation], settings: Settings
) -> Iterator[Job]:
    """A pool has one job, whatever its subgroups. Trials are of the whole population."""
    by_pool: dict[str, dict[str, Job]] = {}
    for (name,) in sorted(tables["subgroups"].select("subgroup").fetchall()):
        inputs = _Inputs(method, pools, tables, name)
        for job in method.jobs(method, inputs, settings.model_copy(update={"thin_to": None})):
            by_pool.setdefault(job.pool, {})[name] = job
    for job in method.jobs(method, _Inputs(method, pools, tables, None), settings):
        parts = None if job.variant else by_pool.get(job.pool)
        yield (method.with_subgroups or subgroups.apart)(job, parts) if parts else job


class _Inputs:
    def __init__(
        self,
        method: Method,
        pools: list[str],
        tables: Mapping[str, DuckDBPyRelation],
        subgroup: str | None,
    ) -> None:
        self._method, self._pools = method, pools
        self._tables = {name: _of_subgroup(rows, subgroup) for name, rows in tables.items()}

    def pools(self) -> Iterator[Cells]:
        return self._cells(_CELLS[self._method.needs], self._own)

    def trial_pools(self) -> Iterator[Cells]:
        finest = self._tables["protocol_cells"].aggregate("pool, max(age_limit) as age_limit")
        return self._cells("protocol_cells", lambda name: on_grids(self._tables[name], finest))

    def table(self, name: str) -> pd.DataFrame:
        rows: pd.DataFrame = self._own(name).df()
        return rows

    def _cells(self, name: str, rows_of: Callable[[str], DuckDBPyRelation]) -> Iterator[Cells]:
        counts, suppressed = (as_areas(rows_of(table)) for table in (name, "suppressed_counts"))
        years = self._own("compared_years").select("pool, year").fetchall()
        for pool in self._pools:
            if len(rows := frame(where(counts, "pool", pool))):
                hidden = None
                if name == _CELLS["protocol"]:
                    hidden = where(suppressed, "pool", pool).df()
                compared = tuple(sorted(year for own, year in years if own == pool))
                cells = replace(Cells.from_frame(rows, hidden), compared=compared)
                if self._method.uses_surroundings:
                    around = (self._own(table) for table in ("neighbors", "covariates"))
                    cells = cells.with_surroundings(*(where(t, "pool", pool).df() for t in around))
                yield cells

    def _own(self, name: str) -> DuckDBPyRelation:
        rows = as_areas(self._tables[name])
        if "method" in rows.columns:
            return where(rows, "method", self._method.name)
        grids = where(self._tables["methods"], "method", self._method.name)
        return on_grids(rows, grids) if "age_limit" in rows.columns else rows


def _of_subgroup(rows: DuckDBPyRelation, subgroup: str | None) -> DuckDBPyRelation:
    """With each series named as its area."""
    if not {"series", "subgroup"} <= set(rows.columns):
        return rows
    if subgroup is None:
        return rows.filter("subgroup is null").select("* exclude (subgroup)")
    area = f"series[:-{len(subgroups.JOINT + subgroup) + 1}]"
    return where(rows, "subgroup", subgroup).select(
        f"* exclude (subgroup) replace ({area} as series)"
    )
