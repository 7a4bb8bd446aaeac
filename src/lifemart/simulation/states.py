"""Simulated states: true rates in the form of the county model, populations, and a map."""

import string

import numpy as np
import pandas as pd

from lifemart.arrays import FloatArray, IntArray
from lifemart.lifetable import LifeTable
from lifemart.project import packaged_project

UNKNOWN_AGE_SHARE = 0.0003

_SMALLEST, _LARGEST = 5_000, 300_000
_MAP_WIDTH = 3
# On the first three components: scores of women and men in the last year, their yearly change,
# and the spread of counties, both lasting and from year to year.
_SCORES = np.array([[-27.3, 0.15, -0.35], [-25.1, -0.9, 0.0]])
_TREND = np.array([-0.05, -0.02, -0.01])
_LASTING, _PASSING = np.array([0.5, 0.2, 0.15]), np.array([0.06, 0.04, 0.03])
_ERROR_CORRELATION = 0.5


def state_cells(rng: np.random.Generator, index: int, areas: int, years: range) -> pd.DataFrame:
    """One row per cell, with its population and true rate."""
    seed = pd.read_csv(packaged_project() / "seeds" / "us_state_components.csv")
    components = seed.pivot(index="component", columns="age", values="loading").iloc[:3]
    ages = components.columns.to_numpy(int)
    mx = _rates(rng, components.to_numpy(), ages, areas, len(years))
    population = _population(rng, ages, mx)
    # No real state has a code from 79 to 98, or letters that start with Z.
    codes = [f"{98 - index}{2 * area + 1:03d}" for area in range(areas)]
    cells = pd.MultiIndex.from_product(
        [codes, years, ["f", "m"], ages],
        names=["PopCode", "Year", "Sex", "Age"],
    ).to_frame(index=False)
    widths = dict(zip(ages, [*map(str, np.diff(ages)), "+"], strict=True))
    return cells.assign(
        State="Z" + string.ascii_uppercase[-1 - index],
        AgeInterval=cells["Age"].map(widths),
        Population=population.ravel(),
        mx=mx.ravel(),
    )


def _rates(
    rng: np.random.Generator, components: FloatArray, ages: IntArray, areas: int, years: int
) -> FloatArray:
    """True rates as (area, year, sex, age), in the form of the county model."""
    mu = _SCORES + _TREND * np.arange(1 - years, 1)[:, None, None]
    lasting = rng.normal(0, _LASTING, (areas, 1, 2, 3))
    beta = mu + lasting + rng.normal(0, _PASSING, (areas, years, 2, 3))
    shared = rng.normal(0, np.sqrt(_ERROR_CORRELATION), (areas, years, 1, len(ages)))
    own = rng.normal(0, np.sqrt(1 - _ERROR_CORRELATION), (areas, years, 2, len(ages)))
    scale = np.interp(ages, [0, 40, 70, 85], [0.12, 0.1, 0.03, 0.04])
    mx: FloatArray = np.exp(beta @ components + scale * (shared + own))
    return mx


def _population(rng: np.random.Generator, ages: IntArray, mx: FloatArray) -> IntArray:
    """Stable populations of a range of sizes, each growing at its own pace."""
    areas, years = mx.shape[:2]
    sizes = rng.permutation(np.geomspace(_LARGEST, _SMALLEST, areas))
    growth = 0.015 * rng.random(size=(areas,))
    stationary = LifeTable(ages, mx.mean(axis=(0, 1))).person_years
    shape = stationary * np.exp(-growth[:, None, None] * ages)
    shape /= shape.sum(axis=(1, 2), keepdims=True)
    totals = sizes[:, None] * np.exp(growth[:, None] * np.arange(years))
    population: IntArray = np.ceil(totals[:, :, None, None] * shape[:, None]).astype(int)
    return population


def geography(rng: np.random.Generator, cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """An areas file and an adjacency file, with each state's counties laid out on a grid."""
    sizes = cells.groupby("PopCode")["Population"].sum() / cells["Year"].nunique()
    areas = pd.DataFrame(
        {
            "area": sizes.index,
            "name": "Simulated county " + sizes.index,
            "land_km2": rng.lognormal(7.3, 0.4, len(sizes)).round(),
            "agriculture_share": (rng.lognormal(0, 0.3, len(sizes)) * 8 / sizes**0.5).round(4),
        }
    )
    pairs = []
    for _, state in areas.groupby(areas["area"].str[:2]):
        codes = state["area"].tolist()
        pairs += [(a, codes[i + 1]) for i, a in enumerate(codes[:-1]) if (i + 1) % _MAP_WIDTH]
        pairs += zip(codes, codes[_MAP_WIDTH:], strict=False)
    return {"areas.csv": areas, "adjacency.csv": pd.DataFrame(pairs, columns=["area", "neighbor"])}
