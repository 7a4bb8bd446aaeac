"""A pool's counts as dense arrays, and arrays back to rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifemart.demography.lifetable import LifeTable
from lifemart.inference.suppression import Suppressed
from lifemart.methods.results import table_rows
from lifemart.support.arrays import BoolArray, FloatArray, IntArray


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
    #: The counts of which `deaths` holds only the lower bounds, if there are any.
    suppressed: Suppressed | None = None
    #: With axes (area, year, age), if the tables differ in their age groups: where one starts.
    starts: BoolArray | None = None
    #: The first years of the tables that are in contrasts, and so keep more draws.
    compared: tuple[int, ...] = ()
    #: The positions of two areas that share a border, in each row.
    neighbors: IntArray | None = None
    #: With axes (area, year, covariate), and NaN where an area-year is not observed.
    covariates: FloatArray | None = None
    covariate_names: tuple[str, ...] = ()

    @classmethod
    def from_frame(cls, counts: pd.DataFrame, hidden: pd.DataFrame | None = None) -> "Cells":
        """From one pool's rows of pool, area, year, sex, age, deaths and population.

        The column year_last is optional. `hidden` has a row for each suppressed count, with its
        cell and the fields of `Suppressed`.
        """
        a, areas = pd.factorize(counts["area"].astype("str"), sort=True)
        s, sexes = pd.factorize(counts["sex"], sort=True)
        ages, x = np.unique(counts["age"].to_numpy(int), return_inverse=True)
        years, years_last = _periods(counts)
        t = np.searchsorted(years, counts["year"].to_numpy(int))
        deaths, population = np.zeros((2, len(areas), len(years), len(sexes), len(ages)))
        deaths[a, t, s, x] = counts["deaths"]
        population[a, t, s, x] = counts["population"]
        observed = np.zeros(deaths.shape[:2], bool)
        observed[a, t] = True
        starts = np.zeros((*observed.shape, len(ages)), bool)
        starts[a, t, x] = True
        suppressed = None
        if hidden is not None and len(hidden):
            axes: dict[str, Any] = {"area": areas, "year": years, "sex": sexes, "age": ages}
            fields = ["share", "least", "hidden", "guess"]
            hidden = hidden.sort_values([*axes, *fields])
            cell = [pd.Index(labels).get_indexer(hidden[name]) for name, labels in axes.items()]
            suppressed = Suppressed(np.array(cell), *(hidden[f].to_numpy(float) for f in fields))
        return cls(
            str(counts["pool"].iloc[0]),
            np.array(areas.tolist()),
            years,
            tuple(sexes.tolist()),
            ages,
            deaths,
            population,
            observed,
            years_last,
            suppressed,
            None if starts[observed].all() else starts,
        )

    def with_surroundings(self, pairs: pd.DataFrame, values: pd.DataFrame) -> "Cells":
        """From the pool's rows of area and neighbor, and of area, year, covariate and value."""
        axes = {"area": pd.Index(self.areas), "year": pd.Index(self.years)}
        ends = [axes["area"].get_indexer(pd.Index(pairs[end])) for end in ("area", "neighbor")]
        neighbors = np.column_stack(ends)
        c, names = pd.factorize(values["covariate"], sort=True)
        a, t = (axis.get_indexer(pd.Index(values[name])) for name, axis in axes.items())
        covariates, known = np.full((*self.observed.shape, len(names)), np.nan), (a >= 0) & (t >= 0)
        covariates[a[known], t[known], c[known]] = values["value"].to_numpy(float)[known]
        return replace(
            self,
            neighbors=np.unique(neighbors[(neighbors >= 0).all(axis=1)], axis=0),
            covariates=covariates,
            covariate_names=tuple(names),
        )

    def within(self, whole: "Cells") -> "Cells":
        """On the areas and years of the population of which these are a subgroup."""
        a = pd.Index(whole.areas).get_indexer(pd.Index(self.areas))
        t = np.searchsorted(whole.years, self.years)

        def placed(values: Any) -> Any:
            found = np.zeros((*whole.observed.shape, *values.shape[2:]), values.dtype)
            found[np.ix_(a, t)] = values
            return found

        hidden = self.suppressed
        return replace(
            whole,
            deaths=placed(self.deaths),
            population=placed(self.population),
            observed=placed(self.observed),
            suppressed=hidden.placed(a[hidden.cell[0]], t[hidden.cell[1]], *hidden.cell[2:])
            if hidden
            else None,
        )

    @property
    def table_sexes(self) -> tuple[str, ...]:
        """The sexes that get tables: those in the data, then both together if there are two."""
        return (*self.sexes, "b") if len(self.sexes) == 2 else self.sexes

    def by_age_groups(self) -> Iterator["Cells"]:
        """The tables that have the same age groups, in turn."""
        if self.starts is None:
            yield self
            return
        for own in np.unique(self.starts[self.observed], axis=0):
            yield replace(
                self,
                ages=self.ages[own],
                deaths=self.deaths[..., own],
                population=self.population[..., own],
                observed=(self.starts == own).all(axis=-1),
                starts=None,
            )

    def by_table_sex(self, counts: FloatArray) -> FloatArray:
        """Counts with axes (area, year, table sex, age)."""
        if len(self.sexes) == 1:
            return counts
        return np.concatenate([counts, counts.sum(axis=2, keepdims=True)], axis=2)

    def rows(self, table: LifeTable, columns: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
        """Life-table rows of the observed area-years, from arrays (area, year, table sex, age)."""
        area, year, sex = np.indices(table.mx.shape[:3])[:, self.observed].reshape(3, -1)
        last = self.years if self.years_last is None else self.years_last
        tables = pd.DataFrame(
            {
                "area": pd.array(self.areas, dtype="str").take(area),
                "year": self.years[year],
                "year_last": last[year],
                "sex": pd.array(self.table_sexes, dtype="str").take(sex),
            }
        )
        return table_rows(tables, table, columns, self.observed)


def _periods(counts: pd.DataFrame) -> tuple[IntArray, IntArray]:
    """First and last years, with the gaps filled if all periods have one length and phase."""
    first, index = np.unique(counts["year"].to_numpy(int), return_index=True)
    last = counts.get("year_last", counts["year"]).to_numpy(int)[index]
    length = last[0] - first[0] + 1
    if (last - first + 1 == length).all() and (np.diff(first) % length == 0).all():
        first = np.arange(first[0], first[-1] + 1, length)
        last = first + length - 1
    return first, last
