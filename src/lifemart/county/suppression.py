"""A Poisson count of which only the bounds are known."""

import numpy as np

from lifemart.arrays import FloatArray


def hidden_moments(
    least: FloatArray, hidden: FloatArray, expected: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The mean and variance of the deaths beyond `least`, of which there are at most `hidden`."""
    chance = np.ones(expected.shape)
    first, second = np.zeros((2, *expected.shape))
    for more in range(1, int(hidden.max(initial=0)) + 1):
        chance *= np.where(more <= hidden, expected / (least + more), 0)
        total = 1 + chance
        chance /= total
        first, second = first / total + more * chance, second / total + more**2 * chance
    return first, second - first**2
