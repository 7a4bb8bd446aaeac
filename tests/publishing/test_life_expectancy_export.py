"""The export of e0 alone is right, and gives no small count away. Counts are simulated."""

import itertools

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from folders import cells, split, write_cells
from pipeline import Warehouse

from lifemart.publishing import exports, stand_ins, workbook
from lifemart.settings import Settings

E0 = ["e0", "e0_lower", "e0_upper"]
NAME = "life_expectancy_at_birth"


def exported(folder, **settings):
    """The CSV file, beside the warehouse's own values."""
    warehouse = Warehouse(folder, **{"methods": "direct"} | settings)
    warehouse.build("exports")
    shown = pd.read_csv(warehouse.out / f".draft/exports/{NAME}.csv", dtype={"area": str})
    keys = ["method", "area", "year", "sex"]
    true = warehouse["life_expectancy"][keys + E0]
    return warehouse, shown.merge(true, on=keys, suffixes=("", "_true"), validate="1:1")


def large(size, **more):
    """One area and year, in which no count is small."""
    frame = cells(["north"], [2000], size=size, **more)
    return frame.assign(deaths=frame["deaths"].clip(lower=10))


def every_possibility(frame, hidden):
    """What a reader who knows all else would compute: the figures for each guess at the counts."""
    guesses = np.array(list(itertools.product(range(10), repeat=len(hidden))))
    deaths = np.tile(frame["deaths"].to_numpy(), (len(guesses), 1))
    for (sex, age), values in zip(hidden, guesses.T, strict=True):
        deaths[:, (frame["sex"] == sex) & (frame["age"] == age)] = values[:, None]
    rows = pd.concat([frame] * len(guesses)).assign(
        area=np.repeat([f"{i:05}" for i in range(len(guesses))], len(frame)),
        deaths=deaths.ravel(),
        deaths_of_unknown_age=0,
        pool="all",
        age_groups=None,
    )
    shown = stand_ins.life_expectancies([rows], Settings()).to_pandas()
    true = stand_ins.fit_pool(stand_ins.Cells.from_frame(rows), Settings()).life_tables
    true = true.query("age == 0")[["ex", "ex_lower", "ex_upper"]]
    return pd.DataFrame(guesses), *(
        figures.to_numpy().reshape(len(guesses), 9) for figures in (shown[E0], true)
    )


def fewest_candidates(guesses, figures):
    """The fewest values that any count is left with, once the figures are known."""
    return guesses.groupby([row.tobytes() for row in figures]).nunique().min(axis=None)


@pytest.mark.parametrize(
    "hidden",
    [
        [("f", 5)],
        [("f", 5), ("m", 5)],
        [("f", 1), ("f", 5), ("f", 10)],
        [("f", 1), ("f", 40), ("m", 10)],
    ],
)
def test_a_reader_who_tries_every_count_can_rule_out_none(hidden):
    guesses, shown, true = every_possibility(large(70_000), hidden)
    assert fewest_candidates(guesses, shown) == 10
    assert abs(shown - true)[:, ::3].max() <= 0.05
    assert abs(shown - true).max() <= 0.07


def test_rounding_alone_would_give_a_count_away():
    areas = (every_possibility(large(70_000, seed=seed), [("f", 5)]) for seed in range(10))
    assert any(fewest_candidates(guesses, true.round(1)) == 1 for guesses, _, true in areas)


def test_a_large_area_gets_its_e0_and_a_small_one_does_not(tmp_path):
    frame = pd.concat(
        [large(200_000).assign(area=area) for area in ("whole", "large")]
        + [cells(["small"], [2000], size=3000)]
    )
    frame.loc[frame.eval("area == 'large' and sex == 'f' and age == 5"), "deaths"] = 2
    areas = "area,name\nlarge,Northland\n"
    _, shown = exported(write_cells(tmp_path, frame, areas=areas))
    notes = shown.fillna({"note": ""}).groupby("area")["note"].agg(list).to_dict()
    assert notes == {
        "large": ["approximate", "approximate", ""],
        "small": ["withheld"] * 3,
        "whole": [""] * 3,
    }
    assert shown.loc[0, ["area_name", "interval"]].tolist() == ["Northland", 0.95]
    assert shown.query("area == 'small'")[E0].isna().all(axis=None)
    for column in E0:
        gap = (shown[column] - shown[f"{column}_true"].round(1)).abs()
        assert gap.max() < 0.11
        assert gap[shown["note"].isna()].max() < 1e-9


def test_a_few_deaths_of_unknown_age_are_hidden_like_any_small_count(tmp_path):
    years = range(2000, 2009)
    frame = pd.concat(large(200_000).assign(year=year) for year in years)
    unknown = frame.query("sex == 'f' and age == 0").assign(age="UNK", deaths=range(1, 10))
    deaths = split(pd.concat([frame, unknown]))[0]
    warehouse, shown = exported(write_cells(tmp_path, frame, deaths=deaths))
    assert set(shown.query("sex != 'm'")["note"]) == {"approximate"}
    assert (warehouse["stand_in_e0"].groupby("sex")[E0].std() < 1e-6).all(axis=None)


def test_a_total_is_withheld_where_e0_tells_of_the_same_small_counts(tmp_path):
    frame = pd.concat(large(200_000).assign(year=year) for year in range(2000, 2003))
    frame.loc[frame.eval("year == 2001 and sex == 'f' and 0 < age < 20"), "deaths"] = 5
    warehouse, shown = exported(
        write_cells(tmp_path, frame), methods=["usmdb", "direct"], warmup=50, draws=20
    )
    totals = warehouse["public_state_totals"].query("sex == 'f'").sort_values("year")
    assert totals["deaths"].notna().tolist() == [True, False, True]
    assert shown.groupby("method")["e0"].count().to_dict() == {"direct": 9, "usmdb": 9}


def test_the_workbook_holds_the_same_values_and_no_formula(tmp_path):
    frame = cells(["=1+1", "007", "<r>&</r>"], [2000])
    warehouse, shown = exported(write_cells(tmp_path, frame), disclosure_threshold=0)
    book = openpyxl.load_workbook(warehouse.out / f".draft/exports/{NAME}.xlsx")
    assert book.sheetnames == ["direct", "about"]
    assert {(cell.value, cell.data_type) for cell in book["direct"]["B"][1:]} == {
        (text, "s") for text in ("=1+1", "007", "<r>&</r>")
    }
    text = pd.read_csv(warehouse.out / f".draft/exports/{NAME}.csv")
    assert [cell.value for cell in book["direct"]["G"][1:]] == text["e0"].tolist()
    assert "'=1+1" in set(text["area"])
    assert shown["e0"].notna().all()
    assert all(map(exports.is_export, warehouse["exports"]["file"].str.split("/").str[-1]))


def test_a_long_table_goes_on_over_more_sheets_in_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 2)
    for name in "ab":
        workbook.write_workbook({"t": pa.table({"n": range(5)})}, ["x"], tmp_path / f"{name}.xlsx")
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").properties.modified.year == 1980
    sheets = pd.read_excel(tmp_path / "a.xlsx", sheet_name=["t", "t 2", "t 3"], engine="calamine")
    assert pd.concat(sheets)["n"].tolist() == list(range(5))


@pytest.mark.realdata
def test_a_nation_by_single_ages_gets_every_e0(shared, tmp_path):
    for name in ("GBR_NP.Deaths_1x1.txt", "GBR_NP.Exposures_1x1.txt"):
        (tmp_path / name).symlink_to(shared / "formats/hmd" / name)
    warehouse, shown = exported(tmp_path)
    assert warehouse["public_life_tables"].query("age == 0")["ex"].isna().mean() > 0.9
    for column in E0:
        assert ((shown[column] - shown[f"{column}_true"]).abs() < 0.06).all()
