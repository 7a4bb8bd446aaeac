"""From rows of life tables or of counts to arrays with axes (table, sex, age)."""

import copy
from collections.abc import Iterable

import numpy as np
import pandas as pd

from lifemart.support.arrays import FloatArray, IntArray


class Grid:
    """The areas, periods, sexes and ages of some rows, and the place of each table among them."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.areas = pd.Index(sorted(rows["area"].unique()))
        self.sexes = tuple(sex for sex in "fmb" if sex in set(rows["sex"].unique()))
        self.ages: IntArray = np.unique(rows["age"])
        self.years: IntArray = np.unique(rows["year"])
        area, period = _positions(self.areas, rows["area"]), self._period(rows)
        last = np.zeros((len(self.areas), len(self.years)), int) - 1
        last[area, period] = rows["year_last"]
        area, period = np.nonzero(last >= 0)
        #: With axes (area, period), and -1 where there is no table.
        self.table = np.full(last.shape, -1)
        self.table[area, period] = np.arange(len(area))
        self.keys = pd.DataFrame(
            {"area": self.areas[area], "year": self.years[period], "year_last": last[area, period]}
        )

    def places(self, rows: pd.DataFrame) -> tuple[IntArray, IntArray, IntArray]:
        """Each row's table, sex and age. The table is -1 for an area of another pool."""
        area, sex = _positions(self.areas, rows["area"]), _positions(self.sexes, rows["sex"])
        period = np.minimum(self._period(rows), len(self.years) - 1)
        is_own = (area >= 0) & (sex >= 0) & (self.years[period] == rows["year"].to_numpy())
        table = np.where(is_own, self.table[area, period], -1)
        return table, sex, np.searchsorted(self.ages, rows["age"].to_numpy())

    def arrays(self, rows: pd.DataFrame, *columns: str) -> FloatArray:
        """With axes (column, table, sex, age), and NaN where there is no row."""
        found = np.full((len(columns), len(self.keys), len(self.sexes), len(self.ages)), np.nan)
        table, sex, age = self.places(rows)
        is_own = table >= 0
        for values, column in zip(found, columns, strict=True):
            values[table[is_own], sex[is_own], age[is_own]] = rows[column].to_numpy(float)[is_own]
        return found

    def of_tables(self, kept: IntArray) -> "Grid":
        """With only these tables, which are in order. The areas and periods keep their places."""
        grid, new = copy.copy(self), np.full(len(self.keys) + 1, -1)
        new[kept] = np.arange(len(kept))
        grid.table, grid.keys = new[self.table], self.keys.iloc[kept].reset_index(drop=True)
        return grid

    def on_ages(self, ages: IntArray) -> "Grid":
        grid = copy.copy(self)
        grid.ages = ages
        return grid

    def _period(self, rows: pd.DataFrame) -> IntArray:
        return np.searchsorted(self.years, rows["year"].to_numpy())


def _positions(labels: Iterable[str], column: "pd.Series[str]") -> IntArray:
    codes, found = column.factorize()
    positions: IntArray = pd.Index(labels).get_indexer(pd.Index(found))[codes]
    return positions
