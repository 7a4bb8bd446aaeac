"""The female and male errors u at one age of one area-year, under the stand-in.

With error covariance C, W = diag(w), the curve f = beta . Y and h = g - W f, the errors are normal
with covariance V = (C^-1 + W)^-1 and mean V h. Every formula is written over D = det(I + C W),
which is at least 1, so none fails as a scale nears 0 or a correlation nears 1.
"""

import numpy as np

from lifemart.arrays import FloatArray, IntArray
from lifemart.jit import helper, inline, kernel
from lifemart.usmdb.model import SIGMA_U_SD
from lifemart.usmdb.native.likelihood import remainder
from lifemart.usmdb.native.proposals import half_normal, is_root, step, sum_blocks
from lifemart.usmdb.native.vector_math import exp, log

# The uniform prior puts 2e-8 on correlations beyond tanh of this.
_LARGEST_ATANH = 9.0


@inline
def _covariance(
    variance: float, rho: float, w0: float, w1: float
) -> tuple[float, float, float, float]:
    """D V / variance, as its two diagonal entries around the other one, then D."""
    unshared = variance * (1 - rho * rho)
    v0, v1 = 1 + unshared * w1, 1 + unshared * w0
    return v0, rho, v1, 1 + variance * (w0 * v0 + w1)


@helper
def _by_area_year(by_year: FloatArray, starts: IntArray, values: FloatArray) -> None:
    for t in range(len(by_year)):
        value = by_year[t]
        for n in range(np.uintp(starts[t]), np.uintp(starts[t + 1])):
            values[n] = value


@helper
def _curve(beta: FloatArray, components: FloatArray, x: int, f: FloatArray) -> None:
    count = len(components)
    for s in range(2):
        for n in range(f.shape[1]):
            f[s, n] = 0
        for k in range(count):
            loading, coefficients = components[k, x], beta[s * count + k]
            for n in range(f.shape[1]):
                f[s, n] += loading * coefficients[n]


@helper
def _evidence(
    w: FloatArray, g: FloatArray, f: FloatArray, variance: float, rho: FloatArray, terms: FloatArray
) -> None:
    """The part of each pair's log marginal that depends on C: (h'V h - log D) / 2."""
    for n in range(len(terms)):
        w0, w1 = np.float64(w[0, n]), np.float64(w[1, n])
        h0, h1 = g[0, n] - w0 * f[0, n], g[1, n] - w1 * f[1, n]
        v0, cross, v1, det = _covariance(variance, rho[n], w0, w1)
        square = v0 * h0 * h0 + 2 * cross * h0 * h1 + v1 * h1 * h1
        terms[n] = (variance * square / det - log(det)) / 2


@kernel
def realise(
    counts: FloatArray,
    w: FloatArray,
    g: FloatArray,
    components: FloatArray,
    starts: IntArray,
    beta: FloatArray,
    sigma_u: FloatArray,
    rho: FloatArray,
    z: FloatArray,
    eta: FloatArray,
    r: FloatArray,
) -> None:
    """Fill in the log rates f + V h + chol(V) z, and each pair's remainder."""
    ages, size = r.shape
    f, exact, rhos = np.empty((2, size)), np.empty((2, size)), np.empty(size)
    for x in range(ages):
        _curve(beta, components, x, f)
        _by_area_year(rho[x], starts, rhos)
        sigma, wx, gx, zx, stored = sigma_u[x], w[x], g[x], z[x], eta[x]
        for n in range(size):
            w0, w1 = np.float64(wx[0, n]), np.float64(wx[1, n])
            h0, h1 = gx[0, n] - w0 * f[0, n], gx[1, n] - w1 * f[1, n]
            v0, cross, v1, det = _covariance(sigma * sigma, rhos[n], w0, w1)
            inverse = 1 / (v0 * det)
            pull = sigma * sigma * v0 * inverse
            shared = sigma * np.sqrt(inverse) * zx[0, n]
            own = sigma * np.sqrt((1 - cross * cross) * det * inverse) * zx[1, n]
            exact[0, n] = f[0, n] + pull * (v0 * h0 + cross * h1) + v0 * shared
            exact[1, n] = f[1, n] + pull * (cross * h0 + v1 * h1) + cross * shared + own
        remainder(counts[x], wx, gx, exact, r[x])
        for s in range(2):
            for n in range(size):
                stored[s, n] = exact[s, n]


@kernel
def condense(
    w: FloatArray,
    g: FloatArray,
    components: FloatArray,
    starts: IntArray,
    sigma_u: FloatArray,
    rho: FloatArray,
    precision: FloatArray,
    linear: FloatArray,
) -> None:
    """Integrate u out, which leaves each area-year a precision and a linear term for beta."""
    count, ages = components.shape
    size = w.shape[2]
    rhos, weights, pulls = np.empty(size), np.empty((3, size)), np.empty((2, size))
    precision[:] = 0
    linear[:] = 0
    for x in range(ages):
        _by_area_year(rho[x], starts, rhos)
        variance, wx, gx = sigma_u[x] * sigma_u[x], w[x], g[x]
        for n in range(size):
            w0, w1 = np.float64(wx[0, n]), np.float64(wx[1, n])
            inverse = 1 / _covariance(variance, rhos[n], w0, w1)[3]
            own0, own1 = (1 + variance * w1) * inverse, (1 + variance * w0) * inverse
            cross = variance * rhos[n] * inverse
            weights[0, n] = w0 * own0
            weights[1, n] = -w0 * w1 * cross
            weights[2, n] = w1 * own1
            pulls[0, n] = own0 * gx[0, n] - cross * w0 * gx[1, n]
            pulls[1, n] = own1 * gx[1, n] - cross * w1 * gx[0, n]
        for i in range(2 * count):
            loading, pull = components[i % count, x], pulls[i // count]
            for n in range(size):
                linear[i, n] += loading * pull[n]
            for j in range(i + 1):
                product = loading * components[j % count, x]
                weight = weights[i // count + j // count]
                for n in range(size):
                    precision[i, j, n] += product * weight[n]


@kernel
def walk_scales(
    w: FloatArray,
    g: FloatArray,
    components: FloatArray,
    starts: IntArray,
    beta: FloatArray,
    rho: FloatArray,
    roots: FloatArray,
    tuning: FloatArray,
    uniforms: FloatArray,
) -> None:
    """Metropolis steps on the root of each sigma_u, given beta and with u integrated out."""
    size = w.shape[2]
    f, rhos, terms = np.empty((2, size)), np.empty(size), np.empty(size)
    for x in range(len(roots)):
        _curve(beta, components, x, f)
        _by_area_year(rho[x], starts, rhos)
        root, hastings, current = roots[x], 0.0, 0.0
        for i in range(-1, len(uniforms)):
            if i >= 0:
                centre, spread, reach = tuning[x, 0], tuning[x, 1], tuning[x, 2]
                root, hastings = step(roots[x], centre, spread, reach, uniforms[i, x, 0])
                if not is_root(root):
                    continue
            _evidence(w[x], g[x], f, root**4, rhos, terms)
            density = half_normal(root, SIGMA_U_SD)
            for n in range(size):
                density += terms[n]
            if i < 0 or log(1 - uniforms[i, x, 1]) < density - current + hastings:
                roots[x], current = root, density


@kernel
def walk_correlations(
    w: FloatArray,
    g: FloatArray,
    components: FloatArray,
    starts: IntArray,
    beta: FloatArray,
    sigma_u: FloatArray,
    atanhs: FloatArray,
    tuning: FloatArray,
    uniforms: FloatArray,
) -> None:
    """Metropolis steps on the atanh of each rho, given beta and with u integrated out."""
    size = w.shape[2]
    ages, years = atanhs.shape
    f, rhos, terms = np.empty((2, size)), np.empty(size), np.empty(size)
    trial, rho, hurdle = np.empty(years), np.empty(years), np.empty(years)
    evidence, current = np.empty(years), np.empty(years)
    for x in range(ages):
        _curve(beta, components, x, f)
        for i in range(-1, len(uniforms)):
            for t in range(years):
                trial[t] = atanhs[x, t]
                if i >= 0:
                    centre, spread, reach = tuning[x, t, 0], tuning[x, t, 1], tuning[x, t, 2]
                    value, hastings = step(trial[t], centre, spread, reach, uniforms[i, x, t, 0])
                    hurdle[t] = current[t] + log(1 - uniforms[i, x, t, 1]) - hastings
                    if abs(value) < _LARGEST_ATANH:
                        trial[t] = value
            for t in range(years):
                rho[t] = 1 - 2 / (exp(2 * trial[t]) + 1)
            _by_area_year(rho, starts, rhos)
            _evidence(w[x], g[x], f, sigma_u[x] * sigma_u[x], rhos, terms)
            sum_blocks(terms, starts, evidence)
            for t in range(years):
                density = evidence[t] + log(1 - rho[t] * rho[t])
                if i < 0 or density > hurdle[t]:
                    atanhs[x, t], current[t] = trial[t], density
