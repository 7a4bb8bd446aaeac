"""Quantiles of many rows of draws, several times faster than by sorting them."""

import numpy as np
from scipy.special import ndtri

from lifemart.support.arrays import FloatArray, IntArray
from lifemart.support.jit import helper, kernel

_INFINITY = 0x7F800000
# After this many guesses, a row's range is halved instead, which ends within 31 more.
_GUESSES = 8


def positive_quantiles(
    draws: FloatArray, levels: tuple[float, ...], mean: FloatArray, variance: FloatArray
) -> FloatArray:
    """As np.quantile over the last axis, for single-precision draws that are finite and above 0.

    `mean` and `variance` only guide the search.
    """
    rows, found = draws.reshape(-1, draws.shape[-1]), np.empty((len(levels), *draws.shape[:-1]))
    guides = np.array(levels), ndtri(levels), mean.ravel(), variance.ravel()
    _select(rows.view(np.int32), *guides, found.reshape(len(levels), -1))
    return found


@kernel
def _select(
    rows: IntArray,
    levels: FloatArray,
    scores: FloatArray,
    means: FloatArray,
    variances: FloatArray,
    found: FloatArray,
) -> None:
    """The bits of positive numbers, read as integers, have their order and are near their logs."""
    size = rows.shape[1]
    for r in range(len(rows)):
        spread = np.sqrt(np.log1p(variances[r] / means[r] ** 2))
        for i in range(len(levels)):
            guess = np.float32(means[r] * np.exp(spread * (scores[i] - spread / 2)))
            density = size * np.exp(-(scores[i] ** 2) / 2) / np.sqrt(2 * np.pi)
            below = min(int(levels[i] * (size - 1)), size - 2)
            gap = spread * 2**23 / np.log(2) / density
            pair = _neighbours(rows[r], below + 1, float(guess.view(np.int32)), gap)
            low, high = np.int32(pair[0]).view(np.float32), np.int32(pair[1]).view(np.float32)
            found[i, r] = low + (levels[i] * (size - 1) - below) * (high - low)


@helper
def _neighbours(row: IntArray, wanted: int, guess: float, gap: float) -> tuple[int, int]:
    """The values of the ranks `wanted` and `wanted` + 1, from a guess and the usual gap there."""
    least, most, under, over = 0, _INFINITY, 0, len(row)
    for attempt in range(_GUESSES + 32):
        if attempt >= _GUESSES or not np.isfinite(guess):
            guess = (least + most) / 2
        cut = np.int32(min(max(guess, least), most - 1))
        count, before, after = np.int32(0), np.uint32(0xFFFFFFFF), np.uint32(0xFFFFFFFF)
        for i in range(len(row)):
            count = np.int32(count + (row[i] <= cut))
            # A distance on the wrong side wraps round to a large one.
            before = min(before, np.uint32(cut - row[i]))
            after = min(after, np.uint32(row[i] - cut - 1))
        if count == wanted:
            return cut - int(before), cut + 1 + int(after)
        if count < wanted:
            least, under = cut + 1 + int(after), count
        else:
            most, over = cut - int(before), count
        if least >= most:
            break
        if under and over < len(row):
            guess = least + (most - least) * (wanted - under - 0.5) / (over - under - 1)
        else:
            guess = (least if count < wanted else most) + (wanted - count) * gap
    return least, least
