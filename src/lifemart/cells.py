"""A pool's counts as dense arrays, and arrays back to rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifemart.arrays import BoolArray, FloatArray, IntArray
from lifemart.lifetable import LifeTable


@dataclass(frozen=True)
class Cells:
    """The counts of one pool, with axes (area, year, sex, age).

    `years` holds the first year of each period, and has no gaps where the periods are regular. An
    area-year with no data is False in `observed`, holds zeros, and gets no life table.
    """

    pool: str
    areas: NDArray[np.str_]
    years: IntArray
    #: ("f", "m"), or just one of "f", "m" and "b".
    sexes: tuple[str, ...]
    ages: IntArray
    deaths: FloatArray
    population: FloatArray
    observed: BoolArray
    #: The last year of each period. Left out, every period is one year.
    years_last: IntArray | None = None

    @classmethod
    def from_frame(cls, counts: pd.DataFrame) -> "Cells":
        """From one pool's rows of pool, area, year, sex, age, deaths and population."""
        areas, a = np.unique(counts["area"].to_numpy(str), return_inverse=True)
        sexes, s = np.unique(counts["sex"].to_numpy(str), return_inverse=True)
        ages, x = np.unique(counts["age"].to_numpy(int), return_inverse=True)
        years, years_last = _periods(counts)
        t = np.searchsorted(years, counts["year"].to_numpy(int))
        deaths, population = np.zeros((2, len(areas), len(years), len(sexes), len(ages)))
        deaths[a, t, s, x] = counts["deaths"]
        population[a, t, s, x] = counts["population"]
        observed = np.zeros(deaths.shape[:2], bool)
        observed[a, t] = True
        pool = str(counts["pool"].iloc[0])
        return cls(
            pool,
            areas,
            years,
            tuple(sexes.tolist()),
            ages,
            deaths,
            population,
            observed,
            years_last,
        )

    @property
    def table_sexes(self) -> tuple[str, ...]:
        """The sexes that get tables: those in the data, then both together if there are two."""
        return (*self.sexes, "b") if len(self.sexes) == 2 else self.sexes

    def rows(self, table: LifeTable, columns: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
        """Life-table rows of the observed area-years, from arrays (area, year, table sex, age).

        `columns` are added to the table's own, or replace them. Each is broadcast to its shape.
        """
        names = ["n", "mx", "ax", "qx", "lx", "dx", "person_years", "person_years_above", "ex"]
        every = {
            "area": self.areas[:, None, None, None],
            "year": self.years[:, None, None],
            "year_last": (self.years if self.years_last is None else self.years_last)[
                :, None, None
            ],
            "sex": np.array(self.table_sexes)[:, None],
            "age": self.ages,
            **{name: getattr(table, name) for name in names},
            "flag": np.where(table.constant_hazard, "constant_hazard", np.array(None)),
            **columns,
        }
        return pd.DataFrame(
            {
                name: np.broadcast_to(values, table.mx.shape)[self.observed].ravel()
                for name, values in every.items()
            }
        )


def _periods(counts: pd.DataFrame) -> tuple[IntArray, IntArray]:
    """First and last years, with the gaps filled if all periods have one length and phase."""
    first, index = np.unique(counts["year"].to_numpy(int), return_index=True)
    last = counts.get("year_last", counts["year"]).to_numpy(int)[index]
    length = last[0] - first[0] + 1
    if (last - first + 1 == length).all() and (np.diff(first) % length == 0).all():
        first = np.arange(first[0], first[-1] + 1, length)
        last = first + length - 1
    return first, last
