"""Fits a county model to one pool of areas."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd

from lifemart.inference import convergence
from lifemart.methods import traces
from lifemart.methods.cells import Cells
from lifemart.methods.county import oldest_ages, spatial_rows, stan, summaries
from lifemart.methods.county.model import Observations
from lifemart.methods.county.native import sampler
from lifemart.methods.county.offsets import age_offsets
from lifemart.methods.county.surroundings import Surroundings
from lifemart.methods.results import PoolFit
from lifemart.settings import Settings
from lifemart.support.arrays import FloatArray
from lifemart.support.progress import Advance, part_of, unseen

#: Each engine's sampler, and about the share of a fit's time that it takes.
_ENGINES = {"native": (sampler.sample, 0.6), "stan": (stan.sample, 0.99)}


def fit_pool(
    method: str, cells: Cells, components: FloatArray, settings: Settings, advance: Advance = unseen
) -> PoolFit:
    """Life tables, parameters and diagnostics. `components` has axes (component, age).

    The engine is asked for more draws for as long as it offers them and they are not enough.
    """
    engine = settings.engine or "native"
    sample, share = _ENGINES[engine]
    data, watched = observations(method, cells, components), part_of(advance, 1 - share)
    with closing(sample(method, data, cells.pool, settings, part_of(advance, share))) as posteriors:
        for posterior in posteriors:
            chains, draws = posterior.hyperparameters["mu"].shape[-2:]
            estimates = summaries.hyperparameters(cells, data, posterior, settings.interval)
            # Summarising the rates costs more than more draws, so it waits until they should pass.
            likely = convergence.chance_rhats(data.deaths.size, chains, draws)
            if not (
                posterior.is_last
                or convergence.is_enough(*_figures(estimates), chains, draws, likely)
            ):
                continue
            tables, watched = (
                summaries.life_tables(cells, data, posterior, settings, watched),
                unseen,
            )
            if convergence.is_enough(*_figures(estimates, tables.cells), chains, draws):
                break

    about = {"engine": engine, "chains": chains, "draws": draws, **posterior.diagnostics}
    diagnostics = convergence.verdict(*_figures(estimates, tables.cells), about)
    return PoolFit(
        method,
        cells.pool,
        tables.rows,
        diagnostics,
        pd.concat([estimates, *spatial_rows.of_fit(cells, data, posterior, settings.interval)]),
        tables.cells,
        tables.totals,
        draws=tables.saved,
        compared_draws=tables.compared,
        compared_years=cells.compared,
        coefficients=summaries.coefficients(cells, data, posterior, settings.interval),
        traces=traces.join([summaries.hyperparameter_traces(estimates, posterior), tables.flagged]),
    )


def observations(method: str, cells: Cells, components: FloatArray) -> Observations:
    """The data, with all that this model takes as known."""
    if method == "spatial":
        components = oldest_ages.with_old_age(components, cells.ages)
    data = Observations.from_cells(cells, components)
    if method == "usmdb":
        return data
    around = Surroundings.from_cells(cells) if method == "spatial" else None
    return replace(data, offsets=age_offsets(data), surroundings=around)


def _figures(*frames: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
    rhat, ess = (np.concatenate([frame[name] for frame in frames]) for name in ("rhat", "ess"))
    return rhat, ess
