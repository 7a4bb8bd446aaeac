"""What the two kinds of estimate, observed and modelled, both give."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lifemart.answers.totals import Totals
from lifemart.demography import inequality
from lifemart.support.arrays import FloatArray, IntArray


class Bounded(NamedTuple):
    estimate: FloatArray
    lower: FloatArray
    upper: FloatArray

    def holding_estimate(self) -> "Bounded":
        """With the bounds stretched, if need be."""
        estimate, lower, upper = self
        return Bounded(estimate, np.minimum(lower, estimate), np.maximum(upper, estimate))


@dataclass(frozen=True)
class Sides:
    """The two sides of some contrasts. Each has a table for every pair, and sexes in pairs too."""

    first: Totals
    base: Totals
    #: The cells that are on both sides, with the sexes of `first`. Its `lasting` is between them.
    shared: Totals | None


class Comparison(NamedTuple):
    #: Axes (table, sex, measure).
    difference: Bounded
    above_zero: FloatArray
    ages: IntArray
    #: Of the difference in e0, with axes (table, sex, age).
    by_age: Bounded
    draws: int | None = None


def slope_weights(subgroups: Sequence[Totals]) -> FloatArray:
    """With axes (subgroup, table, sex)."""
    return inequality.slope_weights(np.array([own.population.sum(-1) + 1e-9 for own in subgroups]))


def keys_of(totals: Totals) -> pd.DataFrame:
    """The position and the sex of each table, in the order of the arrays."""
    table, sex = np.indices(totals.deaths.shape[:2]).reshape(2, -1)
    sexes: Any = pd.array(totals.sexes, dtype="str")
    return pd.DataFrame({"table": table, "sex": sexes.take(sex)})
