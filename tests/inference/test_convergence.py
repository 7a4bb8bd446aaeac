import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from lifemart.inference.convergence import (
    bfmi,
    is_enough,
    rhat_limit,
    status,
    verdict,
)
from lifemart.inference.mixing import rhat_and_ess, screened_rhat_and_ess


def chains(correlation=0.0, shape=(4, 1000), seed=0):
    noise = np.random.default_rng(seed).standard_normal(shape)
    return lfilter([1], [1, -correlation], noise).astype(np.float32).astype(float)


@pytest.mark.parametrize("shape", [(4, 500), (2, 21), (3, 101)])
@pytest.mark.parametrize("correlation", [-0.6, 0, 0.5, 0.99])
@pytest.mark.parametrize("tied", [False, True])
def test_rhat_and_ess_equal_those_of_arviz(shape, correlation, tied):
    draws = chains(correlation, (12, *shape))
    draws = draws.round() if tied else draws
    rhat, ess = rhat_and_ess(draws)
    np.testing.assert_allclose(rhat, array_stats.rhat(draws, method="rank"), rtol=2e-4)
    np.testing.assert_allclose(ess, array_stats.ess(draws, method="bulk"), rtol=1e-3)


def test_screening_finds_every_high_rhat_and_the_least_sample_size():
    draws = np.concatenate([chains(c, (100, 4, 500)) for c in (-0.2, 0, 0.3, 0.6, 0.9)])
    draws[::7, 0] *= 1.3
    (rhat, ess), (exact_rhat, exact_ess) = screened_rhat_and_ess(draws), rhat_and_ess(draws)
    high = exact_rhat > 1.01
    assert np.array_equal(rhat > 1.01, high)
    assert np.array_equal(rhat[high], exact_rhat[high])
    assert ess.min() == exact_ess.min()
    np.testing.assert_allclose(ess, exact_ess, rtol=0.1)


def test_independent_draws_pass():
    assert status(*rhat_and_ess(chains())) == "ok"


@pytest.mark.parametrize(
    "plant",
    [
        lambda chain: chain + 1,
        lambda chain: chain * 5,
        lambda chain: chain + np.linspace(-2, 2, len(chain)),
        lambda chain: np.full_like(chain, 0.1),
        lambda chain: np.append(chain[1:], np.nan),
        lambda chain: np.append(chain[1:], np.inf),
        lambda chain: np.append(chain[1:], -np.inf),
    ],
    ids=["elsewhere", "wider", "drifting", "stuck", "nan", "inf", "minus inf"],
)
def test_one_bad_chain_is_caught(plant):
    draws = chains()
    draws[2] = plant(draws[2])
    assert status(*rhat_and_ess(draws)) == "not_converged"


def test_a_quantity_that_never_moves_has_not_converged():
    assert status(*rhat_and_ess(np.ones((4, 100)))) == "not_converged"


@pytest.mark.parametrize(
    "doubt",
    [
        {"max_rhat": 1.02},
        {"min_ess": 399},
        {"divergences": 1},
        {"treedepth_hits": 1},
        {"min_bfmi": 0.29},
    ],
)
def test_any_one_doubt_is_a_warning(doubt):
    sound = {"max_rhat": 1.01, "min_ess": 400, "divergences": 0, "min_bfmi": 0.3}
    assert status(**sound) == "ok"
    assert status(**sound | doubt) == "warning"


def judged(draws):
    return verdict(*rhat_and_ess(draws), {"chains": 4, "draws": draws.shape[-1]})


def test_sound_chains_pass_though_chance_gives_some_of_many_quantities_a_high_rhat():
    fits = [judged(chains(0.35, (1000, 4, 500), seed)) for seed in range(20)]
    assert sum(fit["max_rhat"] > 1.01 for fit in fits) >= 10
    assert sum(fit["status"] != "ok" for fit in fits) <= 1


@pytest.mark.parametrize(
    "plant",
    [
        lambda chain: chain + 0.7,
        lambda chain: chain * 1.6,
        lambda chain: np.append(chain[:250], np.full(250, chain[250])),
        lambda chain: lfilter([0.2], [1, -0.98], chain),
    ],
    ids=["a little off", "a little wider", "stuck half way", "slow"],
)
def test_one_poor_chain_of_one_quantity_among_many_is_caught(plant):
    draws = chains(0.35, (1000, 4, 500))
    assert judged(draws)["status"] == "ok"
    draws[7, 2] = plant(draws[7, 2])
    assert judged(draws)["status"] != "ok"


def test_an_rhat_beyond_chance_warns_and_asks_for_more_draws_whatever_the_sample_size():
    rhat, ess = np.full(10_000, 1.001), np.full(10_000, 1500.0)
    assert is_enough(np.append(rhat[1:], 1.012), ess, 4, 500)
    rhat[0] = 1.03
    assert verdict(rhat, ess, {"chains": 4, "draws": 500})["status"] == "warning"
    assert not is_enough(rhat, ess, 4, 500)


def test_the_limit_rises_with_the_number_of_quantities_and_falls_with_their_sample_size():
    def limit(quantities, ess):
        return rhat_limit(np.full(quantities, ess), 4, 500)

    assert 1.01 == limit(1, 2000) < limit(100, 1000) < limit(10_000, 1000) < limit(10_000, 600)
    assert limit(10**6, 400) == 1.05
    assert limit(1, 10) == limit(1, np.nan) == limit(1, 400)


def test_bfmi_falls_as_energy_moves_more_slowly():
    np.testing.assert_allclose(bfmi(chains(0.0, (2, 50_000))), 2, rtol=0.05)
    np.testing.assert_allclose(bfmi(chains(0.9, (2, 50_000))), 0.2, rtol=0.1)
