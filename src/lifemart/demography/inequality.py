"""The slope index of inequality, over groups that are in order."""

import numpy as np

from lifemart.support.arrays import FloatArray


def slope_weights(people: FloatArray) -> FloatArray:
    """What each group's value counts for in the index. The groups are on the first axis.

    The index is the slope of a regression on the middle of each group's share of the population,
    weighted by that share: the gap from the very first person to the very last.
    """
    shares = people / people.sum(axis=0)
    ranks = shares.cumsum(axis=0) - shares / 2 - 0.5
    weights: FloatArray = shares * ranks / np.maximum((shares * ranks**2).sum(axis=0), 1e-300)
    return weights
