"""The state means mu, under the stand-in and with beta and u integrated out.

The years' precisions and the second-order random walk make one banded precision L L' for all of
mu, in the order (year, sex, component). `band[j, d]` holds the entry (j + d, j).
"""

import numpy as np

from lifemart.arrays import FloatArray, IntArray
from lifemart.jit import helper, inline, kernel
from lifemart.usmdb.model import LOG_SIGMA_MU_MEAN, LOG_SIGMA_MU_SD, MU_START_SD
from lifemart.usmdb.native.proposals import is_root, step
from lifemart.usmdb.native.vector_math import log

_SECOND_DIFFERENCE = (1.0, -2.0, 1.0)


@inline
def _log_prior(root: float, steps: int) -> float:
    """Log density of the root of sigma_mu, with the normalising constant of the walk's steps."""
    log_sigma = 2 * log(root)
    return (
        -(((log_sigma - LOG_SIGMA_MU_MEAN) / LOG_SIGMA_MU_SD) ** 2) / 2 - (steps + 0.5) * log_sigma
    )


@helper
def _factorise(
    precision: FloatArray, linear: FloatArray, roots: FloatArray, band: FloatArray, k: FloatArray
) -> float:
    """Fill in L and k = L^-1 `linear`, and return the log marginal density of `roots`."""
    rank, _, years = precision.shape
    size, width = band.shape
    density = 0.0
    for c in range(len(roots)):
        density += _log_prior(roots[c], 2 * max(years - 2, 0))
    for t in range(years):
        for i in range(rank):
            row = t * rank + i
            for d in range(width):
                band[row, d] = precision[i + d, i, t] if i + d < rank else 0.0
            k[row] = linear[row]
            if t < 2:
                band[row, 0] += MU_START_SD**-2
                continue
            stiffness = roots[i % len(roots)] ** -4
            for a in range(3):
                for b in range(a, 3):
                    weight = _SECOND_DIFFERENCE[a] * _SECOND_DIFFERENCE[b]
                    band[row - b * rank, (b - a) * rank] += weight * stiffness
    # Unsigned indices spare these short loops the check for negative ones.
    for j in range(np.uintp(size)):
        pivot = np.sqrt(band[j, 0])
        depth = np.uintp(min(width, size - np.intp(j)))
        for d in range(depth):
            band[j, d] /= pivot
        k[j] /= pivot
        density += k[j] * k[j] / 2 - log(pivot)
        for d in range(np.uintp(1), depth):
            entry = band[j, d]
            k[j + d] -= entry * k[j]
            for e in range(d, depth):
                band[j + d, e - d] -= entry * band[j, e]
    return density


@kernel
def move_trend(
    precision: FloatArray,
    slope: FloatArray,
    offsets: FloatArray,
    roots: FloatArray,
    tuning: FloatArray,
    order: IntArray,
    uniforms: FloatArray,
    reach: float,
    normals: FloatArray,
) -> None:
    """Walk the roots of sigma_mu with mu integrated out, then redraw `offsets`, mu - mu_start."""
    rank, years = slope.shape
    size, width = rank * years, 2 * rank + 1
    band, k, linear, z = np.empty((size, width)), np.empty(size), np.empty(size), np.empty(size)
    for t in range(years):
        for i in range(rank):
            total = slope[i, t]
            for j in range(rank):
                total += precision[max(i, j), min(i, j), t] * offsets[t * rank + j]
            linear[t * rank + i] = total

    current = _factorise(precision, linear, roots, band, k)
    for i in range(size):
        white = -k[i]
        for d in range(min(width, size - i)):
            white += band[i, d] * offsets[i + d]
        z[i] = np.sqrt(1 - reach * reach) * white + reach * normals[i]

    for i in range(len(order)):
        c = order[i]
        old = roots[c]
        new, hastings = step(old, tuning[c, 0], tuning[c, 1], tuning[c, 2], uniforms[i, 0])
        if is_root(new):
            roots[c] = new
            density = _factorise(precision, linear, roots, band, k)
            if log(1 - uniforms[i, 1]) < density - current + hastings:
                current = density
            else:
                roots[c] = old

    _factorise(precision, linear, roots, band, k)
    for i in range(size - 1, -1, -1):
        total = k[i] + z[i]
        for d in range(1, min(width, size - i)):
            total -= band[i, d] * offsets[i + d]
        offsets[i] = total / band[i, 0]
