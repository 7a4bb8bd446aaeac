"""Simulated counts held against human mortality, in `lifemart.life_table` and at the input gate."""

import warnings

import numpy as np
import pandas as pd
import pytest
from folders import AGES, KEYS, LABELS, by_subgroup, cells, split, write, write_cells
from pipeline import Warehouse

import lifemart

SOUND = cells(["North", "South"], [2018, 2019], size=8000)
ONE = SOUND.query("area == 'South' and year == 2019 and sex == 'm'")
LAST = "area == 'South' and year == 2019 and sex == 'm' and age == 85"


def scaled(frame, where, **factors):
    chosen = frame.eval(where)
    return frame.assign(
        **{name: np.floor(frame[name] * np.where(chosen, by, 1)) for name, by in factors.items()}
    )


def findings(folder, frame=None, files=None, **settings):
    data = write(folder, **files) if files else write_cells(folder, frame)
    found = Warehouse(data, **settings)["diag_count_faults"]
    return [f"{row.check_name}: {row.message}" for row in found.itertuples()]


def quiet_table(frame):
    with warnings.catch_warnings(action="error", category=UserWarning):
        return lifemart.life_table(frame)


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (scaled(SOUND, "area == 'South'", population=10), "South, 2018-2019, sex f has far fewer"),
        (scaled(SOUND, "area == 'South'", deaths=0), "South, 2018-2019, sex m has far fewer"),
        (scaled(SOUND, LAST, deaths=0.1), r"South, 2019, sex m, age 85\+ has far fewer"),
        (scaled(SOUND, "age == 85", deaths=0.07), r"North, 2018-2019, sex f, age 85\+ has far f"),
        (SOUND.assign(population=SOUND["population"] / 1000), "far more deaths.*in thousands"),
        (SOUND.query("age != 80"), "the row for age 80 seems to be missing"),
        (SOUND.query("age != 1"), "the row for age 1 seems to be missing"),
    ],
    ids=["times 10", "zeros", "digit cut", "open group lost", "thousands", "no 80", "no 1"],
)
def test_a_build_and_life_table_refuse_the_same_faults(tmp_path, frame, words):
    with pytest.raises(lifemart.InputError, match=words):
        lifemart.life_table(frame)
    found = pd.Series(findings(tmp_path, files={"deaths": frame}))
    assert found.str.contains(f"^(?:human_mortality|complete_ages): deaths.csv.*{words}").any()


def test_a_last_row_that_was_cut_off_is_refused(tmp_path):
    deaths, population = split(SOUND)
    (found,) = findings(tmp_path / "a", files={"deaths": deaths[:-1], "population": population})
    assert found.startswith("human_mortality: deaths.csv: area South, 2019, sex m, age 85+ has")
    series = SOUND.query("area == 'South' and sex == 'm'")
    assert (
        "age 85 seems to be cut off" in findings(tmp_path / "b", files={"deaths": series[:-1]})[0]
    )
    with pytest.raises(lifemart.InputError, match="sex m, the row for age 85 seems to be cut off"):
        lifemart.life_table(SOUND[:-1])


def test_an_age_that_only_the_deaths_skip_is_refused(tmp_path):
    deaths, population = split(SOUND)
    files = {"deaths": deaths.query("age != 60"), "population": population}
    assert "deaths.csv: the row for age 60" in findings(tmp_path, files=files)[0]


@pytest.mark.parametrize(
    "starts",
    [
        [0, *range(10, 70, 5), 75],
        [0, 1, 5, 15, 45, 65, 75],
        [0, 1, *range(5, 80, 5), 85],
        [0, 15, 45, 65],
    ],
)
def test_groups_that_are_truly_wide_pass(tmp_path, starts):
    frame = SOUND.assign(age=np.take(starts, np.digitize(SOUND["age"], starts) - 1))
    frame = frame.groupby(KEYS, as_index=False).sum()
    assert findings(tmp_path, frame) == []
    assert len(quiet_table(frame)) == len(frame)


def test_a_label_settles_how_wide_a_group_is():
    frame = ONE.query("age != 80")
    assert len(quiet_table(frame.assign(age=frame["age"].replace({75: "75-84"})))) == len(frame)


def test_a_tiny_area_may_have_a_year_with_no_deaths_but_not_twenty():
    village = cells(["village"], range(2000, 2020), size=60).assign(deaths=0)
    assert len(quiet_table(village.query("year == 2000")))
    with pytest.raises(lifemart.InputError, match="village, 2000-2019"):
        lifemart.life_table(village)


def test_tiny_areas_are_judged_together_too():
    villages = cells([f"v{i}" for i in range(20)], [2000], size=60).assign(deaths=0)
    with pytest.raises(lifemart.InputError, match="The frame as a whole, 2000 has far fewer"):
        lifemart.life_table(villages)


def test_a_group_does_not_hide_an_area_with_no_deaths(tmp_path):
    files = {
        "deaths": scaled(SOUND, "area == 'South'", deaths=0),
        "groups": "area,group\nNorth,G\nSouth,G",
    }
    assert "area South" in findings(tmp_path, files=files)[0]


def test_a_subgroup_is_judged_with_its_correction(tmp_path):
    frame = by_subgroup(risks={"b": 0.1})
    assert "Area 09901 | b" in findings(tmp_path, frame, subgroups="subgroup")[0]
    write(tmp_path, corrections="subgroup,ratio\nb,5")
    corrected = findings(tmp_path, frame, subgroups="subgroup")
    assert not any(found.startswith("human_mortality") for found in corrected)


def test_hidden_counts_and_deaths_of_unknown_age_get_the_benefit_of_the_doubt(tmp_path):
    deaths, population = split(cells(["North", "South"], range(2000, 2020), size=150))
    hidden = deaths.assign(deaths="Suppressed")
    assert findings(tmp_path / "a", files={"deaths": hidden, "population": population}) == []
    deaths = deaths.assign(age=deaths["age"].where(deaths["area"] == "North", "UNK"))
    deaths = deaths.groupby(KEYS, as_index=False, sort=False).sum()
    assert findings(tmp_path / "b", files={"deaths": deaths, "population": population}) == []


def test_a_famine_is_doubted_and_not_refused():
    famine = ONE.assign(deaths=ONE["deaths"] + 0.3 * ONE["population"])
    with pytest.warns(UserWarning, match="has more deaths than the highest rates"):
        assert lifemart.life_table(famine)["ex"].iloc[0] < 5


@pytest.mark.parametrize(
    ("where", "factor", "words"),
    [
        ("sex == 'f'", 1.5, "lower death rates for men"),
        ("age == 85", 0.6, r"age 85\+ has a death rate that is too low"),
        ("age == 70", 0.15, "has fewer deaths than the lowest"),
    ],
)
def test_possible_but_doubtful_counts_get_a_warning(where, factor, words):
    with pytest.warns(UserWarning, match=words):
        lifemart.life_table(scaled(cells(size=50_000), where, deaths=factor))


def test_a_table_that_starts_above_zero_is_judged():
    assert len(quiet_table(ONE.query("age >= 65"))) == 5
    with pytest.raises(lifemart.InputError, match="far fewer"):
        lifemart.life_table(scaled(ONE, "age > 0", population=10).query("age >= 65"))


def test_a_reason_lets_the_counts_through_and_is_recorded(tmp_path):
    frame = scaled(SOUND, LAST, deaths=0.1)
    with pytest.warns(UserWarning, match="far fewer"):
        assert len(lifemart.life_table(frame, accept_implausible="monks")) == len(frame)
    warehouse = Warehouse(
        write_cells(tmp_path, frame), accept_implausible="monks", methods="direct"
    )
    warehouse.build("report")
    assert "by accept_implausible: monks" in warehouse.failed("warning")["human_mortality"]
    assert "monks" in (warehouse.out / ".draft/report/index.html").read_text()


def planted(rng, sound):
    """One of the faults, in the last table or in all."""
    last, age = "year == 2019 and sex == 'm'", rng.choice(AGES[1:-1])
    return [
        lambda: scaled(sound, last, population=10),
        lambda: scaled(sound, last, deaths=0),
        lambda: scaled(sound, f"{last} and age == 85", deaths=0.1),
        lambda: sound[:-1],
        lambda: scaled(sound, "age == 85", deaths=rng.uniform(0, 0.1)),
        lambda: sound[sound["age"] != age],
    ][rng.integers(6)]()


@pytest.mark.parametrize("seed", range(60))
def test_a_planted_fault_gives_a_refusal_or_the_right_life_expectancy(seed):
    rng = np.random.default_rng(seed)
    sound = cells(["a"], [2018, 2019], size=10 ** rng.uniform(3.7, 6), seed=seed)
    sound["deaths"] = np.round(sound["deaths"] * rng.uniform(0.8, 1.6))
    right = quiet_table(sound.assign(age=sound["age"].map(LABELS).replace("< 1 year", "<1")))
    try:
        tables = lifemart.life_table(planted(rng, sound))
    except lifemart.InputError:
        return
    e0, right_e0 = (table.query("age == 0")["ex"].to_numpy() for table in (tables, right))
    assert e0 == pytest.approx(right_e0, abs=0.1)
