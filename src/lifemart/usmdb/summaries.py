"""From posterior draws to life tables, parameter estimates and convergence figures."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifemart import predictive
from lifemart.arrays import FloatArray
from lifemart.cells import Cells
from lifemart.convergence import rhat_and_ess
from lifemart.lifetable import LifeTable
from lifemart.progress import Progress
from lifemart.ranks import rank_areas
from lifemart.settings import Settings
from lifemart.usmdb.model import AXES, Observations, Posterior

_COLUMNS = [f"{name}_{part}" for name in ("mx", "qx", "ex") for part in ("var", "lower", "upper")]
_SIMULATED = ("lower", "estimate", "upper")


class Tables(NamedTuple):
    rows: pd.DataFrame
    #: As in PoolFit.
    cells: pd.DataFrame
    totals: pd.DataFrame


def life_tables(
    cells: Cells, data: Observations, posterior: Posterior, settings: Settings
) -> Tables:
    """The table of the median rates, with variances, intervals and ranks from a table per draw.

    Area-years are taken one at a time, so little is held beyond the draws themselves.
    """
    shape = (*cells.observed.shape, len(cells.table_sexes), len(cells.ages))
    columns = {name: np.full(shape, np.nan) for name in ["mx", *_COLUMNS]}
    ranks = np.full((3, *shape), np.nan)
    rhat, ess = np.empty((2, *posterior.log_rates.shape[:3]))
    simulated = np.empty((3, *rhat.shape))
    totals = np.full((3, data.years, data.sexes), np.nan)
    tail = (1 - settings.interval) / 2
    shares = female_shares(data.population) if data.sexes == 2 else None

    def summarise_year(t: int) -> None:
        members = np.flatnonzero(data.year == t)
        rng = np.random.default_rng([settings.seed, int(cells.years[t]), *cells.pool.encode()])
        e0, in_pool = [], []
        for n in members:
            log_rates = posterior.log_rates[n]
            rhat[n], ess[n] = rhat_and_ess(log_rates)
            mx = _rates(log_rates, None if shares is None else shares[n])
            deaths = predictive.simulate_deaths(rng, mx[:, : data.sexes], data.population[n].T)
            simulated[:, n] = predictive.quantiles(deaths)
            in_pool.append(deaths.sum(axis=0))
            table = LifeTable(cells.ages, np.moveaxis(mx, 0, -1))
            drawn = {"mx": table.mx, "qx": table.qx, "ex": table.ex}
            e0.append(table.ex[..., 0].copy())
            for name, values in drawn.items():
                ordered = np.sort(np.moveaxis(values, -1, 0))
                lower, median, upper = _quantiles(ordered, (tail, 0.5, 1 - tail))
                ordered -= ordered.mean(axis=-1, keepdims=True)
                variance = np.vecdot(ordered, ordered) / (ordered.shape[-1] - 1)
                for part, value in {"var": variance, "lower": lower, "upper": upper}.items():
                    columns[f"{name}_{part}"][data.area[n], t] = value.T
                if name == "mx":
                    columns["mx"][data.area[n], t] = median.T
            progress.advance()
        totals[:, t] = predictive.quantiles(np.sum(in_pool, axis=0))
        if cells.ages[0] == 0:
            areas = data.area[members]
            central = LifeTable(cells.ages, columns["mx"][areas, t]).ex[..., 0]
            ranks[..., 0][:, areas, t] = rank_areas(central, np.array(e0), settings.interval)

    with (
        Progress(f"usmdb {cells.pool}, life tables", len(data.year)) as progress,
        ThreadPoolExecutor(settings.cores) as threads,
    ):
        list(threads.map(summarise_year, np.unique(data.year)))
    columns |= dict(zip(("rank", "rank_lower", "rank_upper"), ranks, strict=True))
    mx = columns.pop("mx")
    return Tables(
        cells.rows(LifeTable(cells.ages, mx), columns),
        _cell_rows(cells, data, simulated, rhat, ess),
        _total_rows(cells, mx[:, :, : data.sexes], totals),
    )


def _cell_rows(
    cells: Cells, data: Observations, simulated: FloatArray, rhat: FloatArray, ess: FloatArray
) -> pd.DataFrame:
    """From arrays whose last axes are (area-year, age, sex)."""
    n, x, s = np.indices(rhat.shape).reshape(3, -1)
    figures = dict(zip(_SIMULATED, simulated, strict=True)) | {"rhat": rhat, "ess": ess}
    return pd.DataFrame(
        {
            "area": cells.areas[data.area[n]],
            "year": cells.years[data.year[n]],
            "sex": np.array(cells.sexes)[s],
            "age": cells.ages[x],
        }
        | {name: values.ravel() for name, values in figures.items()}
    )


def _total_rows(cells: Cells, mx: FloatArray, simulated: FloatArray) -> pd.DataFrame:
    """The pool's simulated deaths, and the e0 of the deaths that its areas' rates imply."""
    population = cells.population.sum(axis=0)
    rates = np.nansum(mx * cells.population, axis=0) / np.where(population > 0, population, np.nan)
    e0 = LifeTable(cells.ages, rates).ex[..., 0] if cells.ages[0] == 0 else np.nan * simulated[0]
    figures = dict(zip(_SIMULATED, simulated, strict=True)) | {"ex": e0}
    index = pd.MultiIndex.from_product([cells.years.tolist(), cells.sexes], names=["year", "sex"])
    rows = pd.DataFrame({name: values.ravel() for name, values in figures.items()}, index=index)
    return rows.dropna(subset="estimate").reset_index()


def female_shares(population: FloatArray) -> FloatArray:
    """Women's share of each cell, from axes (area-year, sex, age).

    Where a cell is empty it takes the share of the whole pool at that age, or else a half.
    """
    pooled = population.sum(axis=0)
    pooled = np.where(pooled.any(axis=0), pooled, 1)
    weights = np.where(population.any(axis=1, keepdims=True), population, pooled)
    shares: FloatArray = weights[:, 0] / weights.sum(axis=1)
    return shares


def parameters(cells: Cells, posterior: Posterior, interval: float) -> pd.DataFrame:
    """One row for each element of each hyperparameter."""
    labels: dict[str, list[int] | list[str]] = {
        "component": list(range(1, len(posterior.hyperparameters["sigma_mu"]) + 1)),
        "year": cells.years.tolist(),
        "sex": list(cells.sexes),
        "age": cells.ages.tolist(),
    }
    tail = (1 - interval) / 2
    frames: list[pd.DataFrame] = []
    for name, draws in posterior.hyperparameters.items():
        index = pd.MultiIndex.from_product([labels[axis] for axis in AXES[name]])
        places = index.to_frame(index=False, name=list(AXES[name]))
        places = places[[axis for axis in labels if axis in places]]
        position = [
            ",".join(f"{axis}={label}" for axis, label in place.items())
            for place in places.to_dict("records")
        ]
        values = draws.reshape(len(places), -1)
        lower, estimate, upper = _quantiles(np.sort(values), (tail, 0.5, 1 - tail))
        rhat, ess = rhat_and_ess(draws)
        figures = {
            "estimate": estimate,
            "lower": lower,
            "upper": upper,
            "mean": values.mean(axis=1),
            "sd": values.std(axis=1, ddof=1),
            "rhat": rhat.ravel(),
            "ess": ess.ravel(),
        }
        frames.append(places.assign(name=name, position=position, **figures))
    rows = pd.concat(frames, ignore_index=True)[["name", "position", *labels, *figures]]
    return rows.astype(dict.fromkeys(["component", "year", "age"], "Int64"))


def _rates(log_rates: FloatArray, female_share: FloatArray | None) -> FloatArray:
    """One area-year's rates, with axes (age, table sex, draw)."""
    ages, sexes, chains, draws = log_rates.shape
    mx = np.empty((ages, sexes if female_share is None else 3, chains * draws), np.float32)
    np.exp(log_rates.reshape(ages, sexes, -1), out=mx[:, :sexes])
    if female_share is not None:
        share = female_share.astype(np.float32)[:, None]
        mx[:, 2] = share * mx[:, 0] + (1 - share) * mx[:, 1]
    return mx


def _quantiles(ordered: FloatArray, levels: tuple[float, ...]) -> FloatArray:
    """Linear interpolation along a sorted last axis. Sorting beats np.quantile several times."""
    last = ordered.shape[-1] - 1
    places = np.array(levels) * last
    below = np.minimum(places.astype(int), last - 1)
    low, high = ordered[..., below], ordered[..., below + 1]
    return np.moveaxis(low + (places - below) * (high - low), -1, 0)
