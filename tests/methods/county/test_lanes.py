"""The arithmetic on lanes, compiled, against NumPy and SciPy."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lifemart.inference.suppression import hidden_moments
from lifemart.methods.county.native import lane_math, lanes
from lifemart.methods.county.native.likelihood import _log_chances

pytestmark = pytest.mark.xdist_group("sampler")


@numba.njit
def apply(given, out):
    x, found = lanes.of(given, ()), lanes.of(out, ())
    found[0], found[1] = lane_math.expm1(x[0]), lane_math.log(x[1])
    found[2], found[3] = lanes.inverse_root(x[1]), _log_chances(x[2], x[3], x[4], 900)
    found[4] = lanes.total(x[0])


def test_the_functions_are_accurate_to_single_precision():
    given, out = lanes.zeros(2, 5)
    given[0] = np.geomspace(1e-6, 50, 16) * np.resize([1, -1], 16)
    given[1], given[2] = np.geomspace(1e-20, 1e20, 16), np.geomspace(0.01, 1000, 16)
    given[3], given[4] = np.resize([0, 1, 25], 16), np.resize([0, 8, 9, 900], 16)
    apply(given, out)
    x, positive, mean, least, hidden = given.astype(float)
    assert_allclose(out[[0, 1, 2]], [np.expm1(x), np.log(positive), positive**-0.5], rtol=3e-6)
    assert_allclose(out[4], x.sum(), rtol=1e-6)

    more = np.arange(901)[:, None]
    logs = np.where(more <= hidden, stats.poisson.logpmf(least + more, mean), -np.inf)
    assert_allclose(out[3], np.logaddexp.reduce(logs) - logs[0], rtol=1e-5, atol=1e-6)
    chances = np.exp(logs - np.logaddexp.reduce(logs))
    first = (more * chances).sum(axis=0)
    assert_allclose(
        hidden_moments(least, hidden, mean),
        [first, ((more - first) ** 2 * chances).sum(0)],
        atol=1e-6,
    )


def test_normals_are_normal_and_independent():
    z = lane_math.normals(np.random.default_rng(0), 20_000, 2)
    assert stats.kstest(z.ravel(), "norm").pvalue > 0.01
    assert_allclose([z.var(), np.mean(z**4) / 3], 1, atol=0.02)
    assert abs(np.mean(z[:, 0] * z[:, 1])) < 0.006


@numba.njit
def draw_bits(seeds, out):
    stream, values = lanes.of(seeds, ()), lanes.of(out, ())
    for i in range(len(values)):
        values[i] = lane_math.next_bits(stream)


def test_each_lane_has_the_published_stream_of_xoshiro128_plus_plus():
    seeds = np.repeat(np.arange(1, 5, dtype=np.uint32)[:, None], lanes.WIDTH, axis=1)
    found = np.empty((6, lanes.WIDTH), np.uint32)
    draw_bits(seeds, found)
    published = [641, 1573767, 3222811527, 3517856514, 836907274, 4247214768]
    assert (published == found.T).all()
