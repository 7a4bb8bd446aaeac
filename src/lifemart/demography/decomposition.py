"""Arriaga's (1984) split of a difference in life expectancy by age."""

from typing import NamedTuple

import numpy as np

from lifemart.demography.lifetable import LifeTable
from lifemart.support.arrays import FloatArray, IntArray


class Columns(NamedTuple):
    """All that is needed of some life tables."""

    ages: IntArray
    lx: FloatArray
    ex: FloatArray


def arriaga(table: LifeTable | Columns, base: LifeTable | Columns) -> tuple[IntArray, FloatArray]:
    """The ages that both tables have, and the years of e0 less the base's that each accounts for.

    The direct, indirect and interaction effects of a group add up to the gap in ex at its start,
    less that at its end, each weighted by the base's survivors. So the parts sum to the gap in e0.
    """
    ages = np.intersect1d(table.ages, base.ages)
    own, other = (
        slice(None) if len(side.ages) == len(ages) else np.isin(side.ages, ages)
        for side in (table, base)
    )
    years = table.ex[..., own] - base.ex[..., other]
    years *= base.lx[..., other]
    years /= base.lx[..., :1]
    years[..., :-1] -= years[..., 1:].copy(order="K")
    return ages, years
