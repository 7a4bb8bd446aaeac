"""The coefficients beta of one area-year, under the stand-in and with u integrated out.

The data give beta a precision P, of which only the lower triangle is stored, and a linear term b.
With S = diag(sigma_beta), I + S P S = R R' and k = R^-1 S (b - P mu), the coefficients are
mu + S R^-T (k + z) for a standard normal z. The women's components come first, then the men's.
"""

import numpy as np

from lifemart.arrays import FloatArray, IntArray
from lifemart.jit import helper, kernel
from lifemart.usmdb.model import SIGMA_BETA_SD
from lifemart.usmdb.native.proposals import half_normal, is_root, step, sum_blocks
from lifemart.usmdb.native.vector_math import log


@kernel
def slope_at(
    precision: FloatArray, linear: FloatArray, means: FloatArray, slope: FloatArray
) -> None:
    """b - P mu."""
    rank, size = linear.shape
    for i in range(rank):
        for n in range(size):
            slope[i, n] = linear[i, n]
        for j in range(rank):
            entry = precision[max(i, j), min(i, j)]
            for n in range(size):
                slope[i, n] -= entry[n] * means[j, n]


@helper
def _subtract_product(total: FloatArray, a: FloatArray, b: FloatArray) -> None:
    for n in range(len(total)):
        total[n] -= a[n] * b[n]


@helper
def _multiply(a: FloatArray, b: FloatArray, product: FloatArray) -> None:
    for n in range(len(product)):
        product[n] = a[n] * b[n]


@helper
def _scale(values: FloatArray, by: FloatArray) -> None:
    for n in range(len(values)):
        values[n] *= by[n]


@kernel
def factorise(
    precision: FloatArray, slope: FloatArray, scales: FloatArray, root: FloatArray, k: FloatArray
) -> None:
    """Fill in R and k. The diagonal of `root` holds the reciprocals of R's."""
    rank, size = slope.shape
    for i in range(rank):
        scale = scales[i % len(scales)]
        _multiply(slope[i], scale, k[i])
        for j in range(i + 1):
            entry, given, other = root[i, j], precision[i, j], scales[j % len(scales)]
            for n in range(size):
                entry[n] = scale[n] * given[n] * other[n]
            for m in range(j):
                _subtract_product(entry, root[i, m], root[j, m])
            if j < i:
                _scale(entry, root[j, j])
                _subtract_product(k[i], entry, k[j])
            else:
                for n in range(size):
                    entry[n] = 1 / np.sqrt(1 + entry[n])
                _scale(k[i], entry)


@kernel
def colour(
    root: FloatArray,
    k: FloatArray,
    scales: FloatArray,
    means: FloatArray,
    z: FloatArray,
    beta: FloatArray,
) -> None:
    """beta from z."""
    rank, size = k.shape
    for i in range(rank - 1, -1, -1):
        row = beta[i]
        for n in range(size):
            row[n] = k[i, n] + z[i, n]
        for j in range(i + 1, rank):
            _subtract_product(row, root[j, i], beta[j])
        _scale(row, root[i, i])
    for i in range(rank):
        scale = scales[i % len(scales)]
        for n in range(size):
            beta[i, n] = means[i, n] + scale[n] * beta[i, n]


@kernel
def whiten(
    root: FloatArray,
    k: FloatArray,
    scales: FloatArray,
    means: FloatArray,
    beta: FloatArray,
    z: FloatArray,
) -> None:
    """z from beta."""
    rank, size = k.shape
    for i in range(rank):
        scale = scales[i % len(scales)]
        for n in range(size):
            z[i, n] = (means[i, n] - beta[i, n]) / scale[n]
    for i in range(rank):
        row = z[i]
        for n in range(size):
            row[n] = -row[n] / root[i, i, n] - k[i, n]
        for j in range(i + 1, rank):
            _subtract_product(row, root[j, i], z[j])


@kernel
def pool_by_year(
    precision: FloatArray,
    slope: FloatArray,
    root: FloatArray,
    k: FloatArray,
    scales: FloatArray,
    starts: IntArray,
    year_precision: FloatArray,
    year_slope: FloatArray,
) -> None:
    """Integrate beta out, which leaves each year a precision for mu and a slope at the present mu.

    With G = R^-1 S P, these are the sums over areas of P - G'G and of b - P mu - G'k.
    """
    rank, size = k.shape
    gain, terms = np.empty((rank, rank, size)), np.empty(size)
    for j in range(rank):
        for i in range(rank):
            _multiply(precision[max(i, j), min(i, j)], scales[i % len(scales)], gain[j, i])
            for m in range(i):
                _subtract_product(gain[j, i], root[i, m], gain[j, m])
            _scale(gain[j, i], root[i, i])
        for i in range(-1, j + 1):
            given = slope[j] if i < 0 else precision[j, i]
            for n in range(size):
                terms[n] = given[n]
            for m in range(rank):
                _subtract_product(terms, gain[j, m], k[m] if i < 0 else gain[i, m])
            sum_blocks(terms, starts, year_slope[j] if i < 0 else year_precision[j, i])


@helper
def _propose_spreads(
    roots: FloatArray, tuning: FloatArray, uniforms: FloatArray, trial: FloatArray, bar: FloatArray
) -> None:
    """For one component: each year's trial root, and the gain in evidence that it needs."""
    for t in range(len(roots)):
        value, hastings = step(roots[t], tuning[t, 0], tuning[t, 1], tuning[t, 2], uniforms[t, 0])
        trial[t] = value if is_root(value) else roots[t]
        prior = half_normal(trial[t], SIGMA_BETA_SD) - half_normal(roots[t], SIGMA_BETA_SD)
        bar[t] = log(1 - uniforms[t, 1]) - hastings - prior


@helper
def _evidence(root: FloatArray, k: FloatArray, starts: IntArray, by_year: FloatArray) -> None:
    """The part of each year's log marginal that depends on S: the sum of k'k / 2 - log det R."""
    rank, size = k.shape
    terms, shrinkage = np.zeros(size), np.ones(size)
    for i in range(rank):
        _subtract_product(terms, k[i], k[i])
        _scale(shrinkage, root[i, i])
    for n in range(size):
        terms[n] = log(shrinkage[n]) - terms[n] / 2
    sum_blocks(terms, starts, by_year)


@kernel
def walk_spreads(
    precision: FloatArray,
    slope: FloatArray,
    starts: IntArray,
    roots: FloatArray,
    tuning: FloatArray,
    order: IntArray,
    uniforms: FloatArray,
) -> None:
    """Metropolis steps on the roots of sigma_beta, for the components in `order`."""
    count, years = roots.shape
    rank, size = slope.shape
    root, k, scales = np.empty((rank, rank, size)), np.empty((rank, size)), np.empty((count, size))
    trial, bar = np.empty(years), np.empty(years)
    evidence, current = np.empty(years), np.empty(years)
    for i in range(-1, len(order)):
        moving = order[i] if i >= 0 else -1
        if i >= 0:
            _propose_spreads(roots[moving], tuning[moving], uniforms[i], trial, bar)
        for c in range(count):
            for t in range(years):
                value = trial[t] if c == moving else roots[c, t]
                for n in range(np.uintp(starts[t]), np.uintp(starts[t + 1])):
                    scales[c, n] = value * value
        factorise(precision, slope, scales, root, k)
        _evidence(root, k, starts, evidence)
        for t in range(years):
            if i < 0:
                current[t] = evidence[t]
            elif evidence[t] - current[t] > bar[t]:
                roots[moving, t], current[t] = trial[t], evidence[t]
