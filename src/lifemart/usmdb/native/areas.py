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
from lifemart.usmdb.native.rows import add_multiple, fill, multiply, set_product, subtract_product
from lifemart.usmdb.native.vector_math import log


@kernel
def centre(precision: FloatArray, means: FloatArray, linear: FloatArray) -> None:
    """Turn b into b - P mu, the slope at the state means."""
    for i in range(len(linear)):
        for j in range(len(linear)):
            subtract_product(linear[i], precision[max(i, j), min(i, j)], means[j])


@kernel
def factorise(
    precision: FloatArray, slope: FloatArray, scales: FloatArray, root: FloatArray, k: FloatArray
) -> None:
    """Fill in R and k. The diagonal of `root` holds the reciprocals of R's."""
    rank, size = slope.shape
    for i in range(rank):
        scale = scales[i % len(scales)]
        set_product(k[i], slope[i], scale)
        for j in range(i + 1):
            entry, given, other = root[i, j], precision[i, j], scales[j % len(scales)]
            for n in range(size):
                entry[n] = scale[n] * given[n] * other[n]
            for m in range(j):
                subtract_product(entry, root[i, m], root[j, m])
            if j < i:
                multiply(entry, root[j, j])
                subtract_product(k[i], entry, k[j])
            else:
                for n in range(size):
                    entry[n] = 1 / np.sqrt(1 + entry[n])
                multiply(k[i], entry)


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
            subtract_product(row, root[j, i], beta[j])
        multiply(row, root[i, i])
    for i in range(rank):
        scale = scales[i % len(scales)]
        for n in range(size):
            beta[i, n] = means[i, n] + scale[n] * beta[i, n]


@kernel
def fill_covariance(root: FloatArray, scales: FloatArray, covariance: FloatArray) -> None:
    """The lower triangle of beta's covariance, S R^-T R^-1 S."""
    rank, _, size = root.shape
    columns, total = np.empty((rank, rank, size)), np.empty(size)
    for j in range(rank):
        set_product(columns[j, j], scales[j % len(scales)], root[j, j])
        for i in range(j + 1, rank):
            fill(columns[j, i], 0.0)
            for m in range(j, i):
                subtract_product(columns[j, i], root[i, m], columns[j, m])
            multiply(columns[j, i], root[i, i])
        for i in range(j + 1):
            fill(total, 0.0)
            for m in range(j, rank):
                subtract_product(total, columns[j, m], columns[i, m])
            fill(covariance[j, i], 0.0)
            add_multiple(covariance[j, i], -1.0, total)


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
            set_product(gain[j, i], precision[max(i, j), min(i, j)], scales[i % len(scales)])
            for m in range(i):
                subtract_product(gain[j, i], root[i, m], gain[j, m])
            multiply(gain[j, i], root[i, i])
        for i in range(-1, j + 1):
            given = slope[j] if i < 0 else precision[j, i]
            for n in range(size):
                terms[n] = given[n]
            for m in range(rank):
                subtract_product(terms, gain[j, m], k[m] if i < 0 else gain[i, m])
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
def _evidence(root: FloatArray, k: FloatArray, shrinkage: FloatArray, terms: FloatArray) -> None:
    """The part of each area-year's log marginal that depends on S: k'k / 2 - log det R."""
    rank, size = k.shape
    fill(terms, 0.0)
    fill(shrinkage, 1.0)
    for i in range(rank):
        subtract_product(terms, k[i], k[i])
        multiply(shrinkage, root[i, i])
    for n in range(size):
        terms[n] = log(shrinkage[n]) - terms[n] / 2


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
    shrinkage, terms = np.empty(size), np.empty(size)
    trial, bar = np.empty(years), np.empty(years)
    evidence, current = np.empty(years), np.empty(years)
    # Step -1 only evaluates the present values.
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
        _evidence(root, k, shrinkage, terms)
        sum_blocks(terms, starts, evidence)
        for t in range(years):
            if i < 0:
                current[t] = evidence[t]
            elif evidence[t] - current[t] > bar[t]:
                roots[moving, t], current[t] = trial[t], evidence[t]
