"""Ranks of life expectancy among the areas of a pool, with their uncertainty."""

import numpy as np

from lifemart.support.arrays import FloatArray


def rank_areas(e0: FloatArray, e0_draws: FloatArray, interval: float) -> FloatArray:
    """Rank, lower and upper bound, stacked on a new first axis. The longest life ranks 1.

    `e0` has areas on its first axis, and `e0_draws` the same shape with draws added last. An area
    whose e0 is NaN has no rank, and takes no place from the others.
    """
    known = ~np.isnan(e0)
    rank = 1 + (e0 > e0[:, None]).sum(axis=1)
    # Sorting is several times faster along a contiguous last axis, and in small integers.
    order = np.where(known[..., None], -e0_draws, np.inf).T.copy().argsort()
    places = np.empty(order.shape, np.min_scalar_type(len(e0)))
    np.put_along_axis(places, order, np.arange(1, len(e0) + 1, dtype=places.dtype), axis=-1)
    drawn = np.sort(places.T.copy(), kind="stable")
    tail = (1 - interval) / 2
    at = np.quantile(np.arange(drawn.shape[-1]), [tail, 1 - tail], method="inverted_cdf")
    lower, upper = np.moveaxis(drawn[..., at], -1, 0)
    return np.where(known, [rank, np.minimum(lower, rank), np.maximum(upper, rank)], np.nan)
