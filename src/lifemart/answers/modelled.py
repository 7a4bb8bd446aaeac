"""Answers from a model's rates, with bounds from a table for each draw."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lifemart.answers.figures import Bounded, Comparison, Sides, keys_of, slope_weights
from lifemart.answers.totals import MEASURES, Totals, by_measure
from lifemart.demography import measures, open_interval, standardising
from lifemart.demography.decomposition import Columns, arriaga
from lifemart.demography.lifetable import AxRule, LifeTable
from lifemart.methods.results import table_rows
from lifemart.support.arrays import FloatArray

_E0 = MEASURES.index("e0")
#: Allowing for lasting errors leaves at least this share of a contrast's variance.
_LEAST_VARIANCE = 0.25


@dataclass(frozen=True)
class Modelled:
    interval: float
    standard: standardising.Standard
    ax: AxRule
    caps_qx: bool = False

    def measures(self, totals: Totals) -> tuple[Bounded, FloatArray]:
        """Each with its variance, with axes (table, sex, measure). With no draws, these are NaN."""
        estimate = self._central(totals)[1]
        if totals.drawn is None:
            return Bounded(estimate, estimate * np.nan, estimate * np.nan), estimate * np.nan
        drawn = self._quickly(totals)[1]
        variance = drawn.var(axis=-1)
        found = self.bounded(estimate, drawn)
        return _in_logs(found, _stretch(variance, _lasting(totals))), variance

    def life_tables(self, totals: Totals) -> pd.DataFrame:
        """Their rows, with the position of each table in the column `table`."""
        table, drawn = self._central(totals)[0], self._drawn(totals)[0]
        variance = drawn.ex[..., 0].var(axis=-1)
        stretch = _stretch(variance, _lasting(totals)[..., _E0])[..., None]
        columns = {}
        for name in ("mx", "qx", "ex"):
            values = getattr(drawn, name).swapaxes(2, 3)
            _, lower, upper = _in_logs(self.bounded(getattr(table, name), values), stretch)
            columns[f"{name}_var"] = values.var(axis=-1) * stretch**2
            columns[f"{name}_lower"], columns[f"{name}_upper"] = lower, upper
        columns["qx_upper"] = np.minimum(columns["qx_upper"], 1)
        if totals.growth.any():
            columns["flag"] = np.where(table.ages == table.ages[-1], open_interval.FLAG, "")
        return table_rows(keys_of(totals), table, columns)

    def slope(self, subgroups: Sequence[Totals]) -> Bounded:
        """The slope index of e0 over subgroups in order, with axes (table, sex)."""
        estimates, errors = [], []
        for weights, own in zip(slope_weights(subgroups), subgroups, strict=True):
            e0, drawn = self._central(own)[1][:, :, _E0], self._quickly(own)[1][:, :, _E0]
            stretch = _stretch(drawn.var(axis=-1), _lasting(own)[..., _E0])
            estimates.append(weights * e0)
            errors.append((weights * stretch)[..., None] * (drawn - e0[..., None]))
        estimate, count = np.sum(estimates, axis=0), min(own.shape[-1] for own in errors)
        return self.bounded(estimate, estimate[..., None] + sum(e[..., :count] for e in errors))

    def compare(self, sides: Sides) -> Comparison:
        first, base = sides.first, sides.base
        assert first.drawn is not None
        assert base.drawn is not None
        count = min(first.drawn.shape[-1], base.drawn.shape[-1])
        (table, estimate), (base_table, base_estimate) = self._central(first), self._central(base)
        (tables, drawn), (bases, base_drawn) = (
            self._quickly(side, count) for side in (first, base)
        )
        estimate, drawn = estimate - base_estimate, drawn - base_drawn

        lasting = _lasting(first) + _lasting(base)
        if sides.shared is not None and sides.shared.lasting is not None:
            lasting -= 2 * sides.shared.lasting / (_people(first) * _people(base))
        stretch = _stretch(drawn.var(axis=-1), lasting)
        drawn = estimate[..., None] + stretch[..., None] * (drawn - estimate[..., None])
        above_zero = np.where(np.isnan(estimate), np.nan, (1 + np.sign(drawn).mean(axis=-1)) / 2)

        ages, years = arriaga(table, base_table)
        _, lower, upper = self.bounded(years, arriaga(tables, bases)[1].swapaxes(2, 3))
        wider = np.maximum(stretch[..., _E0, None], 1)
        by_age = Bounded(years, years + wider * (lower - years), years + wider * (upper - years))
        return Comparison(self.bounded(estimate, drawn), above_zero, ages, by_age, count)

    def central_table(self, totals: Totals) -> tuple[LifeTable, FloatArray, None]:
        """As `Observed.central_table`. A model's tables do not close early."""
        return self._central(totals)[0], _median_deaths(totals), None

    def rates(self, totals: Totals, deaths: FloatArray) -> FloatArray:
        """From deaths with axes (table, sex, draw, age), with the open group's correction."""
        mx = np.empty_like(deaths)
        np.divide(deaths, totals.population[:, :, None].astype(deaths.dtype), out=mx)
        if totals.growth.any():
            mx[..., -1] *= np.exp(
                open_interval.log_correction(mx[..., -1], totals.growth[..., None])
            )
        return mx

    def _central(self, totals: Totals) -> tuple[LifeTable, FloatArray]:
        return self._figures(totals, _median_deaths(totals)[:, :, None], True)

    def _quickly(
        self, totals: Totals, count: int | None = None
    ) -> tuple[LifeTable | Columns, FloatArray]:
        """As `_drawn`, several times faster. Only with a `count` are the tables filled in."""
        # Imported here, so that a build which samples nothing does not wait for numba.
        from lifemart.answers import plain_measures

        assert totals.drawn is not None
        found = None
        if not totals.growth.any():
            weights = self.standard.per_death(totals.ages, totals.population)
            given = totals.ages, totals.drawn[..., :count], totals.population, weights
            found = plain_measures.of_draws(*given, self.ax, with_columns=count is not None)
        return found or self._drawn(totals, count)

    def _drawn(self, totals: Totals, count: int | None = None) -> tuple[LifeTable, FloatArray]:
        """Tables with axes (table, sex, draw, age), and measures with the draw last."""
        deaths = totals.with_every_sex_drawn().drawn
        assert deaths is not None
        return self._figures(totals, deaths[..., :count].swapaxes(2, 3), False)

    def _figures(
        self, totals: Totals, deaths: FloatArray, is_single: bool
    ) -> tuple[LifeTable, FloatArray]:
        mx = self.rates(totals, deaths)
        table = LifeTable(totals.ages, mx[:, :, 0] if is_single else mx, self.ax, self.caps_qx)
        found = measures.of_table(table)
        if (weights := self.standard.per_death(totals.ages, totals.population)) is not None:
            rate = (deaths @ weights[..., None].astype(deaths.dtype))[..., 0]
            found[standardising.NAME] = rate[..., 0] if is_single else rate
        return table, by_measure(found or {"e0": table.ex[..., 0] * np.nan})

    def bounded(self, estimate: FloatArray, drawn: FloatArray) -> Bounded:
        """The k-th of n draws stands at k / (n + 1), so that few draws give no narrower bounds."""
        ordered, count = np.sort(np.ascontiguousarray(drawn)), drawn.shape[-1]
        place = max((1 - self.interval) / 2 * (count + 1) - 1, 0)
        below, part = int(place), place % 1
        lower, upper = (
            (1 - part) * values[..., below] + part * values[..., below + 1]
            for values in (ordered, ordered[..., ::-1])
        )
        return Bounded(estimate, lower, upper).holding_estimate()


def _median_deaths(totals: Totals) -> FloatArray:
    """Which a lognormal gives from their means and variances.

    Those rest on all of a fit's draws. For one area in one year this undoes `lognormal.mean`.
    """
    spread = totals.variance / np.maximum(totals.deaths, 1e-150) ** 2
    deaths: FloatArray = totals.deaths / np.sqrt(1 + spread)
    return deaths


def _people(totals: Totals) -> FloatArray:
    people: FloatArray = totals.population.sum(axis=-1, keepdims=True)
    return people


def _lasting(totals: Totals) -> FloatArray:
    if totals.lasting is None:
        return np.zeros((*totals.growth.shape, len(MEASURES)))
    return totals.lasting / _people(totals) ** 2


def _stretch(variance: FloatArray, lasting: FloatArray) -> FloatArray:
    ratio = np.nan_to_num(lasting / np.maximum(variance, 1e-30))
    found: FloatArray = np.sqrt(np.maximum(1 + ratio, _LEAST_VARIANCE))
    return found


def _in_logs(found: Bounded, stretch: FloatArray) -> Bounded:
    """Bounds of a positive quantity, moved away from the estimate."""
    estimate, lower, upper = found
    divisor = np.where(estimate > 0, estimate, 1)
    return Bounded(estimate, *(divisor * (bound / divisor) ** stretch for bound in (lower, upper)))
