"""Reference curves that end at 85+, carried on to 100+."""

import numpy as np
from scipy.special import expit, logit

from lifemart.support.arrays import FloatArray, IntArray

OPEN_AGE = 85
#: The groups that replace 85+.
AGES = np.array([85, 90, 95, 100])

_STEP = 0.25
_SLOPES = (0.02, 0.4)


def extended(ages: IntArray, mx: FloatArray) -> tuple[IntArray, FloatArray]:
    """For curves whose last two groups are 80-84 and 85+, where the rate is 1 / e85.

    Each gets Kannisto's logistic hazard through its rate at 80-84, with the slope that keeps e85.
    """
    middles = np.arange(OPEN_AGE + _STEP / 2, 125, _STEP)
    level = logit(np.clip(mx[:, -2:-1], 1e-9, 0.99))
    low, high = (np.full_like(level, slope) for slope in _SLOPES)
    for _ in range(30):
        slope = (low + high) / 2
        hazard = expit(level + slope * (middles - (OPEN_AGE - 2.5)))
        lived = _STEP * np.exp(-_STEP * (hazard.cumsum(axis=1) - hazard / 2))
        is_flat = lived.sum(axis=1, keepdims=True) * mx[:, -1:] > 1
        low, high = np.where(is_flat, slope, low), np.where(is_flat, high, slope)
    starts = np.searchsorted(middles, AGES)
    deaths, years = (np.add.reduceat(v, starts, axis=1) for v in (hazard * lived, lived))
    oldest = np.where((mx[:, -2:] > 0).all(axis=1, keepdims=True), deaths / years, np.nan)
    return np.concatenate([ages[:-1], AGES]), np.concatenate([mx[:, :-1], oldest], axis=1)
