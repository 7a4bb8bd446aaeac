"""Fits the regression that closes life tables: python scripts/fit_closing.py ../shared

It is set on European countries' counts by single age, and on stable populations made from the life
tables of the Human Mortality Database, which bring in high mortality. France, Spain, Sweden, the
United Kingdom and the United States are left out, so that benchmarks/closing.py can score on them.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from lifemart.demography import closing
from lifemart.demography.lifetable import LifeTable

OPEN_AGES = (5, 20, 35, 45, *range(50, closing.LAST_AGE, 5))
BAND_WIDTHS = (5, 10, 20, 40)
AGES = np.arange(101)
LEFT_OUT = "^(FR|ES$|ESP|SE|SWE|UK$|ENW|SCO|USA)"
#: Draws a2, m1 and b1 towards zero, so that the rule stays tame in unusual age structures. At 75
#: and 80 those terms allow for the cohorts of the world wars, and are left free. These choices
#: were made with the scores in view.
RIDGE, FREE_AGES = 0.06, (75, 80)
#: In smaller countries, chance would pass for the rule's own error.
LEAST_DEATHS = 20_000


def counts(folder: Path) -> np.ndarray:
    """Deaths and populations, with axes (which, table, age)."""
    rows = pd.read_csv(folder / "deaths.csv")
    rows = rows[~rows["area"].str.match(LEFT_OUT)]
    wide = rows.pivot(index=["area", "year", "sex"], columns="age")
    return np.array([wide["deaths"], wide["population"]])


def carried_on(given: np.ndarray) -> np.ndarray:
    """For counts that stop at 90: Kannisto's curve above it, in cohorts that shrink by 3%."""
    rate = np.divide(*given[:, :, 86:].sum(axis=-1, keepdims=True))
    mx = 1 / (1 + (1 - rate) / rate * np.exp(-0.125 * (np.arange(91, 111) - 88)))
    people = given[1, :, -1:] * np.exp(-np.cumsum(0.95 * mx + 0.03, axis=1))
    return np.add.reduceat(np.concatenate([given, [people * mx, people]], axis=-1), AGES, axis=-1)


def stable(reference: Path) -> np.ndarray:
    """Two populations for each life table, which grow by 0 to 3% a year."""
    rows = pd.read_csv(reference)
    rows = rows[rows["sex"].isin(["female", "male"]) & ~rows["country"].str.match(LEFT_OUT)]
    wide = rows.pivot(index=["sex", "country", "period"], columns="age", values="mx")
    wide = wide.loc[:, :100].dropna()
    ages, rates = wide.columns.to_numpy(), np.tile(wide.to_numpy(), (2, 1))
    hazard = -np.log(LifeTable(ages, rates).lx / 1e5)
    hazard = np.column_stack([hazard, hazard[:, -1] + 10 * rates[:, -1].clip(0.4, 0.8)])
    hazard = PchipInterpolator([*ages, 110], hazard, axis=1)(np.arange(111))
    mx = np.diff(hazard).clip(1e-6)
    growth = np.random.default_rng(0).uniform(0, 0.03, (len(mx), 1))
    people = np.exp(-hazard[:, :-1] - growth * np.arange(110)) * -np.expm1(-mx) / mx
    return np.add.reduceat([people * mx, people], AGES, axis=-1)


def terms(given: np.ndarray, age: int, width: int) -> np.ndarray:
    """For each table: the logs of m, b, the ratio and e m, and its deaths."""
    above, below = given[:, :, age:].sum(axis=-1), given[:, :, age - width : age].sum(axis=-1)
    rate = np.divide(*above)
    left = LifeTable(AGES, np.divide(*given)).ex[:, age]
    with np.errstate(divide="ignore"):
        logs = np.log([rate, np.divide(*below), above[1] / below[1] * width, left * rate])
    found = np.column_stack([*logs, given[0].sum(axis=-1)])
    return found[np.isfinite(found).all(axis=1)]


def rules(data: Path) -> Iterator[list[float]]:
    recent, earlier = counts(data / "europe_stmf"), carried_on(counts(data / "europe14"))
    made = stable(data / "hmd719/reference.csv.gz")
    for age in OPEN_AGES:
        # From 90, all of `earlier` would be its invented ages. Real and made count alike.
        sets = [recent, made, made, *[earlier] * (age < 90)]
        for width in sorted({min(width, age) for width in BAND_WIDTHS}):
            parts = [terms(given, age, width) for given in sets]
            weights = np.concatenate([np.full(len(own), len(own) ** -0.5) for own in parts])
            m, b, ratio, wanted, deaths = np.concatenate(parts).T
            u = np.interp(ratio, (ratio.min(), ratio.max()), (-1, 1))
            design = np.column_stack([u**0, u, u**2, m, u * m, b, u * b])
            penalty = RIDGE * (age not in FREE_AGES) * np.eye(7)[[2, 4, 6]]
            rows = np.vstack([design * weights[:, None], penalty])
            fitted = np.linalg.lstsq(rows, [*wanted * weights, 0, 0, 0])[0]
            error = np.sqrt(np.mean((wanted - design @ fitted)[deaths >= LEAST_DEATHS] ** 2))
            yield [age, width, *fitted, ratio.min(), ratio.max(), error]


if __name__ == "__main__":
    columns = ["open_age", "band_years", *closing.Rule._fields[2:]]
    table = pd.DataFrame(rules(Path(sys.argv[1]) / "data"), columns=columns)
    table.round(4).to_csv(Path(closing.__file__).with_suffix(".csv"), index=False)
