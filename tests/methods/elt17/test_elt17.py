from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from folders import write
from numpy.testing import assert_allclose
from pipeline import ROOT, Warehouse
from scipy import optimize, stats
from simulated_nations import AGES, MIDDLE_YEAR, nation, true_mx

from lifemart.inference import draws
from lifemart.methods.elt17 import goodness, spline, tables, tails
from lifemart.methods.elt17.average import graduate
from lifemart.methods.elt17.likelihood import Experience, FitError
from lifemart.settings import Settings

THRESHOLDS = range(70, 104, 3)


def test_the_likelihood_is_the_negative_binomial():
    data = nation("logistic", 0)
    mu = data.exposure * true_mx("logistic")
    expected = stats.nbinom.logpmf(data.deaths, 50, 50 / (50 + mu)).sum()
    assert data.log_likelihood(np.log(true_mx("logistic")), 50) == pytest.approx(expected)


@pytest.mark.parametrize("form", tails.FORMS)
@pytest.mark.slow
def test_the_right_tail_wins_and_intervals_cover_near_their_level(form):
    rng, wins, covered = np.random.default_rng(0), [], []
    for seed in range(20):
        average = graduate(nation(form, seed), MIDDLE_YEAR, THRESHOLDS)
        wins.append(sum(w for key, w in average.weights().items() if key[0] == form))
        lower, upper = np.quantile(average.simulate(AGES, rng, 1000), [0.05, 0.95], axis=1)
        covered.append((lower <= true_mx(form)) & (true_mx(form) <= upper))
    print(
        f"{form}: mean weight {np.mean(wins):.2f}, coverage {np.mean(covered):.3f}, "
        f"from 95 {np.mean(np.array(covered)[:, AGES >= 95]):.3f}"
    )
    assert np.mean(np.array(wins) > 0.5) >= 0.8
    assert np.mean(covered) == pytest.approx(0.9, abs=0.06)


def test_where_mens_rates_are_raised_to_womens_so_are_their_draws():
    women = nation("gompertz", 0)
    men = replace(women, deaths=0.7 * women.deaths)
    averages = {"f": graduate(women, MIDDLE_YEAR, [90]), "m": graduate(men, MIDDLE_YEAR, [90])}
    deaths, exposure = np.stack([[d.deaths, d.exposure] for d in (women, men)], axis=1).sum(axis=2)
    rng, settings = np.random.default_rng(0), Settings(draws=200)
    made = tables.life_tables(averages, AGES, deaths, exposure, rng, settings)
    old, bounds = slice(100 - AGES[0], 106 - AGES[0]), ["mx_lower", "mx_upper", "qx_upper"]
    assert set(made["m"].rows["flag"][old]) == {"raised_to_female_rate"}
    for sex in "mb":
        assert_allclose(made[sex].rows[bounds][old], made["f"].rows[bounds][old])
        own, womens = (draws.unpack(made[s].saved) for s in (sex, "f"))
        assert_allclose(own[old], womens[old], rtol=1e-3)
        assert (own[: old.start] < womens[: old.start]).all()

    # Men who are few, and barely under the women, keep the draws that were above theirs.
    men = replace(women, deaths=0.98 * women.deaths / 50, exposure=women.exposure / 50)
    averages["m"] = graduate(men, MIDDLE_YEAR, [90])
    made = tables.life_tables(averages, AGES, deaths, exposure, rng, settings)
    assert set(made["m"].rows["flag"][old]) == {"raised_to_female_rate"}
    assert (draws.unpack(made["m"].saved)[old] > 0.999 * draws.unpack(made["f"].saved)[old]).all()
    assert (made["m"].rows["mx_upper"][old] > 1.005 * made["f"].rows["mx_upper"][old]).all()


def test_a_candidate_that_cannot_be_fitted_gets_no_weight():
    data = nation("logistic", 0)
    average = graduate(replace(data, deaths=data.deaths * (AGES < 100)), MIDDLE_YEAR, THRESHOLDS)
    assert average.failures["gompertz", 103] == "the tail's ages have too few deaths"
    assert not set(average.failures) & set(average.weights())
    assert sum(average.weights().values()) == pytest.approx(1)
    with pytest.raises(FitError, match="no candidate"):
        graduate(replace(data, deaths=0 * data.deaths), MIDDLE_YEAR, THRESHOLDS)


@pytest.mark.parametrize(
    ("spoil", "test"),
    [(lambda z: 2 * z, "chi_square_p"), (lambda z: z + 0.6, "signs_p"), (np.sort, "runs_p")],
)
def test_each_graduation_test_sees_its_own_fault(spoil, test):
    z = np.random.default_rng(1).standard_normal(100)
    assert goodness.tests(z, 0)[test] > 0.05
    assert goodness.tests(spoil(z), 0)[test] < 0.005


def test_several_areas_and_windows_with_gaps_and_few_infant_deaths(tmp_path):
    rows = pd.read_csv(ROOT / "examples/elt17/deaths.csv").query("sex == 'f'")
    rows = (
        rows.assign(age=rows["age"].clip(upper=85))
        .groupby(["area", "year", "sex", "age"], as_index=False)
        .sum()
    )
    rows.loc[rows["age"] == 12, ["deaths", "exposure"]] = 0
    earlier, small = (
        rows.eval("year = year - 3"),
        rows.assign(
            area="Small",
            deaths=rows["deaths"].clip(upper=3).where(rows["age"] == 0, rows["deaths"]),
        ),
    )
    folder = write(tmp_path, deaths=pd.concat([rows, earlier, small]))
    warehouse = Warehouse(
        folder, gated=True, methods="elt17", draws=200, validation_years=[2017, 2022]
    )
    made = warehouse["life_tables"]
    assert set(zip(made["area"], made["year"], strict=True)) == {
        ("Simland", 2017),
        ("Simland", 2020),
        ("Small", 2020),
    }
    assert (made.query("age == 12")["mx"] > 0).all()
    public = warehouse["public_life_tables"].query("age == 0").groupby("area")
    assert public[["mx", "ex"]].count().to_numpy().tolist() == [[2, 2], [1, 1]]
    assert public["flag"].agg(lambda own: "pooled" in set(own)).tolist() == [False, True]


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("sex", "cross_validated"), [("female", [1433.98, 35.720]), ("male", [980.50, 37.053])]
)
def test_the_spline_is_that_of_mgcv(shared, sex, cross_validated):
    rows = pd.read_csv(shared / "data/england_wales/deaths.csv").query(
        "sex == @sex and 1 <= age <= 109"
    )
    counts = (
        rows.pivot(index="year", columns="age", values=c).to_numpy() for c in ("deaths", "exposure")
    )
    data = Experience.of(np.arange(1, 110), *counts)
    ours, mgcv = (
        spline.fit(data),
        pd.read_csv(shared / "expected/elt17/mgcv_gam.csv").query("sex == @sex"),
    )
    assert (np.abs(ours.log_mx(data.ages) - mgcv["log_mx"]) / mgcv["se"]).max() < 0.01
    assert_allclose([ours.dispersion, ours.freedom], mgcv[["theta", "edf"]].iloc[0], rtol=0.01)
    # From mgcv 1.8-41, with family = negbin(c(1, 1e7)) and optimizer = "perf".
    ours = spline.fit(data, criterion="cross_validation")
    assert_allclose([ours.dispersion, ours.freedom], cross_validated, rtol=0.002)


@pytest.mark.realdata
def test_england_and_wales_agrees_with_the_paper(shared):
    warehouse = Warehouse(shared / "data/england_wales", gated=True, methods="elt17")
    assert warehouse.failed(stage="output") == {}
    logistic = (
        warehouse["parameters"].query("name == 'logistic_probability'").set_index("sex")["estimate"]
    )
    assert logistic["f"] > logistic["m"] > 0.5
    e0 = warehouse["life_expectancy"].set_index("sex")["e0"]
    assert_allclose(e0[["f", "m"]], [82.78, 78.96], atol=0.1)

    made = warehouse["life_tables"]
    for _, table in made.query("age >= 40").groupby("sex"):
        assert table["mx"].is_monotonic_increasing
        assert_allclose(table["qx"][:-1], 1 - np.exp(-table["mx"][:-1]))
        last = table.iloc[-1]
        assert last["lx"] >= 0.5 > last["lx"] * np.exp(-last["mx"])
    rates = made.pivot(index="age", columns="sex", values="mx").loc[100:].dropna()
    raised = made.query("flag == 'raised_to_female_rate'")
    assert (rates["m"] >= rates["f"]).all()
    assert list(rates.index[rates["m"] == rates["f"]]) == list(raised["age"]) != []


@pytest.mark.parametrize("form", tails.FORMS)
@pytest.mark.parametrize("threshold", [1, 60, 90, 100])
def test_a_tail_is_the_maximum_of_its_likelihood(form, threshold):
    old = nation("logistic", 0).split(threshold)[1]
    tail = tails.fit(form, old)

    def cost(x):
        return -old.log_likelihood(tail.log_mx(old.ages, x[:2]), np.exp(min(x[2], 16)))

    best = optimize.minimize(cost, [*tail.coefficients, 4], method="Nelder-Mead")
    assert cost(np.append(tail.coefficients, np.log(tail.dispersion))) < best.fun + 1e-3
