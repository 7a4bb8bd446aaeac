"""A share of a few deaths of unknown sex is not shown by the digits of a rate."""

import pandas as pd
import pytest
from folders import cells, split, write
from pipeline import Warehouse


@pytest.mark.parametrize(
    ("unknown", "withheld"), [(1, {"f": [60], "m": [60], "b": [60]}), (30, {})]
)
def test_a_cell_with_a_share_of_a_small_count_is_withheld(tmp_path, unknown, withheld):
    deaths, population = split(cells(size=2_000_000))
    more = deaths.query("age == 60").head(1).assign(sex="UNK", deaths=unknown)
    write(tmp_path, deaths=pd.concat([deaths, more]), population=population)
    found = Warehouse(tmp_path, methods="direct")["withheld_ages"]
    assert {row.sex: list(row.counts) for row in found.itertuples()} == withheld
    assert len(found) == len(withheld)
