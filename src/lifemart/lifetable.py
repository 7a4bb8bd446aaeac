"""The life-table columns, for any number of tables at once, with age as the last axis.

Methods differ only in the rule for ax that they pass. The highest age group is open, and is
closed with a constant hazard.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lifemart.arrays import BoolArray, FloatArray, IntArray

RADIX = 100_000

#: Years lived in each closed age group by those who die in it, from the ages and the rates.
AxRule = Callable[[IntArray, FloatArray], FloatArray]

# In a first group that holds infants and children together, four deaths in five are taken to be
# infants' (at 0.1 years), and the rest to fall midway through the other ages.
_INFANT_SHARE = 0.8
_INFANT_AX = 0.1


def midpoint_ax(ages: IntArray, mx: FloatArray) -> FloatArray:
    """Half of each group's width, and 0.1 years for infants."""
    n = np.diff(ages)
    ax = np.empty_like(mx)
    ax[..., :-1] = n / 2
    ax[..., -1] = np.nan
    if ages[0] == 0 and len(n):
        children = _INFANT_AX if n[0] == 1 else (1 + n[0]) / 2
        ax[..., 0] = _INFANT_SHARE * _INFANT_AX + (1 - _INFANT_SHARE) * children
    return ax


def keyfitz_flieger_ax(ages: IntArray, mx: FloatArray) -> FloatArray:
    """The county protocol's rule: 0.07 + 1.7 m for infants, 1.5 at 1-4, and midpoints after."""
    ax = midpoint_ax(ages, mx)
    for x in range(min(2, len(ages) - 1)):
        if (ages[x], ages[x + 1]) == (0, 1):
            ax[..., x] = 0.07 + 1.7 * mx[..., x]
        elif (ages[x], ages[x + 1]) == (1, 5):
            ax[..., x] = 1.5
    return ax


class LifeTable:
    """Life tables from central death rates. Each column is computed when it is first read.

    Columns keep the shape, precision and memory order of `mx`. A missing rate, or a zero rate in
    the open group, gives NaN in the columns that depend on it.
    """

    def __init__(self, ages: IntArray, mx: FloatArray, ax: AxRule = keyfitz_flieger_ax) -> None:
        self.ages = ages
        self.mx = mx
        #: Width of each group; NaN for the open one.
        self.n: FloatArray = np.append(np.diff(ages), np.nan).astype(mx.dtype)
        self.ax = ax(ages, mx)
        #: Closed groups where the rule's ax would make qx reach 1, so a constant hazard is used.
        self.constant_hazard: BoolArray = (self.ax * mx >= 1) | (self.ax >= self.n)
        self.constant_hazard[..., -1] = False
        if self.constant_hazard.any():
            m = mx[self.constant_hazard]
            n = np.broadcast_to(self.n, mx.shape)[self.constant_hazard]
            self.ax[self.constant_hazard] = 1 / m - n * np.exp(-n * m) / -np.expm1(-n * m)
        self.ax[..., -1] = 1 / np.where(mx[..., -1] > 0, mx[..., -1], np.nan)

    @cached_property
    def _years_per_entrant(self) -> FloatArray:
        """Lx / lx."""
        years: FloatArray = self.n / (1 + (self.n - self.ax) * self.mx)
        years[..., -1] = self.ax[..., -1]
        return years

    @cached_property
    def qx(self) -> FloatArray:
        """Probability of dying in each group, by Chiang's conversion."""
        qx: FloatArray = np.minimum(self._years_per_entrant * self.mx, 1)
        qx[..., -1] = 1
        return qx

    @cached_property
    def lx(self) -> FloatArray:
        """Number alive at the start of each group."""
        lx = np.full_like(self.mx, RADIX)
        lx[..., 1:] *= np.cumprod(1 - self.qx[..., :-1], axis=-1)
        return lx

    @cached_property
    def dx(self) -> FloatArray:
        """Number dying in each group."""
        return self.lx * self.qx

    @cached_property
    def person_years(self) -> FloatArray:
        """Lx: years lived in each group."""
        return self.lx * self._years_per_entrant

    @cached_property
    def person_years_above(self) -> FloatArray:
        """Tx: years lived in each group and all above it."""
        return self.lx * self.ex

    @cached_property
    def ex(self) -> FloatArray:
        """Years left at the start of each group.

        This is Tx / lx, taken from the top down so that it needs no rate below its own age.
        """
        ex = self._years_per_entrant.copy(order="K")
        for x in range(len(self.ages) - 2, -1, -1):
            ex[..., x] += (1 - self.qx[..., x]) * ex[..., x + 1]
        return ex
