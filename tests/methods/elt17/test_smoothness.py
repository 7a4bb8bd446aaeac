from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from simulated_nations import AGES, MIDDLE_YEAR, nation, true_mx

from lifemart.methods.cells import Cells
from lifemart.methods.elt17 import spline
from lifemart.methods.elt17.fit import fit_pool
from lifemart.methods.elt17.likelihood import Experience
from lifemart.methods.elt17.method import ELT17
from lifemart.settings import Settings


def score(data, fitted, log_smoothness):
    """From the hat matrix of the weighted linear model, with a row for each year and age."""
    log_mx = np.tile(fitted.log_mx(data.ages), len(data.deaths))
    rows = np.tile(fitted.design(data.ages), (len(data.deaths), 1))
    y, mu = data.deaths.ravel(), data.exposure.ravel() * np.exp(log_mx)
    weights, working = mu / (1 + mu / fitted.dispersion), log_mx + (y - mu) / mu
    penalty = np.exp(log_smoothness) * spline._curves(tuple(fitted.knots))[1]
    hat = rows @ np.linalg.solve((rows.T * weights) @ rows + penalty, rows.T * weights)
    return len(y) * (weights @ (working - hat @ working) ** 2) / (len(y) - np.trace(hat)) ** 2


@pytest.mark.parametrize("births", [2_000, 400_000])
def test_cross_validation_finds_the_least_score(births):
    data = nation("logistic", 0, births)
    fitted = spline.fit(data, criterion="cross_validation")
    least = min(score(data, fitted, other) for other in np.arange(-4, 18, 0.25))
    assert score(data, fitted, fitted.log_smoothness) < least * (1 + 1e-5)


def test_the_cross_validated_dispersion_explains_the_scatter():
    data = nation("logistic", 0, 4_000_000)
    fitted = spline.fit(data, criterion="cross_validation")
    mu = data.exposure * np.exp(fitted.log_mx(AGES))
    variance = stats.nbinom.var(fitted.dispersion, fitted.dispersion / (fitted.dispersion + mu))
    scatter = np.sum((data.deaths - mu) ** 2 / variance)
    assert scatter == pytest.approx(mu.size - fitted.freedom, rel=1e-3)
    assert fitted.dispersion == pytest.approx(5000, rel=0.4)


@pytest.mark.parametrize("ages", [1, 2, 3, 10])
def test_one_year_of_a_few_ages_can_be_cross_validated(ages):
    data = nation("logistic", 0).in_years(MIDDLE_YEAR).split(AGES[ages])[0]
    fitted = spline.fit(data, criterion="cross_validation")
    assert_allclose(np.exp(fitted.log_mx(data.ages)), true_mx("logistic", data.ages), rtol=0.1)


def test_cross_validation_passes_over_cells_with_no_exposure_or_no_deaths():
    data = nation("logistic", 0, 2_000)
    exposure = data.exposure * ~np.outer(MIDDLE_YEAR, AGES > 90)
    data = Experience.of(AGES, data.deaths * (AGES < 104), exposure)
    fitted = spline.fit(data, criterion="cross_validation")
    assert_allclose(np.exp(fitted.log_mx(AGES[:35])), true_mx("logistic", AGES[:35]), rtol=0.3)


def test_the_setting_reaches_the_table_and_both_choices_are_compared():
    data = nation("logistic", 0).split(78)[0]
    data = replace(data, deaths=data.deaths * (1 + 0.1 * np.sin(data.ages / 2)))
    counts = (values[None, :, None] for values in (data.deaths, data.exposure))
    years, observed = np.arange(2010, 2013), np.ones((1, 3), bool)
    cells = Cells("all", np.array(["A"]), years, ("f",), data.ages, *counts, observed)
    reml, validated = (
        fit_pool(cells, [(2010, 2012)], Settings(draws=20, **chosen).only(ELT17.settings))
        for chosen in ({}, {"smoothness": "cross_validation"})
    )
    gaps = np.abs(validated.life_tables["mx"][:17] / reml.life_tables["mx"][:17] - 1)
    assert 1e-4 < gaps.max() < 0.05
    first, second = (fit.parameters.set_index("name")["estimate"] for fit in (reml, validated))
    assert first["spline_freedom"] == first["reml_freedom"] == second["reml_freedom"]
    assert second["spline_freedom"] == first["cross_validation_freedom"] != first["reml_freedom"]
    for found in (first, second):
        assert_allclose(found["cross_validation_ratio"], second["spline_mx"] / first["spline_mx"])
