"""Subgroups, from every kind of file that has them."""

import gzip
import shutil

import numpy as np
import pandas as pd
import pytest
from folders import KEYS, LABELS, by_subgroup, errors, record, split, write, write_cells
from pipeline import Warehouse

CELLS = by_subgroup()
BY = ["subgroup", *KEYS]
RACES = {"WA": 1, "BA": 2, "IA": 3, "AA": 5, "NA": 11, "TOM": 20}


def prepared(warehouse):
    assert warehouse.failed("error") == {}
    rows = warehouse["int_subgroup_cells"]
    rows["area"] = rows["series"].str.split(" | ", regex=False).str[0]
    return rows.sort_values(BY, ignore_index=True)[[*BY, "deaths", "population"]]


def assert_holds(warehouse, expected):
    expected = expected.sort_values(BY, ignore_index=True)[[*BY, "deaths", "population"]]
    pd.testing.assert_frame_equal(prepared(warehouse), expected, check_dtype=False)


def summed(frame, **labels):
    return frame.groupby(KEYS, as_index=False)[["deaths", "population"]].sum().assign(**labels)


def test_several_columns_are_kept_apart_and_other_strata_are_summed(tmp_path):
    frame = pd.concat(CELLS.assign(School=s, ethnicity=e) for s in ("low", "high") for e in "xy")
    warehouse = Warehouse(write_cells(tmp_path, frame), subgroups=["school", "subgroup"])
    frame["subgroup"] = frame["School"] + " / " + frame["subgroup"]
    assert_holds(warehouse, frame.groupby(BY, as_index=False)[["deaths", "population"]].sum())
    assert warehouse["int_cells"]["deaths"].sum() == frame["deaths"].sum()


def test_a_wide_table_of_an_office_meets_a_column_of_another_name(tmp_path):
    deaths, people = split(CELLS)
    wide = people.assign(age=people["age"].map(LABELS)).rename(columns={"subgroup": "Bildung"})
    wide = wide.pivot(index=["area", "Bildung", "sex", "age"], columns="year", values="population")
    write(tmp_path, deaths=deaths, population="Population at mid-year\n" + wide.to_csv())
    assert (
        'needs "subgroup"'
        in errors(Warehouse(tmp_path, subgroups="subgroup", columns={"Bildung": "stratum"}))[0]
    )
    assert_holds(Warehouse(tmp_path, subgroups="subgroup", columns={"Bildung": "subgroup"}), CELLS)


@pytest.mark.parametrize("listed", ["abc", "ab"])
def test_what_a_total_adds_to_the_subgroups_is_one_more(tmp_path, listed):
    frame = by_subgroup({"a": 9000, "b": 5000, "c": 3000})
    given = pd.concat(
        [frame[frame["subgroup"].isin(list(listed))], summed(frame, subgroup="Total")]
    )
    expected = frame if "c" in listed else frame.replace({"subgroup": {"c": "rest"}})
    assert_holds(Warehouse(write(tmp_path, deaths=given), subgroups="subgroup"), expected)


def test_subgroups_that_overlap_are_refused(tmp_path):
    given = pd.concat(
        [CELLS, CELLS.query("subgroup == 'b'").assign(subgroup="c"), summed(CELLS, subgroup="All")]
    )
    warehouse = Warehouse(write(tmp_path, deaths=given), subgroups="subgroup")
    assert "some people are in two" in errors(warehouse)[0]


def test_wonder_exports_of_one_group_each_are_named_by_their_notes(tmp_path):
    limits = {
        "a": ["Hispanic Origin: Not Hispanic or Latino", "Race: White"],
        "b": ["Hispanic Origin: Hispanic or Latino"],
    }
    for name, own in CELLS.groupby("subgroup"):
        rows = (
            own.drop(columns="subgroup")
            .assign(Notes="")
            .iloc[:, ::-1]
            .to_csv(index=False, sep="\t")
        )
        notes = ["---", "Query Parameters:", *limits[name], "Show Suppressed: True", "---"]
        write(tmp_path, **{f"deaths_{name}__txt": rows + "\n".join(notes)})
    expected = CELLS.replace({"subgroup": {"a": "nh_white", "b": "hispanic"}})
    assert_holds(Warehouse(tmp_path, subgroups="race_origin"), expected)


@pytest.mark.parametrize("layout", ["seer", "bridged"])
def test_fixed_width_codes_meet_the_words_of_a_table(tmp_path, layout):
    frame = by_subgroup(
        {"White, non-Hispanic": 9000, "Non-Hispanic Black": 5000, "Hispanic": 4000}, years=(1995,)
    )
    lines, codes = (
        [],
        {"White, non-Hispanic": (1, 0), "Non-Hispanic Black": (2, 0), "Hispanic": (4, 1)},
    )
    for row in frame.itertuples():
        (race, origin), age, sex = (
            codes[row.subgroup],
            list(LABELS).index(row.age),
            "mf".index(row.sex) + 1,
        )
        middle = f"CT{row.area}99{race}{origin}{sex}{age:02}"
        if layout == "bridged":
            middle = f"{row.area}{age:02}{2 * race - 2 + sex}{origin + 1}"
        lines.append(f"1995{middle}{row.population:08}\n")
    deaths = split(frame)[0].rename(columns={"subgroup": "Race/ethnicity"})
    write(tmp_path, deaths=deaths, pop__txt="".join(lines))
    labels = dict(zip(codes, ["nh_white", "nh_black", "hispanic"], strict=True))
    assert_holds(Warehouse(tmp_path, subgroups="race_origin"), frame.replace({"subgroup": labels}))


@pytest.mark.realdata
def test_a_real_wonder_export_is_read_by_race(tmp_path, shared):
    shutil.copy(
        shared / "formats/wonder/cmf1979_1998_us_age_gender_race.txt", tmp_path / "deaths.txt"
    )
    by_race, whole = Warehouse(tmp_path, subgroups="race"), Warehouse(tmp_path)["int_cells"]
    rows = prepared(by_race)
    assert set(rows["subgroup"]) == {"white", "black", "other"}
    for name in ("deaths", "population"):
        assert rows[name].sum() == pytest.approx(whole[name].sum(), abs=0.01)


def simulated_records(census, year, rng):
    """Deaths for a real file's people, written from the documented positions."""
    lines, dead = [], []
    for row in census.query(f"YEAR == {year - 2007} and AGEGRP > 0").to_dict("records"):
        age = 5 * row["AGEGRP"] - 3
        for origin in ("NH", "H"):
            for race, code in RACES.items():
                for sex in ("MALE", "FEMALE"):
                    people = row[f"{origin}{race}_{sex}"]
                    for _ in range(rng.binomial(people, 4e-4 + 3e-5 * np.exp(0.097 * age))):
                        stated = "100" if origin == "NH" else "210"
                        stated = "998" if rng.random() < 0.01 else stated
                        place = {"p29": "CA", "p35": f"{row['COUNTY']:03}", "p65": "03"}
                        person = {"p69": f"{sex[0]}1{age:03}", "p484": stated, "p489": f"{code:02}"}
                        lines.append(
                            record(490, p20="1", p102=str(year), p445="01", **place, **person)
                        )
                        dead.append((stated, race))
    return "".join(lines), pd.DataFrame(dead, columns=["origin", "race"])


@pytest.mark.realdata
def test_every_simulated_record_beside_a_real_census_file_is_accounted_for(tmp_path, shared):
    census = pd.read_csv(shared / "formats/census/cc-est2019-alldata-06.csv.gz", encoding="latin-1")
    census, rng = census[census["COUNTY"].isin([3, 23, 25, 27])], np.random.default_rng(0)
    (tmp_path / "cc-est2019-alldata-06.csv.gz").write_bytes(
        gzip.compress(census.to_csv(index=False).encode())
    )
    text, dead = simulated_records(census, 2018, rng)
    write(tmp_path, mort2018__dat=text, SIMULATED__txt="The records are simulated.")
    warehouse = Warehouse(tmp_path, subgroups="race_origin", methods=["direct"], min_population=0)
    rows = warehouse["subgroup_counts"]
    assert rows["deaths"].sum() == pytest.approx(len(dead))
    assert rows["deaths_of_unknown_subgroup"].sum() == pytest.approx(
        (dead["origin"] == "998").sum()
    )
    known = (rows["deaths"] - rows["deaths_of_unknown_subgroup"]).groupby(rows["subgroup"]).sum()
    assert known["hispanic"] == pytest.approx((dead["origin"] == "210").sum())
    assert known["nh_multiracial"] == pytest.approx(
        len(dead.query("origin == '100' and race == 'TOM'"))
    )
    assert rows["population"].sum() == pytest.approx(
        census.query("YEAR == 11 and AGEGRP == 0")["TOT_POP"].sum()
    )
    assert warehouse.test_failures("every_resident_death_is_accounted_for").empty

    write(tmp_path, mort2017__dat=simulated_records(census, 2017, rng)[0])
    refused = Warehouse(tmp_path, subgroups="race").failed("error")
    assert "mort2017.dat has deaths by bridged race in 2017" in refused["same_race_scheme"]


@pytest.mark.parametrize(
    ("year", "race", "origin", "expected"),
    [
        (1985, "00", "", "asian_pacific"),
        (1985, "07", "", "unknown"),
        (1990, "07", "", "asian_pacific"),
        (1995, "03", "00", "nh_american_indian"),
        (1995, "02", "02", "hispanic"),
        (1995, "01", "99", "unknown"),
    ],
)
def test_the_codes_of_older_records_are_read(tmp_path, year, race, origin, expected):
    line = record(
        p1=str(year)[2:],
        p20="1",
        p55="0315",
        p59="2",
        p60=race,
        p64="070",
        p80=origin,
        p124="09901",
    )
    write(
        tmp_path,
        mort__dat=line,
        population=split(CELLS)[1].rename(columns={"subgroup": "raceorigin" if origin else "race"}),
    )
    warehouse = Warehouse(tmp_path, subgroups="race_origin" if origin else "race")
    assert list(warehouse["stg_death_records"]["subgroup"]) == [expected]


@pytest.mark.parametrize("total", ["Total", "All races"])
@pytest.mark.parametrize("by_race", [False, True])
def test_hispanics_of_all_races_count_once(tmp_path, total, by_race):
    frame = by_subgroup({"nh_white": 9000, "nh_black": 5000, "hispanic": 3000})
    race = frame["subgroup"].map({"nh_white": "White", "nh_black": "Black", "hispanic": total})
    origin = np.where(race == total, "Hispanic", "Not Hispanic")
    given = frame.assign(race=race, origin=origin).drop(columns="subgroup")
    if by_race:
        given = pd.concat([given, given[race == total].assign(race="White")])
    assert_holds(Warehouse(write(tmp_path, deaths=given), subgroups="race_origin"), frame)


def test_a_subtotal_without_its_parts_is_refused(tmp_path):
    frame = CELLS.assign(school=CELLS["subgroup"].map({"a": "low", "b": "Total"}))
    warehouse = Warehouse(write(tmp_path, deaths=frame), subgroups=["subgroup", "school"])
    assert '"b" is given only as a total' in errors(warehouse)[0]


def test_the_rest_of_a_total_in_thousands_keeps_its_decimals(tmp_path):
    frame = by_subgroup({"a": 9000, "b": 5000, "rest": 700})
    deaths, people = split(
        pd.concat([frame.query("subgroup != 'rest'"), summed(frame, subgroup="All persons")])
    )
    write(tmp_path, deaths=deaths, population=people.eval("population = population / 1000"))
    rules = {"population.csv": {"scale": 1000}}
    assert_holds(Warehouse(tmp_path, subgroups="subgroup", files=rules, decimal_mark="."), frame)
