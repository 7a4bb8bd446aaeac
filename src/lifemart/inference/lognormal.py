"""A rate's posterior, taken to be lognormal."""

import numpy as np

from lifemart.support.arrays import FloatArray


def mean(median: FloatArray, variance: FloatArray) -> FloatArray:
    """From the median and the variance, which the life tables hold."""
    return np.sqrt((median**2 + np.sqrt(median**4 + 4 * variance * median**2)) / 2)
