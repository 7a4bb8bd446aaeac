"""Measures, standardised rates and Arriaga's split: published answers, and laws."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lifemart.demography import measures, standardising
from lifemart.demography.decomposition import arriaga
from lifemart.demography.lifetable import LifeTable, midpoint_ax
from lifemart.demography.standardising import Standard

AGES = np.array([0, 1, *range(5, 90, 5)])
seeds = st.integers(0, 10_000)


def rates(seed, ages=AGES):
    noise = np.random.default_rng(seed).normal(0, 0.3, len(ages))
    return (0.005 * (ages == 0) + 2e-4 + 2e-5 * np.exp(0.1 * ages)) * np.exp(noise)


@pytest.mark.realdata
def test_lifespan_disparity_of_canadian_women_is_as_published(shared):
    given, answer = (
        pd.read_csv(shared / f"expected/lifespan_disparity/{name}.csv")
        for name in ("input", "answer")
    )
    ax = given["ax"].to_numpy()
    table = LifeTable(given["age"].to_numpy(), given["mx"].to_numpy(), lambda *_: ax.copy())
    assert_allclose(measures.disparity(table)[answer["age"]], answer["e_dagger"], atol=0.002)
    # The published figures rest on the table's own rounded columns.
    table.ex, table.qx = given["ex"].to_numpy(), (given["dx"] / given["lx"]).to_numpy()
    assert_allclose(measures.disparity(table)[answer["age"]], answer["e_dagger"], atol=0.001)


@given(seeds)
def test_the_parts_by_age_sum_to_the_difference_even_on_other_ages(seed):
    wider = np.array([0, 5, 15, 45, 65, 80])
    one, two = LifeTable(AGES, rates(seed)), LifeTable(wider, rates(seed + 1, wider))
    ages, years = arriaga(one, two)
    assert ages.tolist() == wider.tolist()
    assert years.sum() == pytest.approx(one.ex[0] - two.ex[0])


@given(seeds, st.integers(0, len(AGES) - 1))
def test_only_the_age_whose_rate_differs_has_a_part(seed, x):
    mx = rates(seed)
    years = arriaga(LifeTable(AGES, mx * (1 + (AGES[x] == AGES))), LifeTable(AGES, mx))[1]
    assert years[x] < 0
    assert_allclose(np.delete(years, x), 0, atol=1e-11)


@given(seeds)
def test_slopes_are_those_of_the_measures(seed):
    mx, step = rates(seed), 1e-8
    table = LifeTable(AGES, mx, midpoint_ax)
    moved = measures.of_table(LifeTable(AGES, mx + step * np.eye(len(AGES)), midpoint_ax))
    for name, slopes in measures.slopes(table).items():
        expected = (moved[name] - measures.of_table(table)[name]) / step
        assert_allclose(slopes, expected, rtol=1e-3, atol=1e-4, err_msg=name)
    assert len(moved) == 5


def test_under_one_hazard_at_all_ages_disparity_is_life_expectancy():
    found = measures.of_table(LifeTable(AGES, np.full(len(AGES), 0.02)))
    assert [found[name] for name in ("e0", "e65", "lifespan_disparity")] == pytest.approx([50] * 3)


def test_a_measure_whose_age_is_inside_a_group_is_left_out():
    ages = np.array([0, 1, *range(5, 90, 10)])
    assert set(measures.of_table(LifeTable(ages, rates(0, ages)))) == {
        *("e0", "e65", "q5_0", "lifespan_disparity")
    }


def test_a_standard_meets_the_data_on_the_ages_that_they_share():
    standard = Standard(np.array([0, 5, 15, 65]), np.array([1.0, 2, 6, 1]))
    ages, people = np.array([0, 1, 15, 65, 85]), np.array([100.0, 900, 5000, 800, 200])
    assert_allclose(standard.per_death(ages, people), [30, 30, 12, 10, 10])
    under_50 = Standard(np.array([0, 15, 50]), np.array([1.0, 1, 0]))
    assert under_50.per_death(ages, people) is None


@pytest.mark.parametrize("deaths", [0, 3, 9, 10, 40])
def test_with_equal_weights_the_bounds_are_those_of_one_poisson_count(deaths):
    from scipy.stats import chi2

    found = standardising.bounds(np.full((1, 2), 2.0), np.array([[deaths, 0.0]]), 0.95)
    exact = np.nan_to_num([chi2.ppf(0.025, 2 * deaths), chi2.ppf(0.975, 2 * deaths + 2)])
    assert_allclose(np.ravel(found), exact, rtol=2e-3)
