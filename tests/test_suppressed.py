"""Builds from counts whose publisher hides the small ones."""

import pytest
from folders import KEYS, cells, split, write
from pipeline import Warehouse


def test_checks_and_exports_keep_to_the_bounds(tmp_path):
    frame = cells(size=6000)
    deaths, population = split(frame)
    shown = deaths["deaths"].astype(str).mask(deaths["deaths"] < 10, "Suppressed")
    write(tmp_path, deaths=deaths.assign(deaths=shown), population=population)
    warehouse = Warehouse(tmp_path, warmup=60, draws=60, accept_unconverged="a quick test")

    checked = warehouse["diag_predictive_cells"].merge(frame, on=KEYS, suffixes=("", "_true"))
    assert checked.eval("deaths <= deaths_true <= deaths_upper").all()
    assert checked.eval("deaths < deaths_upper").mean() > 0.3
    assert "predictive_coverage" not in warehouse.failed(stage="output")
    assert not any("direct" in file for file in warehouse["exports"]["file"])
    # The hidden cells sum to a range, which is no count to show.
    assert warehouse["public_state_totals"]["deaths"].isna().all()
    assert (warehouse["public_predictive_examples"]["deaths"].dropna() >= 10).all()


@pytest.mark.realdata
@pytest.mark.slow
def test_california_gets_a_table_for_every_county(shared):
    settings = {"absent_rows": "suppressed", "methods": "persistent"}
    warehouse = Warehouse(shared / "data/california", chains=2, warmup=60, draws=40, **settings)
    tables = warehouse["life_expectancy"]
    assert tables["area"].nunique() == 58
    assert tables["e0"].between(65, 92).all()
