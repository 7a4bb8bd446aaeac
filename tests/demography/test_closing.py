"""Life expectancy should not hang on the age at which the counts end."""

import runpy

import numpy as np
import pandas as pd
import pytest
from folders import write_cells
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pipeline import ROOT, Warehouse

import lifemart
from lifemart.demography import closing
from lifemart.demography.lifetable import LifeTable
from lifemart.methods.direct.fit import chiang
from lifemart.settings import Settings

SINGLE = np.arange(111)
GROUPS = np.array([0, 1, *range(5, 101, 5)])


def stable(level=1.0, growth=0.01, size=1e7):
    """A simulated stable population's deaths and people by single age, and its e0."""
    mx = np.where(SINGLE == 0, 0.005, 2e-4 + 1e-5 * np.exp(0.107 * SINGLE)) * level
    table = LifeTable(SINGLE, mx / (1 + mx))
    people = table.person_years * np.exp(-growth * SINGLE)
    people *= size / people.sum()
    return np.array([people * table.mx, people]), table.ex[0]


def e0(counts, ages, **settings):
    table, columns = chiang(ages, *np.add.reduceat(counts, ages, axis=-1), Settings(**settings))
    return table.ex[..., 0], columns["ex_lower"][..., 0], columns["ex_upper"][..., 0]


@given(st.floats(1, 3), st.floats(0.015, 0.03), st.integers(40, 99))
def test_a_growing_population_keeps_its_e0_at_any_open_age(level, growth, open_age):
    counts, truth = stable(level, growth)
    ages = np.array([*GROUPS[open_age > GROUPS], open_age])
    _, lower, upper = e0(counts, ages, interval=0.99)
    assert lower < truth < upper


@pytest.mark.parametrize("ages", [[0, 1, 5, 15, 25, 35, 45, 55, 65], [*GROUPS[:15], 85]], ids=len)
def test_wide_groups_below_the_open_one_serve_too(ages):
    counts, _ = stable()
    ages = np.array(ages)
    truth = LifeTable(SINGLE, counts[0] / counts[1]).ex[ages[-1]]
    grouped = np.add.reduceat(counts, ages, axis=-1)
    adjusted, plain = (
        chiang(ages, *grouped, Settings(open_interval=rule))[0].ex[-1]
        for rule in ("growth_adjusted", "constant_hazard")
    )
    assert plain == pytest.approx(np.divide(*grouped[::-1, -1]))
    assert abs(adjusted / truth - 1) < 2 * closing.error_at(ages)


@pytest.mark.parametrize("ages", [[0, 1, *range(5, 86, 10)], [0, 1, 15, 45, 65, 85]], ids=len)
def test_wide_closed_groups_give_nearly_the_e0_of_narrow_ones(ages):
    counts, _ = stable(growth=0.01)
    narrow = e0(counts, GROUPS[GROUPS <= 85])[0]
    error, by_midpoints = (
        abs(e0(counts, np.array(ages), ax_rule=rule)[0] - narrow)
        for rule in ("keyfitz_flieger", "midpoint")
    )
    assert error < by_midpoints / 2


def test_the_scale_of_the_counts_does_not_move_e0():
    counts, ages = stable()[0], GROUPS[GROUPS <= 75]
    assert e0(counts / counts[1].sum(), ages)[0] == pytest.approx(e0(counts, ages)[0])


def test_one_age_group_is_refused():
    with pytest.raises(lifemart.InputError, match="only age group is 65"):
        lifemart.life_table(pd.DataFrame({"age": ["65+"], "deaths": 420, "population": 10_000}))


@pytest.mark.parametrize("open_age", [65, 85])
def test_the_variance_of_e0_is_that_of_simulated_deaths_and_of_closing(open_age):
    ages = GROUPS[open_age >= GROUPS]
    deaths, people = np.add.reduceat(stable(size=30_000)[0], ages, axis=-1)
    drawn = np.random.default_rng(0).poisson(deaths, (20_000, len(ages))) * 1.0
    simulated = chiang(ages, drawn, np.broadcast_to(people, drawn.shape), Settings())[0].ex
    table, columns = chiang(ages, deaths, people, Settings())
    of_closing = closing.ex_errors(table, open_age, closing.error_at(ages))
    assert_allclose(columns["ex_var"] - of_closing**2, simulated.var(axis=0), rtol=0.08)


@given(st.floats(0.02, 0.5), st.sampled_from([50, 65, 85, 95]))
def test_a_models_closing_is_that_of_counts_and_can_be_undone(rate, open_age):
    ages = GROUPS[open_age >= GROUPS]
    deaths, people = np.add.reduceat(stable()[0], ages, axis=-1)
    deaths[-1] = rate * people[-1]
    rule, mx = closing.Closing(ages, people), (deaths / people)[:, None]
    mx[-1] = rule.closed(mx)
    assert mx[-1, 0] == pytest.approx(deaths[-1] / rule.of_counts(deaths)[0][-1])
    assert rule.reopened(mx)[0] == pytest.approx(rate)


@pytest.mark.xdist_group("sampler")
def test_every_method_closes_one_year_at_70_and_so_do_its_sums(tmp_path):
    ages, rng, frames = GROUPS[GROUPS <= 70], np.random.default_rng(0), []
    counts, truth = stable(growth=0.025, size=2e6)
    deaths, people = np.add.reduceat(counts, ages, axis=-1)
    for area, sex in [(area, sex) for area in ("A", "B", "C") for sex in "fm"]:
        cells = {"age": ages, "deaths": rng.poisson(deaths), "population": people.round()}
        frames.append(pd.DataFrame({"area": area, "year": 2000, "sex": sex} | cells))
    folder = write_cells(tmp_path, pd.concat(frames))
    settings = {"methods": ["direct", "usmdb", "topals"], "engine": "native", "draws": 200}
    adjusted, plain = (
        Warehouse(folder, **settings, open_interval=rule)
        for rule in ("growth_adjusted", "constant_hazard")
    )
    rows, before = (w["measures"].query("measure == 'e0'") for w in (adjusted, plain))
    assert rows.groupby(["method", "level"]).ngroups == 6
    assert (before["lower"] > truth + 0.5).all()
    assert ((rows["lower"] < truth) & (truth < rows["upper"])).all()
    assert_allclose(rows["estimate"], rows["estimate"].median(), atol=0.3)
    # Summing areas does not average the error of closing away.
    assert_allclose(
        rows["upper"] - rows["lower"], np.median(rows["upper"] - rows["lower"]), rtol=0.15
    )
    gaps = adjusted["contrasts"].query("measure == 'e0' and kind == 'pool'")
    assert_allclose(
        (gaps["upper"] - gaps["lower"]) / np.median(rows["upper"] - rows["lower"]), 0.7, atol=0.15
    )
    pd.testing.assert_frame_equal(
        plain["diag_predictive_summary"], adjusted["diag_predictive_summary"]
    )


@pytest.mark.realdata
def test_countries_that_did_not_set_the_rule_are_closed_within_its_errors(shared):
    scores = runpy.run_path(str(ROOT / "benchmarks/closing.py"))["scores"](shared)
    adjusted, plain = (
        scores[scores["rule"] == rule].set_index(["counts", "open_age"])
        for rule in ("growth_adjusted", "constant_hazard")
    )
    for country in ("United States", "Sweden", "England and Wales"):
        assert (
            adjusted.loc[country, "rms"] < pd.Series({85: 0.06, 80: 0.18, 75: 0.35, 65: 0.6})
        ).all()
    assert (adjusted.loc["all five", "holds"] > 0.85).all()
    assert (adjusted["rms"] < plain["rms"] + 0.005).all()


@pytest.mark.realdata
def test_the_adjusted_closure_matches_hmds_life_expectancy(shared, tmp_path):
    hmd = shared / "data/us_national_hmd"
    for name in ("Deaths_5x1.txt", "Exposures_5x1.txt"):
        (tmp_path / name).symlink_to(hmd / name)
    e0 = Warehouse(tmp_path, methods="direct", years=[1982, 2019], open_age=85)["life_expectancy"]
    for sex in "fm":
        published = pd.read_csv(hmd / f"{sex}ltper_5x1.txt", sep=r"\s+", skiprows=2).query(
            "Age == '0' and Year >= 1982"
        )
        error = np.abs(e0[e0["sex"] == sex]["e0"].to_numpy() - published["ex"]).mean()
        print(f"{sex}: mean absolute error {error:.3f}")
        assert error <= 0.06
