"""The error in e0 from closing a table early, on populations that did not set the rule.

python benchmarks/closing.py ../shared
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from lifemart.demography.lifetable import LifeTable
from lifemart.methods.direct.fit import chiang
from lifemart.settings import Settings
from lifemart.support.arrays import FloatArray

AGES = np.array([0, 1, *range(5, 101, 5)])
OPEN_AGES = (85, 80, 75, 65)
COUNTRIES = {
    "United States": ("us_lee_carter", "year >= 1960"),
    "Sweden": ("sweden_national", "year >= 1960"),
    "England and Wales": ("england_wales", "year > 0"),
    "France": ("europe_stmf", "area == 'FR'"),
    "Spain": ("europe_stmf", "area == 'ES'"),
}


def counts(folder: Path, query: str) -> FloatArray:
    """Deaths and populations for each year and sex, with axes (which, table, age)."""
    rows = pd.read_csv(folder / "deaths.csv").rename(columns={"exposure": "population"})
    group = np.searchsorted(AGES, rows["age"].astype(str).str.extract(r"(\d+)")[0].astype(int) + 1)
    wide = rows.assign(age=group).query(query).groupby(["year", "sex", "age"]).sum().unstack()
    return np.array([wide["deaths"], wide["population"]], float)


def full_e0(given: FloatArray) -> FloatArray:
    """Of the same counts to 100+. A century ago, some years had no death at that age."""
    deaths, people = given
    return LifeTable(AGES, np.where(deaths > 0, deaths / (people + 1e-9), 0.6)).ex[:, 0]


def stable(path: Path, e0: int) -> tuple[FloatArray, dict[int, FloatArray]]:
    """Simulated: a million people with each model life table, growing by 0 to 3% a year.

    Also the e0 that each open age should give, with the model table's own years beyond it.
    """
    rows = pd.read_csv(path).query(f"e0 == {e0}").pivot(index=["type", "sex"], columns="age")
    ages = rows["mx"].columns.to_numpy()
    mx, alive, lived = (np.tile(rows[name], (4, 1)) for name in ("mx", "lx", "Lx"))
    people = lived * np.exp(-np.repeat([0, 0.01, 0.02, 0.03], len(rows))[:, None] * (ages + 2.5))
    people *= 1e6 / people.sum(axis=-1, keepdims=True)
    truths = {}
    for age in OPEN_AGES:
        x = ages.tolist().index(age)
        rates = np.column_stack([mx[:, :x], alive[:, x] / lived[:, x:].sum(axis=1)])
        truths[age] = LifeTable(ages[: x + 1], rates).ex[:, 0]
    return np.add.reduceat([people * mx, people], np.searchsorted(ages, AGES), axis=-1), truths


def thinned(given: FloatArray, people: int, repeats: int = 20) -> FloatArray:
    """Simulated: areas of this size, of which each sex is half, with the same rates."""
    share = people / 2 / given[1].sum(axis=-1, keepdims=True)
    deaths, population = np.tile(given * share, (1, repeats, 1))
    return np.array([np.random.default_rng(1).poisson(deaths), population])


def score(given: FloatArray, truth: FloatArray, open_age: int, rule: str) -> dict[str, float]:
    kept = np.flatnonzero(open_age >= AGES)
    deaths, people = np.add.reduceat(given, kept, axis=-1)
    table, columns = chiang(AGES[kept], deaths, people, Settings(open_interval=rule))
    error = table.ex[:, 0] - truth
    holds = (columns["ex_lower"][:, 0] <= truth) & (truth <= columns["ex_upper"][:, 0])
    known = np.isfinite(error)
    rms = np.sqrt(np.mean(error[known] ** 2))
    return {"rms": rms, "bias": error[known].mean(), "holds": holds[known].mean()}


def scores(shared: Path) -> pd.DataFrame:
    data = shared / "data"
    sets = {name: counts(data / folder, query) for name, (folder, query) in COUNTRIES.items()}
    every = np.concatenate(list(sets.values()), axis=1)
    sets["all five"] = every
    sets["Sweden, 1900-1919"] = counts(data / "sweden_national", "year < 1920")
    truths = {name: dict.fromkeys(OPEN_AGES, full_e0(own)) for name, own in sets.items()}
    name = "simulated, e0 of 45"
    sets[name], truths[name] = stable(data / "model_life_tables/coale_demeny_un.csv", 45)
    name = "simulated, 5,000 people"
    sets[name] = thinned(every, 5000)
    truths[name] = dict.fromkeys(OPEN_AGES, np.tile(full_e0(every), 20))
    return pd.DataFrame(
        {"counts": name, "open_age": age, "rule": rule} | score(own, truths[name][age], age, rule)
        for name, own in sets.items()
        for age in OPEN_AGES
        for rule in ("growth_adjusted", "constant_hazard")
    )


def main(shared: str) -> None:
    found = scores(Path(shared)).pivot(index=["counts", "open_age"], columns="rule")
    print(found.round(3).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
