"""Nothing that is published shows a small count, or lets one be worked out."""

import numpy as np
import pandas as pd
import pytest
from folders import KEYS, cells, split, write_cells
from pipeline import Warehouse

FIGURES = ["mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex"]


def published(folder, **settings):
    warehouse = Warehouse(folder, methods="direct", **settings)
    warehouse.build("exports")
    files = sorted((warehouse.out / ".draft/exports/direct").glob("*.csv"))
    return pd.concat(pd.read_csv(file, dtype={"fips": str}) for file in files)


def test_the_exports_are_the_same_whatever_the_small_counts_are(tmp_path):
    frame = cells()
    small = frame["deaths"] < 10
    other = frame.assign(deaths=frame["deaths"].mask(small, (frame["deaths"] + 3) % 10))
    one, two = (
        published(write_cells(tmp_path / name, f)) for name, f in [("a", frame), ("b", other)]
    )
    pd.testing.assert_frame_equal(one, two)
    shown = one.rename(columns={"fips": "area"}).merge(frame, on=KEYS)
    assert shown["mx"].notna().tolist() == (shown["deaths"] >= 10).tolist()
    assert shown.query("age >= 50")["ex"].notna().all()
    assert shown[shown["mx"].isna()].filter(regex="^var_|_CI_").isna().all(axis=None)


def test_the_threshold_is_a_setting(tmp_path):
    frame = cells()
    folder = write_cells(tmp_path, frame)
    assert published(folder, disclosure_threshold=0)[FIGURES].notna().all(axis=None)
    shown = published(folder, disclosure_threshold=50).query("sex != 'b'")
    assert shown["mx"].count() == (frame["deaths"] >= 50).sum()


@pytest.mark.parametrize(
    ("unknown", "size", "is_shown"), [(3, 2e6, False), (30, 2e6, True), (30, 2e4, False)]
)
def test_spread_deaths_give_away_neither_their_number_nor_the_hidden_sum(
    tmp_path, unknown, size, is_shown
):
    frame = cells(["09901"], [2000], size=size)
    deaths = pd.concat([split(frame)[0], split(frame)[0].head(1).assign(age="UNK", deaths=unknown)])
    shown = published(write_cells(tmp_path, frame, deaths=deaths)).groupby("sex")["mx"].count()
    assert (shown["f"] > 0) == (shown["b"] > 0) == is_shown
    assert shown["m"] > 0


def test_deaths_that_came_spread_and_infants_made_from_births_are_withheld(tmp_path):
    frame = cells(["09901"], [2000], size=2e6)
    spread = split(frame)[0].eval("deaths = deaths * (1 + (sex == 'f') * 3 / 99991)")
    unsplit = frame.replace({"age": {1: 0}}).groupby(KEYS, as_index=False)[["population"]].sum()
    births = "area,year,births\n09901,2000,800000\n"
    shown = published(
        write_cells(tmp_path, frame, deaths=spread, population=unsplit, births=births)
    )
    assert shown.query("sex != 'm'")["mx"].isna().all()
    assert shown.query("sex == 'm'")["mx"].isna().tolist() == [True] * 2 + [False] * 17


def test_one_fraction_withholds_nothing(tmp_path):
    frame = cells(["09901"], [2000], size=2e6).eval("deaths = deaths + 0.01 * (age == 85)")
    assert published(write_cells(tmp_path, frame))["mx"].notna().all()


def test_a_state_total_is_withheld_where_it_would_give_away_the_hidden_cells(tmp_path):
    frame = cells(["09901"], range(2000, 2004), size=2e6)
    for year, hidden in {2001: [4], 2002: [9, 9], 2003: [7, 6]}.items():
        frame.loc[
            frame.index[frame.eval(f"year == {year} and sex == 'f'")][2 : 2 + len(hidden)], "deaths"
        ] = hidden
    warehouse = Warehouse(
        write_cells(tmp_path, frame), warmup=50, draws=20, accept_implausible="a test"
    )
    totals = warehouse["public_state_totals"].query("sex == 'f'").sort_values("year")
    assert totals["deaths"].notna().tolist() == [True, False, False, True]
    assert warehouse["public_predictive_examples"]["deaths"].min() >= 10


def test_the_report_gives_neither_counts_nor_their_places_in_its_checks(tmp_path):
    frame = cells()
    frame.loc[frame.index[5], ["deaths", "population"]] = [7, 3]
    unknown = frame.head(1).assign(age="UNK", deaths=7)
    folder = write_cells(tmp_path, frame, deaths=split(pd.concat([frame, unknown]))[0])
    warehouse = Warehouse(folder, methods="direct")
    warehouse.build("report")
    page = (warehouse.out / ".draft/report/index.html").read_text()
    assert "age 20-24" in warehouse.failed()["deaths_above_population"]
    assert "age 20-24" not in page
    assert "too few to say more" in page
    assert np.isnan(warehouse["public_unknown_ages"]["median_share"].item())

    unreadable = split(frame)[0].astype({"deaths": str}).replace({"deaths": {"7": "7 people"}})
    stopped = Warehouse(write_cells(tmp_path, frame, deaths=unreadable))
    stopped.build("input_report")
    assert "7 people" in stopped.failed()["readable_files"]
    assert "7 people" not in (stopped.out / "report/index.html").read_text()
