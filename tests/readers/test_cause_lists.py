"""Each group of a built-in list holds what its name says."""

import pandas as pd
import pytest
from folders import KEYS, cells, split, write
from pipeline import Warehouse
from test_causes import totals

CELLS = cells()
OVERDOSES = ["X40", "X44", "X60", "X64", "X85", "Y10", "Y14"]
OTHERS = ["X45", "X65", "X86", "Y15"]
BY_INTENT = {"accidents": 3, "suicide": 3, "homicide": 2, "other": 3}


def each_once(labels, rows=CELLS):
    return pd.concat(rows[KEYS].assign(cause=label, deaths=1) for label in labels)


def groups(folder, rows, causes="short", **files):
    """Each group's deaths in a cell, where the rows are all the deaths that there are."""
    every = rows.groupby(KEYS, as_index=False)["deaths"].sum()
    write(folder, deaths=every, deaths_by_cause=rows, population=split(CELLS)[1], **files)
    warehouse = Warehouse(folder, causes=causes)
    assert warehouse["diag_cause_faults"].empty
    found = warehouse["int_cause_cells"].groupby("cause")["deaths_upper"].sum()
    return (found / len(CELLS)).to_dict()


@pytest.mark.parametrize(
    "codes",
    [
        [*OVERDOSES, *OTHERS],
        ["8500", "8589", "9500", "9505", "9620", "9800", "9805", "8600", "9506", "9621", "9806"],
    ],
    ids=["ICD-10", "ICD-9"],
)
def test_overdoses_are_of_every_intent_and_the_other_groups_say_what_they_lack(tmp_path, codes):
    left = ["non_drug_accidents", "non_drug_suicide", "non_drug_homicide", "other"]
    assert groups(tmp_path, each_once(codes)) == {"drug_overdose": 7} | dict.fromkeys(left, 1)


def test_the_113_causes_give_whole_intents_and_no_overdoses(tmp_path):
    codes = [f"GR113-{number}" for number in (118, 122, 125, 126, 128, 129, 133)]
    expected = {"accidents": 2, "suicide": 2, "homicide": 2, "other": 1}
    assert groups(tmp_path, each_once(codes)) == expected


def test_a_group_means_the_same_in_every_year(tmp_path):
    is_first = CELLS["year"] == CELLS["year"].min()
    rows = [each_once(["X60-X84", "X40-X49"], CELLS[is_first])]
    rows.append(each_once(["X64", "X42"], CELLS[~is_first]))
    assert groups(tmp_path, pd.concat(rows)) == {"accidents": 1, "suicide": 1}


def test_a_subtotal_does_not_hide_the_overdoses_that_are_given_beside_it(tmp_path):
    rows = each_once(["X60-X64", "X65-X84"])
    subtotal = each_once(["Suicide (X60-X84)"]).assign(deaths=2)
    write(tmp_path, deaths=CELLS.assign(deaths=2), deaths_by_cause=pd.concat([rows, subtotal]))
    found = Warehouse(tmp_path, causes="short")["int_cause_cells"]["cause"].dropna()
    assert set(found) == {"drug_overdose", "non_drug_suicide"}


def test_a_users_group_that_takes_some_overdoses_leaves_none_to_pass_for_all(tmp_path):
    own = "cause,group\nX60-X84,suicide\n"
    assert groups(tmp_path, each_once([*OVERDOSES, *OTHERS]), cause_groups=own) == BY_INTENT


@pytest.mark.parametrize(("causes", "name"), [("short", "covid_19"), ("nchs_113", "COVID-19")])
def test_covid_that_no_test_confirmed_is_covid(tmp_path, causes, name):
    assert groups(tmp_path, each_once(["U07.1", "U07.2"]), causes) == {name: 2}


@pytest.mark.realdata
def test_the_overdoses_of_1999_are_nchss(tmp_path, shared):
    deaths = pd.read_csv(shared / "data/us_icd_codes/deaths.csv")
    people = deaths[KEYS].drop_duplicates().assign(population=10_000_000)
    people = people[pd.to_numeric(people["age"], errors="coerce").notna()]
    warehouse = Warehouse(write(tmp_path, deaths=deaths, population=people), causes="short")
    # The file has no ages, so it gives counts but no table.
    found = totals(warehouse, ["complete_ages"])
    print(found)
    # NCHS counts only residents.
    assert found["drug_overdose"] == pytest.approx(16_849, rel=0.005)
