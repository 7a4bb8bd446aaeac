"""Metropolis steps on sigma_u and rho under the stand-in, with both u and beta integrated out.

Given beta they move slowly, because the curves have already bent to suit them. So each age in turn
is taken out of beta's normal posterior. The uncertainty in what the other ages predict for it adds
to the error covariance, and afterwards a rank-two update puts the age back with its new values.
A symmetric 2 x 2 matrix is written as its entries (0, 0), (0, 1) and (1, 1).
"""

import numpy as np

from lifemart.arrays import FloatArray, IntArray
from lifemart.jit import helper, inline, kernel
from lifemart.usmdb.model import SIGMA_U_SD
from lifemart.usmdb.native.pairs import by_area_year, marginalise
from lifemart.usmdb.native.proposals import half_normal, is_root, step, sum_blocks
from lifemart.usmdb.native.rows import add_multiple, fill, subtract_product
from lifemart.usmdb.native.vector_math import exp, log

# The uniform prior puts 2e-8 on correlations beyond tanh of this.
_LARGEST_ATANH = 9.0


@inline
def _combine(
    a: tuple[float, float, float], b: tuple[float, float, float]
) -> tuple[float, float, float]:
    """A (I + B A)^-1, which is (A^-1 + B)^-1 but holds for singular A too."""
    det = a[0] * a[2] - a[1] * a[1]
    trace = a[0] * b[0] + 2 * a[1] * b[1] + a[2] * b[2]
    inverse = 1 / (1 + trace + det * (b[0] * b[2] - b[1] * b[1]))
    return (
        (a[0] + det * b[2]) * inverse,
        (a[1] - det * b[1]) * inverse,
        (a[2] + det * b[0]) * inverse,
    )


@helper
def _project(
    covariance: FloatArray, mean: FloatArray, loadings: FloatArray, link: FloatArray, f: FloatArray
) -> None:
    """The curves at one age: `f` takes their covariance and mean, `link` their one with beta."""
    count = len(loadings)
    for row in range(5):
        fill(f[row], 0.0)
    for s in range(2):
        for i in range(2 * count):
            fill(link[s, i], 0.0)
            for k in range(count):
                j = s * count + k
                add_multiple(link[s, i], loadings[k], covariance[max(i, j), min(i, j)])
        for k in range(count):
            add_multiple(f[3 + s], loadings[k], mean[s * count + k])
            for other in range(s + 1):
                add_multiple(f[s + other], loadings[k], link[s, other * count + k])


@helper
def _leave_out(f: FloatArray, site: FloatArray, rest: FloatArray) -> None:
    """The covariance and mean of the curves without this age's own precision and linear term."""
    for n in range(f.shape[1]):
        m00, m01, m11 = site[0, n], site[1, n], site[2, n]
        c00, c01, c11 = _combine((f[0, n], f[1, n], f[2, n]), (-m00, -m01, -m11))
        f0, f1 = f[3, n], f[4, n]
        slope0, slope1 = site[3, n] - m00 * f0 - m01 * f1, site[4, n] - m01 * f0 - m11 * f1
        rest[0, n], rest[1, n], rest[2, n] = c00, c01, c11
        rest[3, n] = f0 - c00 * slope0 - c01 * slope1
        rest[4, n] = f1 - c01 * slope0 - c11 * slope1


@helper
def _evidence(
    w: FloatArray,
    g: FloatArray,
    rest: FloatArray,
    variance: float,
    rho: FloatArray,
    terms: FloatArray,
) -> None:
    """(h'V h - log D) / 2, as in pairs.py: the part of a pair's log marginal that depends on C."""
    for n in range(len(rho)):
        w0, w1 = np.float64(w[0, n]), np.float64(w[1, n])
        h0, h1 = g[0, n] - w0 * rest[3, n], g[1, n] - w1 * rest[4, n]
        c00, c01, c11 = rest[0, n] + variance, rest[1, n] + variance * rho[n], rest[2, n] + variance
        det = c00 * c11 - c01 * c01
        v0, v1 = c00 + det * w1, c11 + det * w0
        d = 1 + w0 * v0 + w1 * c11
        terms[n] = ((v0 * h0 * h0 + 2 * c01 * h0 * h1 + v1 * h1 * h1) / d - log(d)) / 2


@helper
def _put_back(
    f: FloatArray,
    change: FloatArray,
    link: FloatArray,
    covariance: FloatArray,
    mean: FloatArray,
    update: FloatArray,
    weighted: FloatArray,
) -> None:
    """Update beta's posterior for a change in one age's precision and linear term.

    `update` and `weighted` are working space.
    """
    size = f.shape[1]
    for n in range(size):
        d00, d01, d11 = change[0, n], change[1, n], change[2, n]
        v00, v01, v11, f0, f1 = f[0, n], f[1, n], f[2, n], f[3, n], f[4, n]
        j00, j01, j11 = _combine((d00, d01, d11), (v00, v01, v11))
        slope0, slope1 = change[3, n] - d00 * f0 - d01 * f1, change[4, n] - d01 * f0 - d11 * f1
        shift0, shift1 = v00 * slope0 + v01 * slope1, v01 * slope0 + v11 * slope1
        update[0, n], update[1, n], update[2, n] = j00, j01, j11
        update[3, n] = j00 * shift0 + j01 * shift1 - slope0
        update[4, n] = j01 * shift0 + j11 * shift1 - slope1
    for s in range(2):
        for i in range(len(mean)):
            subtract_product(mean[i], link[s, i], update[3 + s])
            for n in range(size):
                weighted[n] = link[0, i, n] * update[s, n] + link[1, i, n] * update[s + 1, n]
            for j in range(i + 1):
                subtract_product(covariance[i, j], weighted, link[s, j])


@helper
def _decode(
    of_scales: bool, position: FloatArray, starts: IntArray, rho: FloatArray, prior: FloatArray
) -> None:
    """Fill in the log prior of each position, and for correlations each area-year's value."""
    for b in range(len(position)):
        if of_scales:
            prior[b] = half_normal(position[b], SIGMA_U_SD)
        else:
            value = 1 - 2 / (exp(2 * position[b]) + 1)
            prior[b] = log(1 - value * value)
            for n in range(np.uintp(starts[b]), np.uintp(starts[b + 1])):
                rho[n] = value


@kernel
def walk_errors(
    w: FloatArray,
    g: FloatArray,
    components: FloatArray,
    starts: IntArray,
    covariance: FloatArray,
    mean: FloatArray,
    sigma_u: FloatArray,
    rho: FloatArray,
    of_scales: bool,
    runs: IntArray,
    positions: FloatArray,
    tuning: FloatArray,
    order: IntArray,
    uniforms: FloatArray,
) -> None:
    """Move `positions`, and with them beta's `covariance` (its lower triangle) and `mean`.

    They are the roots of sigma_u if `of_scales`, and else the atanh of rho. Their axes are age and
    run of area-years: one run for a scale, and one per year for a correlation.
    """
    rank, size = mean.shape
    link, loadings = np.empty((2, rank, size)), np.empty(rank // 2)
    rhos, terms = np.empty(size), np.empty(size)
    f, rest = np.empty((5, size)), np.empty((5, size))
    old_site, site = np.empty((5, size)), np.empty((5, size))
    blocks = len(runs) - 1
    trial, prior, bar = np.empty(blocks), np.empty(blocks), np.empty(blocks)
    evidence, current = np.empty(blocks), np.empty(blocks)
    for x in order:
        for k in range(rank // 2):
            loadings[k] = components[k, x]
        _project(covariance, mean, loadings, link, f)
        by_area_year(rho[x], starts, rhos)
        position, variance = positions[x], sigma_u[x] * sigma_u[x]
        marginalise(w[x], g[x], variance, rhos, old_site)
        _leave_out(f, old_site, rest)

        # Step -1 only evaluates the present values.
        for i in range(-1, len(uniforms)):
            for b in range(blocks):
                trial[b], bar[b] = position[b], -np.inf
                if i >= 0:
                    centre, spread, reach = tuning[x, b, 0], tuning[x, b, 1], tuning[x, b, 2]
                    value, hastings = step(trial[b], centre, spread, reach, uniforms[i, x, b, 0])
                    bar[b] = current[b] + log(1 - uniforms[i, x, b, 1]) - hastings
                    if is_root(value) if of_scales else abs(value) < _LARGEST_ATANH:
                        trial[b] = value
            _decode(of_scales, trial, starts, rhos, prior)
            _evidence(w[x], g[x], rest, trial[0] ** 4 if of_scales else variance, rhos, terms)
            sum_blocks(terms, runs, evidence)
            for b in range(blocks):
                if i < 0 or evidence[b] + prior[b] > bar[b]:
                    position[b], current[b] = trial[b], evidence[b] + prior[b]

        _decode(of_scales, position, starts, rhos, prior)
        marginalise(w[x], g[x], position[0] ** 4 if of_scales else variance, rhos, site)
        for row in range(5):
            add_multiple(site[row], -1.0, old_site[row])
        _put_back(f, site, link, covariance, mean, rest, terms)
