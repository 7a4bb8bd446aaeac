"""Direct tables: Chiang's life table from the observed rates, with sampling error."""

import numpy as np
import pandas as pd
from scipy import special

from lifemart.demography import open_interval
from lifemart.demography.lifetable import AxRule, LifeTable, keyfitz_flieger_ax, midpoint_ax
from lifemart.inference.ranks import rank_areas
from lifemart.methods.cells import Cells
from lifemart.methods.results import RANKS, PoolFit
from lifemart.settings import Settings
from lifemart.support.arrays import BoolArray, FloatArray, IntArray
from lifemart.support.progress import Advance, unseen

AX_RULES = {"keyfitz_flieger": keyfitz_flieger_ax, "midpoint": midpoint_ax}
_RANK_DRAWS = 1000
#: No table is closed below this age.
_YOUNGEST_CLOSURE = 85
_CLOSED_EARLY = "closed_early"
_TABLE_COLUMNS = ("n", "mx", "ax", "qx", "lx", "dx", "person_years", "person_years_above", "ex")


def fit_pool(
    cells: Cells, settings: Settings, advance: Advance = unseen, *, ranked: bool = True
) -> PoolFit:
    """Direct tables for every area, period and sex of a pool."""
    deaths, population = cells.deaths, cells.population
    if len(cells.sexes) == 2:
        deaths, population = (
            np.concatenate([counts, counts.sum(axis=2, keepdims=True)], axis=2)
            for counts in (deaths, population)
        )
    growth = cells.table_growth
    if growth is not None:
        population = stationary(deaths, population, growth)
    ages, ax = cells.ages, AX_RULES[settings.ax_rule]
    table, columns = chiang(ages, deaths, population, ax, settings.interval)
    columns["flag"] = _flags(table, "" if growth is None else open_interval.FLAG)

    last = open_groups(ages, deaths, population)
    is_early, unclosed = last < len(ages) - 1, pd.DataFrame()
    above_open = (np.arange(len(ages)) - last[..., None])[cells.observed]
    if is_early[cells.observed].any():
        replaced = (above_open >= 0) & is_early[cells.observed][..., None]
        unclosed = cells.rows(table, columns)[replaced.ravel()]
        columns |= {name: _whole(table, name) for name in _TABLE_COLUMNS}
        for x in np.unique(last[is_early]):
            some = last == x
            died, lived = (
                np.add.reduceat(c[some], np.arange(x + 1), axis=-1) for c in (deaths, population)
            )
            short, own = chiang(ages[: x + 1], died, lived, ax, settings.interval)
            own["flag"] = _flags(short, _CLOSED_EARLY)
            for name, values in columns.items():
                values[some, : x + 1] = own[name] if name in own else getattr(short, name)

    if ranked and ages[0] == 0:
        e0 = columns.get("ex", table.ex)[..., 0]
        for name, rank in zip(RANKS, _ranks(e0, columns["ex_var"][..., 0], settings), strict=True):
            columns[name] = np.where(ages == 0, rank[..., None], np.nan)
    rows = cells.rows(table, columns)
    if len(unclosed):
        rows = rows[above_open.ravel() <= 0].reset_index(drop=True)
    advance(1)
    about = {"engine": "native", "status": "ok"}
    return PoolFit("direct", cells.pool, rows, about, unclosed=unclosed)


def stationary(deaths: FloatArray, population: FloatArray, growth: FloatArray) -> FloatArray:
    """With the open group's exposure as it would be without growth.

    The deaths stay as they are, and so carry their error along.
    """
    rate = deaths[..., -1] / np.maximum(population[..., -1], 1e-9)
    population = population.copy()
    population[..., -1] *= np.exp(-open_interval.log_correction(rate, growth))
    return population


def open_groups(ages: IntArray, deaths: FloatArray, population: FloatArray) -> IntArray:
    """The position of each table's open group: the highest from age 85 that its data support.

    With all above it, that group has deaths and people, and no group from 85 up to it is empty.
    A table that has no such group keeps the data's own.
    """
    is_old = ages >= _YOUNGEST_CLOSURE
    is_gap = is_old & (population <= 0)
    gaps_below: IntArray = np.cumsum(is_gap, axis=-1) - is_gap
    supported = is_old & (gaps_below == 0)
    for counts in (deaths, population):
        supported &= np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1] > 0
    last: IntArray = len(ages) - 1 - supported[..., ::-1].argmax(axis=-1)
    return last


def _whole(table: LifeTable, column: str) -> FloatArray:
    """A copy of a column, with an element for every row of every table."""
    return np.broadcast_to(getattr(table, column), table.mx.shape).copy()


def chiang(
    ages: IntArray, deaths: FloatArray, population: FloatArray, ax: AxRule, interval: float
) -> tuple[LifeTable, dict[str, FloatArray]]:
    """The table of the observed rates, and the variances and bounds of mx, qx and ex."""
    exposure = np.where(population > 0, population, np.nan)
    table = LifeTable(ages, deaths / exposure, ax)
    tail = (1 - interval) / 2

    mx_lower, mx_upper = (bound / exposure for bound in garwood(deaths, tail))
    qx_var, ex_var = _qx_variance(table, deaths), ex_variance(table, deaths, ages == ages[-1])
    margin = special.ndtri(1 - tail) * np.sqrt(ex_var)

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


def garwood(deaths: FloatArray, tail: float) -> tuple[FloatArray, FloatArray]:
    """Exact bounds for the means of Poisson counts, which stay honest at zero."""
    # Counts repeat a great deal.
    counts, index = np.unique(deaths, return_inverse=True)
    lower, upper = special.gammaincinv(counts, tail), special.gammaincinv(counts + 1, 1 - tail)
    return np.nan_to_num(lower)[index], np.asarray(upper)[index]


def _qx_variance(table: LifeTable, deaths: FloatArray) -> FloatArray:
    return table.qx**2 * (1 - table.qx) / np.where(deaths > 0, deaths, 1)


def ex_variance(table: LifeTable, deaths: FloatArray, is_open: BoolArray) -> FloatArray:
    """Chiang's. `is_open` marks the open group, or each group that it has been merged from."""
    qx_var = _qx_variance(table, deaths)
    # Silcocks, Jenner and Reza (2001): the open group's 1 / m has variance 1 / (deaths * m^2).
    ex_var: FloatArray = table.ex**2 / np.where(deaths > 0, deaths, np.nan)
    for x in range(len(table.ages) - 2, -1, -1):
        gain = table.n[x] - table.ax[..., x] + table.ex[..., x + 1]
        closed = gain**2 * qx_var[..., x] + (1 - table.qx[..., x]) ** 2 * ex_var[..., x + 1]
        ex_var[..., x] = np.where(is_open[..., x], ex_var[..., x], closed)
    return ex_var


def _flags(table: LifeTable, of_open_group: str) -> FloatArray:
    """Why a row has nulls. An open group that has none gets the flag that is passed."""
    empty = np.isnan(table.mx)
    reasons = {
        "no_population": empty,
        "no_population_at_another_age": empty.any(axis=-1, keepdims=True),
        "no_deaths_in_open_group": table.mx[..., -1:] == 0,
        of_open_group: table.ages == table.ages[-1],
    }
    names = [np.array(reason, object) for reason in reasons]
    return np.select(list(reasons.values()), names, np.array("", object))


def _ranks(e0: FloatArray, variance: FloatArray, settings: Settings) -> FloatArray:
    """Ranks for each year, with bounds from normal draws of e0."""
    rng = np.random.default_rng(settings.seed)
    noise = rng.standard_normal((*e0[:, 0].shape, _RANK_DRAWS), np.float32)
    mean, sd = (values.astype(np.float32)[..., None] for values in (e0, np.sqrt(variance)))
    ranks = np.empty((3, *e0.shape))
    for t in range(e0.shape[1]):
        draws = mean[:, t] + sd[:, t] * noise
        ranks[:, :, t] = rank_areas(e0[:, t], draws, settings.interval)
    return ranks
