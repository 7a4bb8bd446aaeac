"""The female and male errors u at one age of one area-year, under the stand-in.

With error covariance C, W = diag(w), the curve f = beta . Y and h = g - W f, the errors are normal
with covariance V = (C^-1 + W)^-1 and mean V h. Every formula is written over D = det(I + C W),
which is at least 1, so none fails as a scale nears 0 or a correlation nears 1.
"""

import numpy as np

from lifemart.arrays import FloatArray, IntArray
from lifemart.jit import helper, kernel
from lifemart.usmdb.native.likelihood import remainder
from lifemart.usmdb.native.rows import add_multiple, fill


@helper
def by_area_year(by_year: FloatArray, starts: IntArray, values: FloatArray) -> None:
    for t in range(len(by_year)):
        value = by_year[t]
        for n in range(np.uintp(starts[t]), np.uintp(starts[t + 1])):
            values[n] = value


@helper
def _curve(beta: FloatArray, components: FloatArray, x: int, f: FloatArray) -> None:
    count = len(components)
    for s in range(2):
        fill(f[s], 0.0)
        for k in range(count):
            add_multiple(f[s], components[k, x], beta[s * count + k])


@helper
def marginalise(
    w: FloatArray, g: FloatArray, variance: float, rho: FloatArray, site: FloatArray
) -> None:
    """Integrate u out at one age: rows 0-2 take f's precision, and rows 3-4 its linear term."""
    for n in range(len(rho)):
        w0, w1, g0, g1 = np.float64(w[0, n]), np.float64(w[1, n]), g[0, n], g[1, n]
        own0, own1, cross = 1 + variance * w1, 1 + variance * w0, variance * rho[n]
        inverse = 1 / (own0 * own1 - cross * cross * w0 * w1)
        site[0, n] = w0 * own0 * inverse
        site[1, n] = -w0 * w1 * cross * inverse
        site[2, n] = w1 * own1 * inverse
        site[3, n] = (own0 * g0 - cross * w0 * g1) * inverse
        site[4, n] = (own1 * g1 - cross * w1 * g0) * inverse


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
        by_area_year(rho[x], starts, rhos)
        sigma, wx, gx, zx, stored = sigma_u[x], w[x], g[x], z[x], eta[x]
        for n in range(size):
            w0, w1 = np.float64(wx[0, n]), np.float64(wx[1, n])
            h0, h1 = gx[0, n] - w0 * f[0, n], gx[1, n] - w1 * f[1, n]
            cross = rhos[n]
            unshared = sigma * sigma * (1 - cross * cross)
            v0, v1 = 1 + unshared * w1, 1 + unshared * w0
            det = 1 + sigma * sigma * (w0 * v0 + w1)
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
    """Integrate u out, and add what is left to each area-year's terms for beta."""
    count, ages = components.shape
    size = w.shape[2]
    rhos, site = np.empty(size), np.empty((5, size))
    for x in range(ages):
        by_area_year(rho[x], starts, rhos)
        marginalise(w[x], g[x], sigma_u[x] * sigma_u[x], rhos, site)
        for i in range(2 * count):
            loading = components[i % count, x]
            add_multiple(linear[i], loading, site[3 + i // count])
            for j in range(i + 1):
                product = loading * components[j % count, x]
                add_multiple(precision[i, j], product, site[i // count + j // count])
