"""The jobs that a build's counts call for."""

from collections.abc import Iterable, Iterator

import pandas as pd

from lifemart import direct, validation
from lifemart.cells import Cells
from lifemart.county import fit as county_fit
from lifemart.county.components import loadings
from lifemart.elt17 import fit as elt17_fit
from lifemart.running.job import Job
from lifemart.settings import Settings
from lifemart.topals import fit as topals_fit
from lifemart.topals.counts import Counts


def direct_jobs(pools: Iterable[Cells]) -> Iterator[Job]:
    for cells in pools:
        yield Job("direct", cells.pool, direct.fit_pool, (cells,), _cost("direct", cells, False))


def county_jobs(
    pools: Iterable[Cells], methods: pd.DataFrame, components: pd.DataFrame, settings: Settings
) -> Iterator[Job]:
    """The county models, and the trials that score them. `methods` has rows of pool and method."""
    for cells in pools:
        basis, pool = loadings(components, cells.pool), cells.pool
        chosen = set(methods.loc[methods["pool"] == pool, "method"])
        for method in sorted(chosen & set(validation.METHODS)):
            uses_stan = method != "direct" and settings.engine == "stan"
            cost = _cost(method, cells, uses_stan)
            if method != "direct":
                yield Job(
                    method, pool, county_fit.fit_pool, (method, cells, basis), cost, uses_stan
                )
            for size, repeat in validation.trials(method, cells, settings):
                arguments, variant = (
                    (method, cells, basis, size, repeat),
                    f"trial {size or 'held out'} {repeat}",
                )
                yield Job(
                    method, pool, validation.run_trial, arguments, cost / 2, uses_stan, variant
                )


def topals_jobs(
    cells: pd.DataFrame,
    hierarchy: pd.DataFrame,
    standard: pd.DataFrame,
    differences: pd.DataFrame,
    settings: Settings,
) -> Iterator[Job]:
    periods = [
        Counts.from_frames(rows, hierarchy) for _, rows in cells.groupby(["year", "year_last"])
    ]
    if periods:
        given = standard[["sex", "age", "log_mx"]], differences[["zone", "age", "log_difference"]]
        uses_stan = settings.engine != "native"
        cost = sum(len(counts.areas) for counts in periods) * (2 if uses_stan else 0.04)
        yield Job(
            "topals", topals_fit.POOL, topals_fit.fit_periods, (periods, *given), cost, uses_stan
        )


def elt17_jobs(pools: Iterable[Cells], windows: pd.DataFrame) -> Iterator[Job]:
    for cells in pools:
        own = windows[windows["pool"] == cells.pool]
        spans = sorted(set(zip(own["first_year"].tolist(), own["last_year"].tolist(), strict=True)))
        cost = 4.0 * len(spans) * len(cells.areas) * len(cells.sexes)
        yield Job("elt17", cells.pool, elt17_fit.fit_pool, (cells, spans), cost)


def _cost(method: str, cells: Cells, uses_stan: bool) -> float:
    if method == "direct":
        return 3e-5 * cells.deaths.size
    native = (4 + 0.1 * len(cells.years) + 3.5e-4 * cells.deaths.size) * (
        2 if method == "persistent" else 1
    )
    return native * (100 if uses_stan else 1)
