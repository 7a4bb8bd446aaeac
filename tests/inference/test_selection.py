import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifemart.inference.draws import moments
from lifemart.inference.selection import positive_quantiles

LEVELS = (0.025, 0.5, 0.975, 0.0, 1.0)


@given(
    seed=st.integers(0, 99),
    size=st.sampled_from([2, 3, 17, 400, 1600]),
    spread=st.sampled_from([0, 1e-7, 0.01, 1, 8]),
    digits=st.sampled_from([0, 2, 9]),
)
def test_quantiles_are_those_of_sorting_whatever_the_ties(seed, size, spread, digits):
    logs = np.random.default_rng(seed).standard_t(3, (5, 2, size)).round(digits)
    draws = np.exp(np.clip(spread * logs - 5, -60, 60)).astype(np.float32)
    found = positive_quantiles(draws, LEVELS, *moments(draws))
    np.testing.assert_allclose(found, np.quantile(draws.astype(float), LEVELS, axis=-1), rtol=1e-6)


@pytest.mark.parametrize("guide", [0, 1e30, np.nan])
def test_a_useless_guide_changes_nothing(guide):
    draws = np.random.default_rng(1).gamma(2, size=(3, 500)).astype(np.float32)
    useless = np.full(3, guide, np.float32)
    np.testing.assert_array_equal(
        positive_quantiles(draws, LEVELS, useless, useless),
        positive_quantiles(draws, LEVELS, *moments(draws)),
    )
