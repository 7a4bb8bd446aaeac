"""Fits the county model to one pool of areas."""

import os

import numpy as np

from lifemart import convergence
from lifemart.arrays import FloatArray
from lifemart.cells import Cells
from lifemart.results import PoolFit
from lifemart.settings import Settings
from lifemart.usmdb import stan, summaries
from lifemart.usmdb.model import Observations
from lifemart.usmdb.native import sampler

_ENGINES = {"native": sampler.sample, "stan": stan.sample}


def fit_pool(cells: Cells, components: FloatArray, settings: Settings) -> PoolFit:
    """Life tables, hyperparameters and diagnostics. `components` has axes (component, age)."""
    began = _cpu_seconds()
    engine = settings.engine or "native"
    data = Observations.from_cells(cells, components)
    posterior = _ENGINES[engine](data, cells.pool, settings)
    parameters = summaries.parameters(cells, posterior, settings.interval)
    tables = summaries.life_tables(cells, data, posterior, settings)

    max_rhat = float(np.append(tables.cells["rhat"], parameters["rhat"]).max())
    min_ess = float(np.append(tables.cells["ess"], parameters["ess"]).min())
    chains, draws = posterior.log_rates.shape[-2:]
    diagnostics: dict[str, str | float | None] = {
        "engine": engine,
        "backend": posterior.backend,
        "chains": chains,
        "warmup": posterior.warmup,
        "draws": draws,
        "seconds": _cpu_seconds() - began,
        "max_rhat": max_rhat,
        "min_ess": min_ess,
        "divergences": posterior.divergences,
        "treedepth_hits": posterior.treedepth_hits,
        "min_bfmi": posterior.min_bfmi,
        "status": convergence.status(
            max_rhat, min_ess, posterior.divergences, posterior.treedepth_hits, posterior.min_bfmi
        ),
    }
    return PoolFit(
        "usmdb", cells.pool, tables.rows, diagnostics, parameters, tables.cells, tables.totals
    )


def _cpu_seconds() -> float:
    """Of every thread of this process, and of finished child processes such as CmdStan's."""
    return sum(os.times()[:4])
