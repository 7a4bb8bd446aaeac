"""Simulated states, written as a data folder in the protocol's format with their true rates."""

import string
from pathlib import Path

import numpy as np
import pandas as pd

from lifemart.arrays import FloatArray, IntArray
from lifemart.errors import InputError
from lifemart.lifetable import LifeTable
from lifemart.project import packaged_project
from lifemart.readers.folder import SIMULATED_LABEL, TRUE_RATES

LAST_YEAR = 2019

_SMALLEST, _LARGEST = 5_000, 600_000
_UNKNOWN_AGE_SHARE = 0.002
# On the first three components: scores of women and men in the last year, their yearly change,
# and the spread of counties, both lasting and from year to year.
_SCORES = np.array([[-27.3, 0.15, -0.35], [-25.1, -0.9, 0.0]])
_TREND = np.array([-0.05, -0.02, -0.01])
_LASTING, _PASSING = np.array([0.5, 0.2, 0.15]), np.array([0.15, 0.08, 0.05])
_ERROR_CORRELATION = 0.5


def write_folder(
    folder: Path, *, states: int = 1, areas: int = 10, years: int = 10, seed: int = 1
) -> None:
    """Write a data folder. An earlier simulation in it is replaced; any other folder is refused."""
    _clear(folder)
    rng = np.random.default_rng(seed)
    counts = pd.concat(_state(rng, index, areas, years) for index in range(states))
    files = {TRUE_RATES: _true_rates(counts), "areas.csv": _names(counts)}
    for state, rows in counts.groupby("State"):
        files[f"{state}deaths.csv"] = _deaths(rng, rows)
        files[f"{state}pop.csv"] = rows.assign(Day=1, Month=7)[
            ["PopCode", "Sex", "Age", "AgeInterval", "Day", "Month", "Year", "Population"]
        ]
    label = [
        "These data are simulated. They describe no real people or place.",
        f"Made by: lifemart simulate --states {states} --areas {areas} --years {years} "
        f"--seed {seed}",
        f"The rates that the deaths were drawn from are in {TRUE_RATES}.",
        "Files:",
        *files,
    ]
    (folder / SIMULATED_LABEL).write_text("\n".join(label) + "\n", encoding="utf-8")
    for name, table in files.items():
        table.to_csv(folder / name, index=False)


def _clear(folder: Path) -> None:
    label = folder / SIMULATED_LABEL
    ours = set()
    if label.is_file():
        ours = {SIMULATED_LABEL, *label.read_text(encoding="utf-8").splitlines()}
    if folder.is_file() or (folder.is_dir() and {p.name for p in folder.iterdir()} - ours):
        raise InputError(f"{folder} holds files that were not simulated. Name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.iterdir():
        path.unlink()


def _state(rng: np.random.Generator, index: int, areas: int, years: int) -> pd.DataFrame:
    """One row per cell, with its population and true rate."""
    seed = pd.read_csv(packaged_project() / "seeds" / "us_state_components.csv")
    components = seed.pivot(index="component", columns="age", values="loading").iloc[:3]
    ages = components.columns.to_numpy(int)
    mx = _rates(rng, components.to_numpy(), ages, areas, years)
    population = _population(rng, ages, mx)
    # No real state has a code from 79 to 98, or letters that start with Z.
    codes = [f"{98 - index}{2 * area + 1:03d}" for area in range(areas)]
    cells = pd.MultiIndex.from_product(
        [codes, range(LAST_YEAR - years + 1, LAST_YEAR + 1), ["f", "m"], ages],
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
    scale = np.interp(ages, [0, 40, 70, 85], [0.15, 0.15, 0.04, 0.06])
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


def _deaths(rng: np.random.Generator, cells: pd.DataFrame) -> pd.DataFrame:
    """Poisson deaths. A few lose their age, and zeros have no row, as in real files."""
    deaths = rng.poisson(cells["mx"] * cells["Population"])
    ageless = rng.binomial(deaths, _UNKNOWN_AGE_SHARE)
    keys = ["Year", "State", "PopCode", "Sex"]
    unknown = cells.assign(Deaths=ageless).groupby(keys, as_index=False)[["Deaths"]].sum()
    rows = pd.concat([cells.assign(Deaths=deaths - ageless), unknown.assign(Age="UNK")])
    rows = rows[rows["Deaths"] > 0].sort_values(keys, kind="stable")
    return rows[[*keys, "Age", "AgeInterval", "Deaths"]]


def _true_rates(cells: pd.DataFrame) -> pd.DataFrame:
    names = {"PopCode": "area", "Year": "year", "Sex": "sex", "Age": "age", "mx": "mx"}
    return cells[list(names)].rename(columns=names)


def _names(cells: pd.DataFrame) -> pd.DataFrame:
    codes = cells["PopCode"].drop_duplicates()
    return pd.DataFrame({"area": codes, "name": "Simulated county " + codes})
