"""The shares of a cause with too few deaths to show how much it varies."""

import numpy as np

from lifemart.answers.cause_shares import Counts, Shares

AGES = np.array([0, 15, 45, 65, 80])


def coverage(rng):
    """By cause, in a simulated pool. The rare ones vary by area, sex and age; the common do not."""
    usual = np.array([0.01, 0.01, 0.2, 0.2, 0.28, 0.3])
    truth = usual * rng.lognormal(0, 0.25 * (usual < 0.1), (25, 1, 2, len(AGES), len(usual)))
    truth /= truth.sum(axis=-1, keepdims=True)
    deaths = rng.poisson(20 * truth.repeat(4, axis=1)).astype(float)
    total = deaths.sum(axis=-1)
    drawn = Shares(Counts(deaths, deaths, total, total), AGES, 200, rng).drawn(slice(None))
    lower, upper = np.quantile(drawn, [0.025, 0.975], axis=-1)
    return ((lower < truth) & (truth < upper)).mean(axis=(0, 1, 2, 3))


def test_a_rare_cause_is_not_taken_to_vary_as_little_as_the_common_ones():
    rng = np.random.default_rng(0)
    by_cause = np.mean([coverage(rng) for _ in range(4)], axis=0)
    assert by_cause.min() > 0.9
