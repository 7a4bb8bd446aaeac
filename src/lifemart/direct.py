"""Direct tables: Chiang's life table from the observed rates, with sampling error."""

import numpy as np
from scipy import stats

from lifemart import open_interval
from lifemart.arrays import FloatArray, IntArray
from lifemart.cells import Cells
from lifemart.lifetable import AxRule, LifeTable, keyfitz_flieger_ax, midpoint_ax
from lifemart.progress import Advance, unseen
from lifemart.ranks import rank_areas
from lifemart.results import RANKS, PoolFit
from lifemart.settings import Settings

_AX_RULES = {"keyfitz_flieger": keyfitz_flieger_ax, "midpoint": midpoint_ax}
_RANK_DRAWS = 1000


def fit_pool(cells: Cells, settings: Settings, advance: Advance = unseen) -> PoolFit:
    """Direct tables for every area, period and sex of a pool."""
    deaths, population = cells.deaths, cells.population
    if len(cells.sexes) == 2:
        deaths, population = (
            np.concatenate([counts, counts.sum(axis=2, keepdims=True)], axis=2)
            for counts in (deaths, population)
        )
    growth = open_interval.table_growth(cells)
    if growth is not None:
        # The same deaths in a stationary population's exposure, which carries their error along.
        rate = deaths[..., -1] / np.maximum(population[..., -1], 1e-9)
        population = population.copy()
        population[..., -1] *= np.exp(-open_interval.log_correction(rate, growth))
    table, columns = chiang(
        cells.ages, deaths, population, _AX_RULES[settings.ax_rule], settings.interval
    )
    if cells.ages[0] == 0:
        ranks = _ranks(table.ex[..., 0], columns["ex_var"][..., 0], settings)
        for name, rank in zip(RANKS, ranks, strict=True):
            columns[name] = np.where(cells.ages == 0, rank[..., None], np.nan)
    rows = cells.rows(table, columns | {"flag": _flags(table, growth is not None)})
    advance(1)
    return PoolFit("direct", cells.pool, rows, {"engine": "native", "status": "ok"})


def chiang(
    ages: IntArray, deaths: FloatArray, population: FloatArray, ax: AxRule, interval: float
) -> tuple[LifeTable, dict[str, FloatArray]]:
    """The table of the observed rates, and the variances and bounds of mx, qx and ex."""
    exposure = np.where(population > 0, population, np.nan)
    table = LifeTable(ages, deaths / exposure, ax)
    tail = (1 - interval) / 2

    # Garwood's exact Poisson bounds, which stay honest at zero deaths. Counts repeat a great deal.
    counts, index = np.unique(deaths, return_inverse=True)
    mx_lower = np.nan_to_num(stats.gamma.ppf(tail, counts))[index] / exposure
    mx_upper = np.asarray(stats.gamma.ppf(1 - tail, counts + 1))[index] / exposure

    qx_var = table.qx**2 * (1 - table.qx) / np.where(deaths > 0, deaths, 1)
    ex_var = np.empty_like(qx_var)
    # Silcocks, Jenner and Reza (2001): the open group's 1 / m has variance 1 / (deaths * m^2).
    ex_var[..., -1] = table.ex[..., -1] ** 2 / np.where(
        deaths[..., -1] > 0, deaths[..., -1], np.nan
    )
    for x in range(len(ages) - 2, -1, -1):
        gain = table.n[x] - table.ax[..., x] + table.ex[..., x + 1]
        ex_var[..., x] = gain**2 * qx_var[..., x] + (1 - table.qx[..., x]) ** 2 * ex_var[..., x + 1]
    margin = stats.norm.ppf(1 - tail) * np.sqrt(ex_var)

    return table, {
        "mx_var": deaths / exposure**2,
        "mx_lower": mx_lower,
        "mx_upper": mx_upper,
        "qx_var": qx_var,
        # The switch to a constant hazard is a step down in qx, which a bound may straddle.
        "qx_lower": np.minimum(LifeTable(ages, mx_lower, ax).qx, table.qx),
        "qx_upper": np.maximum(LifeTable(ages, mx_upper, ax).qx, table.qx),
        "ex_var": ex_var,
        "ex_lower": np.maximum(table.ex - margin, 0),
        "ex_upper": table.ex + margin,
    }


def _flags(table: LifeTable, is_adjusted: bool) -> FloatArray:
    """Why a row has nulls, or else whether its rate is not the observed one."""
    empty = np.isnan(table.mx)
    reasons = {
        "no_population": empty,
        "no_population_at_another_age": empty.any(axis=-1, keepdims=True),
        "no_deaths_in_open_group": table.mx[..., -1:] == 0,
        open_interval.FLAG: is_adjusted & (table.ages == table.ages[-1]),
    }
    names = [np.array(reason, object) for reason in reasons]
    return np.select(list(reasons.values()), names, np.array("", object))


def _ranks(e0: FloatArray, variance: FloatArray, settings: Settings) -> FloatArray:
    """Ranks for each year, with bounds from normal draws of e0."""
    rng = np.random.default_rng(settings.seed)
    ranks = np.empty((3, *e0.shape))
    for t in range(e0.shape[1]):
        noise = rng.standard_normal((*e0[:, t].shape, _RANK_DRAWS))
        draws = e0[:, t, :, None] + np.sqrt(variance[:, t, :, None]) * noise
        ranks[:, :, t] = rank_areas(e0[:, t], draws, settings.interval)
    return ranks
