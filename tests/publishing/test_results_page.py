"""The page of results, in a real browser with no network."""

import re

import pandas as pd
import pytest
from folders import by_cause, by_subgroup, cells, write, write_cells
from maps import squares
from pipeline import Warehouse
from test_report import AWKWARD, browse, pytestmark  # noqa: F401

CODES = ["A1", "A2", "A3", "A4", "A5", "A6"]


def built(folder, size, **settings):
    frame = cells(CODES, range(2000, 2005), size=size)
    frame.loc[frame.eval("area == 'A2' and 45 <= age < 65"), "deaths"] *= 2
    write_cells(
        folder,
        frame.query("area != 'A6' or year > 2000"),
        regions="area,region\nA1,West\nA4,West\nA2,East\nA3,East\n",
        areas=pd.DataFrame({"area": ["A2", "A3"], "name": ["Lowtown", AWKWARD]}),
        map__geojson=squares(CODES),
    )
    warehouse = Warehouse(folder, periods=[[2000, 2004]], accept_unconverged="a test", **settings)
    warehouse.build("results_page")
    return warehouse, warehouse.out / ".draft/results/results.html"


def test_a_reader_picks_a_place_and_gets_its_answers_on_one_sheet(tmp_path, browse):  # noqa: F811
    warehouse, path = built(tmp_path, 60_000, draws=100, disclosure_threshold=0)
    page = browse(path)
    page.select_option("#place", label="Lowtown (A2)")
    page.select_option("#sex", "m")
    text = page.inner_text("#sentences")
    own = "method == 'usmdb' and area == 'A2' and sex == 'm' and measure == 'e0'"
    e0 = warehouse["measures"].query(f"{own} and year == 2004").iloc[0]
    gap = warehouse["contrasts"].query(f"{own} and kind == 'pool'").iloc[0]
    assert f"in 2004 was {e0.estimate:.1f} years ({e0.lower:.1f} to {e0.upper:.1f})" in text
    assert f"{-gap.difference:.1f} years ({-gap.upper:.1f} to {-gap.lower:.1f}) lower than" in text
    assert "ranks 6th of 6 areas" in text
    assert "higher death rates at ages 45 to 64" in text
    assert "Over 2000" in text
    assert "In 2000, the figure for all areas together leaves out" in text
    assert page.locator("#figures svg").count() == 4
    assert page.locator("#measures tr").count() == 7
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 1

    page.locator("svg.map path[data-area]").first.click()
    assert page.inner_text("h1") == f"Life expectancy: {AWKWARD}"
    page.select_option("#place", label="West")
    assert "of 2 regions" in page.inner_text("#sentences")
    assert page.locator("svg.map path[fill=none]").count() == 2
    for place in range(page.locator("#place option").count()):
        page.select_option("#place", index=place)
        assert not re.search("NaN|undefined|null", page.inner_text("body"))

    page.set_viewport_size({"width": 360, "height": 700})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("size", [300, 20_000])
def test_a_direct_figure_that_rests_on_a_small_count_is_said_to_be_withheld(tmp_path, browse, size):  # noqa: F811
    _warehouse, path = built(tmp_path, size, methods="direct", min_population=0)
    page = browse(path)
    assert "withheld" in page.inner_text("#sentences")
    assert page.locator("#figures svg").count() == 0


def test_a_reader_sees_the_gaps_between_subgroups_and_picks_one(tmp_path, browse):  # noqa: F811
    frame = by_subgroup(dict.fromkeys("123", 30_000), {"1": 1.5}, areas=CODES[:3])
    write_cells(
        tmp_path, frame.query("area != 'A3' or subgroup != '2'"), map__geojson=squares(CODES)
    )
    order = {"subgroups": "subgroup", "subgroup_order": [1, 2, 3]}
    warehouse = Warehouse(tmp_path, methods="direct", disclosure_threshold=0, **order)
    warehouse.build("results_page")
    page = browse(warehouse.out / ".draft/results/results.html")
    page.select_option("#place", label="Area A1")
    own = "area == 'A1' and sex == 'b' and year == 2002"
    gap = warehouse["contrasts"].query(f"{own} and subgroup == '1' and kind == 'subgroups'").iloc[0]
    slope = warehouse["measures"].query(f"{own} and measure == 'slope_index'").iloc[0]
    text = page.inner_text("#sentences")
    assert f"is 1. Its life expectancy is {-gap.difference:.1f} years" in text
    assert f"changes by +{slope.estimate:.1f} years ({slope.lower:.1f} to" in text
    page.select_option("#subgroup", "2")
    assert "of 2 areas" in page.inner_text("#sentences")
    assert "The gap to the group 3 by age" in page.inner_text("#figures")
    page.select_option("#place", label="Area A3")
    assert page.inner_text("h1") == "Life expectancy: Area A3"
    assert not re.search("NaN|undefined|null", page.inner_text("body"))


def test_a_reader_sees_the_causes_behind_a_gap_and_a_change(tmp_path, browse):  # noqa: F811
    frame = by_cause(cells(CODES, size=60_000))
    frame.loc[frame.eval("area == 'A1' and year == 2002 and cause == 'heart'"), "deaths"] *= 2
    write(tmp_path, deaths=frame, map__geojson=squares(CODES))
    warehouse = Warehouse(tmp_path, causes="as_given", methods="direct", disclosure_threshold=0)
    warehouse.build("results_page")
    page = browse(warehouse.out / ".draft/results/results.html")
    page.select_option("#place", label="Area A1")
    asked = warehouse["contrasts"].query("area == 'A1' and sex == 'b' and measure == 'e0'")
    heart = warehouse["cause_contrasts"].query("cause == 'heart'").merge(asked, on="contrast")
    for kind, word in [("pool", "gap"), ("change", "change")]:
        years = -heart.set_index("kind").loc[kind, "years"]
        assert re.search(
            rf"that {word} \w+ heart \({years:.2f} years", page.inner_text("#sentences")
        )
    assert page.inner_text("#figures").count("by cause") == 2
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 1
