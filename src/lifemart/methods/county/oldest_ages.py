"""Components for the oldest ages: curves carried on to 100+, and one that a crisis can follow."""

import numpy as np
from scipy.special import expit, logit

from lifemart.support.arrays import FloatArray, IntArray

OPEN_AGE = 85
#: The groups that replace 85+.
AGES = np.array([85, 90, 95, 100])

_STEP = 0.25
_SLOPES = (0.02, 0.4)
#: The effect of an epidemic or a heat wave on the log rate rises between these ages, then stays.
_CRISIS_AGES = (40, 75)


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


def with_old_age(components: FloatArray, ages: IntArray) -> FloatArray:
    """With the third component turned halfway towards the shape of a crisis.

    The principal components are all near zero at the oldest ages, where most of its deaths fall.
    """
    crisis = np.interp(ages + np.diff(ages, append=ages[-1] + 7) / 2, _CRISIS_AGES, (0, 1))
    if len(components) < 3 or not crisis.any():
        return components
    third = np.copysign(1, components[2] @ crisis) * components[2] + crisis / np.linalg.norm(crisis)
    return np.vstack([components[:2], third / np.linalg.norm(third), components[3:]])
