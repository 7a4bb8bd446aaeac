"""Arriaga's (1984) split of a difference in life expectancy by age."""

import numpy as np

from lifemart.demography.lifetable import LifeTable
from lifemart.support.arrays import FloatArray, IntArray


def arriaga(table: LifeTable, base: LifeTable) -> tuple[IntArray, FloatArray]:
    """The ages that both tables have, and the years of e0 less the base's that each accounts for.

    The direct, indirect and interaction effects of a group add up to the gap in ex at its start,
    less that at its end, each weighted by the base's survivors. So the parts sum to the gap in e0.
    """
    ages, own, other = np.intersect1d(table.ages, base.ages, return_indices=True)
    years = base.lx[..., other] / base.lx[..., :1] * (table.ex[..., own] - base.ex[..., other])
    years[..., :-1] -= years[..., 1:].copy()
    return ages, years
