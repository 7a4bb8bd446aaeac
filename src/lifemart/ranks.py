"""Ranks of life expectancy among the areas of a pool, with their uncertainty."""

import numpy as np
from scipy.stats import rankdata

from lifemart.arrays import FloatArray


def rank_areas(e0: FloatArray, e0_draws: FloatArray, interval: float) -> FloatArray:
    """Rank, lower and upper bound, stacked on a new first axis. The longest life ranks 1.

    `e0` has areas on its first axis, and `e0_draws` the same shape with draws added last. An area
    whose e0 is NaN has no rank, and takes no place from the others.
    """
    known = ~np.isnan(e0)
    rank = rankdata(np.where(known, -e0, np.inf), method="min", axis=0)
    drawn = np.where(known[..., None], -e0_draws, np.inf).argsort(axis=0).argsort(axis=0) + 1
    tail = (1 - interval) / 2
    lower, upper = np.quantile(drawn, [tail, 1 - tail], axis=-1, method="inverted_cdf")
    return np.where(known, [rank, np.minimum(lower, rank), np.maximum(upper, rank)], np.nan)
