"""Whether chains can be trusted: R-hat, effective sample size, and Stan's energy check.

R-hat and the bulk effective sample size are the rank-normalised, split versions of Vehtari,
Gelman, Simpson, Carpenter and Buerkner (2021). They equal those of arviz-stats, which takes one
quantity at a time and is too slow for the tens of thousands in a state.
"""

from functools import cache

import numpy as np
from scipy.special import ndtri

from lifemart.arrays import FloatArray, IntArray
from lifemart.jit import helper, kernel

RHAT_WARNING = 1.01
RHAT_FAILURE = 1.05
ESS_WARNING = 400
BFMI_WARNING = 0.3

_POSITION_BITS = 2**29 - 1


def rhat_and_ess(draws: FloatArray) -> tuple[FloatArray, FloatArray]:
    """R-hat and bulk effective sample size of each quantity, from axes (..., chain, draw).

    Draws are ranked in single precision. Both figures are NaN for a quantity that never moves, or
    that has a draw which is not finite.
    """
    *shape, chains, length = draws.shape
    half = length // 2
    if half < 4:
        raise ValueError(f"convergence cannot be judged from {length} draws per chain")
    if length % 2:
        draws = np.delete(draws, half, axis=-1)
    # A single-precision value widened to double has 29 spare bits. With the draw's position put
    # there, one plain sort gives the order, several times faster than argsort.
    keys = draws.astype(np.float32, copy=False).astype(np.float64).reshape(-1, 2 * chains * half)
    keys.view(np.int64)[:] |= np.arange(keys.shape[1])
    keys.sort()
    rhat, ess = np.full((2, len(keys)), np.nan)
    _diagnose(keys.view(np.int64), _normal_scores(keys.shape[1]), 2 * chains, rhat, ess)
    return rhat.reshape(shape), ess.reshape(shape)


def bfmi(energy: FloatArray) -> FloatArray:
    """Each chain's energy Bayesian fraction of missing information, from axes (chain, draw)."""
    fraction: FloatArray = np.mean(np.diff(energy) ** 2, axis=-1) / np.var(energy, axis=-1)
    return fraction


def status(
    max_rhat: float,
    min_ess: float,
    divergences: int | None = None,
    treedepth_hits: int | None = None,
    min_bfmi: float | None = None,
) -> str:
    """The verdict on a fit: ok, warning or not_converged."""
    if not max_rhat <= RHAT_FAILURE or np.isnan(min_ess):
        return "not_converged"
    low_energy = min_bfmi is not None and not min_bfmi >= BFMI_WARNING
    doubts = (max_rhat > RHAT_WARNING, min_ess < ESS_WARNING, divergences, treedepth_hits)
    return "warning" if low_energy or any(doubts) else "ok"


@cache
def _normal_scores(size: int) -> FloatArray:
    """Blom's scores for the ranks 1, 1.5, 2, ... `size`. Ties give the half ranks."""
    scores: FloatArray = ndtri((np.arange(2, 2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4))
    return scores


@kernel
def _diagnose(
    keys: IntArray,
    scores: FloatArray,
    chains: int,
    rhat: FloatArray,
    ess: FloatArray,
) -> None:
    size = keys.shape[1]
    ordered, distances, z = np.empty(size), np.empty(size), np.empty(size)
    order, by_distance = np.empty(size, np.uintp), np.empty(size, np.uintp)
    for q in range(len(keys)):
        for i in range(size):
            order[i] = keys[q, i] & _POSITION_BITS
            ordered[i] = np.int64(keys[q, i] & ~_POSITION_BITS).view(np.float64)
        if not 0 < ordered[-1] - ordered[0] < np.inf:
            continue
        _score(ordered, order, scores, z)
        within, total = _centre_chains(z, chains)
        bulk = total / within
        ess[q] = size / max(_autocorrelation_time(z, chains, within, total), 1 / np.log10(size))

        # Walking outwards from the median sorts the distances from it without a second sort.
        below, above = size // 2 - 1, size // 2
        median = (ordered[below] + ordered[above]) / 2
        for i in range(size):
            down = median - ordered[below] if below >= 0 else np.inf
            up = ordered[above] - median if above < size else np.inf
            lower = down < up
            distances[i] = min(down, up)
            by_distance[i] = order[above + lower * (below - above)]
            below -= lower
            above += 1 - lower
        _score(distances, by_distance, scores, z)
        within, total = _centre_chains(z, chains)
        rhat[q] = np.sqrt(total / within if total / within > bulk else bulk)


@helper
def _score(ordered: FloatArray, order: IntArray, scores: FloatArray, z: FloatArray) -> None:
    """Put each draw's normal score in its original place. Equal draws share their mean rank."""
    first = 0
    for last in range(len(z)):
        if last + 1 == len(z) or ordered[last + 1] != ordered[last]:
            z[order[last]] = scores[first + last]
            while first < last:
                z[order[first]] = z[order[last]]
                first += 1
            first += 1


@helper
def _centre_chains(z: FloatArray, chains: int) -> tuple[float, float]:
    """Subtract each chain's mean. Returns the within-chain and the overall variance."""
    length = len(z) // chains
    means = squared_means = squares = 0.0
    for c in range(chains):
        chain = z[c * length : (c + 1) * length]
        mean = 0.0
        for i in range(length):
            mean += chain[i]
        mean /= length
        for i in range(length):
            chain[i] -= mean
            squares += chain[i] * chain[i]
        means += mean
        squared_means += mean * mean
    between = (squared_means - means * means / chains) / (chains - 1)
    return squares / (chains * (length - 1)), squares / len(z) + between


@helper
def _autocorrelation_time(z: FloatArray, chains: int, within: float, total: float) -> float:
    """Geyer's initial monotone sequence. Lags are computed only until it ends."""
    length = len(z) // chains
    time, ceiling, even = -1.0, np.inf, 1.0
    for lag in range(1, length):
        products = 0.0
        for c in range(chains):
            early, late = z[c * length :], z[c * length + lag :]
            for i in range(length - lag):
                products += early[i] * late[i]
        correlation = 1 - (within - products / len(z)) / total
        if lag % 2 == 0:
            even = correlation
        elif even + correlation > 0 and lag < length - 3:
            ceiling = min(ceiling, even + correlation)
            time += 2 * ceiling
        else:
            return time + (even if even + correlation >= 0 else max(even, 0.0))
    return time
