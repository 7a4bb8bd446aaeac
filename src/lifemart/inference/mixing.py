"""R-hat and the effective sample size of many quantities at once.

They are the rank-normalised, split versions of Vehtari, Gelman, Simpson, Carpenter and Buerkner
(2021). They equal those of arviz-stats, which takes one quantity at a time and is too slow for the
tens of thousands in a state.
"""

from functools import cache

import numpy as np
from scipy.special import ndtri

from lifemart.inference.convergence import ESS_WARNING
from lifemart.support.arrays import FloatArray, IntArray
from lifemart.support.jit import helper, kernel

_SCREENED_RHAT = 1.005


def rhat_and_ess(draws: FloatArray) -> tuple[FloatArray, FloatArray]:
    """R-hat and bulk effective sample size of each quantity, from axes (..., chain, draw).

    Draws that differ by less than about a hundred-thousandth of their spread rank as equal. Both
    figures are NaN for a quantity that never moves, or that has a draw which is not finite.
    """
    *shape, chains, length = draws.shape
    half = length // 2
    if half < 4:
        raise ValueError(f"convergence cannot be judged from {length} draws per chain")
    if length % 2:
        draws = np.delete(draws, half, axis=-1)
    size = 2 * chains * half
    values = np.ascontiguousarray(draws, np.float32).reshape(-1, size)
    # A key holds a draw's value and then its position, so that one plain sort gives the order,
    # several times faster than argsort.
    spare = (size - 1).bit_length()
    keys = np.empty(values.shape, np.uint32 if spare <= 14 else np.uint64)
    scores, (bulk, tail, ess) = _normal_scores(size), np.empty((3, len(values)))
    for rhat in (bulk, tail):
        _fill_keys(values, rhat is tail, spare, min(8 * keys.itemsize - spare, 24), keys)
        keys.sort()
        _diagnose(keys, spare, scores, 2 * chains, rhat, ess[: len(ess) * (rhat is bulk)])
    rhat = np.where(np.isnan(bulk), np.nan, np.fmax(bulk, tail))
    return rhat.reshape(shape), ess.reshape(shape)


def screened_rhat_and_ess(draws: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The same for bell-shaped quantities, several times faster.

    The figures of such draws hardly change when they are ranked. So they are first taken from the
    draws as they are, and then exactly wherever they come near to mattering.
    """
    *shape, chains, length = draws.shape
    if length % 2 or length < 8:
        return rhat_and_ess(draws)
    values = np.ascontiguousarray(draws, np.float32).reshape(-1, chains, length)
    rhat, ess = np.empty((2, len(values)))
    _screen(values.reshape(len(values), -1), 2 * chains, rhat, ess)
    is_clear = (rhat < _SCREENED_RHAT) & (ess > max(chains * length / 2, 1.5 * ESS_WARNING))
    if not is_clear.all():
        rhat[~is_clear], ess[~is_clear] = rhat_and_ess(values[~is_clear])
    return rhat.reshape(shape), ess.reshape(shape)


@cache
def _normal_scores(size: int) -> FloatArray:
    """Blom's scores for the ranks 1, 1.5, 2, ... `size`. Ties give the half ranks."""
    scores: FloatArray = ndtri((np.arange(2, 2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4))
    return scores.astype(np.float32)


@kernel
def _fill_keys(values: FloatArray, folded: bool, spare: int, bits: int, keys: IntArray) -> None:
    """Keys that sort by value or, given those sorted and `folded`, by distance from the median."""
    size, mask = values.shape[1], (1 << spare) - 1
    middle = np.float32((1 << (bits - 1)) - 1)
    for q in range(len(values)):
        row, out = values[q], keys[q]
        centre = spread = np.float32(0)
        if folded:
            for i in (size // 2 - 1, size // 2):
                centre += row[np.int64(out[i]) & mask] / np.float32(2)
        else:
            for i in range(size):
                centre += row[i] - row[0]
            centre = row[0] + centre / np.float32(size)
        for i in range(size):
            spread += abs(row[i] - centre)
        spread /= np.float32(size)
        is_usable = 0 < spread < np.inf
        for i in range(size):
            # Squeezed into (-1, 1), so that no outlier leaves the others without digits.
            gap = abs(row[i] - centre) if folded else row[i] - centre
            place = np.int32(middle + middle * gap / (spread + abs(gap))) if is_usable else 0
            out[i] = (place << spare) | i


@kernel
def _diagnose(
    keys: IntArray, spare: int, scores: FloatArray, chains: int, rhat: FloatArray, ess: FloatArray
) -> None:
    """From sorted keys. `ess` is empty if it is not wanted."""
    size = keys.shape[1]
    z = np.empty(size, np.float32)
    for q in range(len(keys)):
        _score(keys[q], spare, scores, z)
        within, total = _centre_chains(z, chains)
        moves = np.int64(keys[q, 0]) >> spare != np.int64(keys[q, -1]) >> spare
        rhat[q] = np.sqrt(total / within) if moves else np.nan
        if len(ess):
            time = max(_autocorrelation_time(z, chains, within, total), 1 / np.log10(size))
            ess[q] = size / time if moves else np.nan


@kernel
def _screen(values: FloatArray, chains: int, rhat: FloatArray, ess: FloatArray) -> None:
    size = values.shape[1]
    z, folded = np.empty(size, np.float32), np.empty(size, np.float32)
    for q in range(len(values)):
        row, mean = values[q], np.float32(0)
        for i in range(size):
            mean += row[i]
        mean /= np.float32(size)
        for i in range(size):
            z[i], folded[i] = row[i] - mean, abs(row[i] - mean)
        within, total = _centre_chains(z, chains)
        ess[q] = size / max(_autocorrelation_time(z, chains, within, total), 1 / np.log10(size))
        within_folded, total_folded = _centre_chains(folded, chains)
        rhat[q] = np.sqrt(max(total / within, total_folded / within_folded))


@helper
def _score(keys: IntArray, spare: int, scores: FloatArray, z: FloatArray) -> None:
    """Put each draw's normal score in its original place. Equal draws share their mean rank."""
    one = np.uint64(1)
    first, size, mask = np.uint64(0), np.uint64(len(z)), np.uint64((1 << spare) - 1)
    for last in range(size):
        if last + one == size or (keys[last + one] ^ keys[last]) > mask:
            score = scores[first + last]
            z[keys[last] & mask] = score
            while first < last:
                z[keys[first] & mask] = score
                first += one
            first += one


@helper
def _centre_chains(z: FloatArray, chains: int) -> tuple[float, float]:
    """Subtract each chain's mean. Returns the within-chain and the overall variance."""
    length = len(z) // chains
    means = squared_means = squares = 0.0
    for c in range(chains):
        chain = z[c * length : (c + 1) * length]
        mean = square = np.float32(0)
        for i in range(length):
            mean += chain[i]
        mean /= np.float32(length)
        for i in range(length):
            chain[i] -= mean
            square += chain[i] * chain[i]
        squares += float(square)
        means += float(mean)
        squared_means += float(mean * mean)
    between = (squared_means - means * means / chains) / (chains - 1)
    return squares / (chains * (length - 1)), squares / len(z) + between


@helper
def _autocorrelation_time(z: FloatArray, chains: int, within: float, total: float) -> float:
    """Geyer's initial monotone sequence. Lags are computed only until it ends."""
    length = len(z) // chains
    time, ceiling, even = -1.0, np.inf, 1.0
    for lag in range(1, length):
        products = np.float32(0)
        for c in range(chains):
            early, late = z[c * length :], z[c * length + lag :]
            for i in range(length - lag):
                products += early[i] * late[i]
        correlation = 1 - (within - float(products) / len(z)) / total
        if lag % 2 == 0:
            even = correlation
        elif even + correlation > 0 and lag < length - 3:
            ceiling = min(ceiling, even + correlation)
            time += 2 * ceiling
        else:
            return time + (even if even + correlation >= 0 else max(even, 0.0))
    return time
