"""The marts against the answers of WONDER, Public Health England and Harper."""

import numpy as np
import pandas as pd
import pytest
from folders import write
from numpy.testing import assert_allclose
from pipeline import Warehouse

pytestmark = pytest.mark.realdata
DIRECT = {
    "open_interval": "constant_hazard",
    "ax_rule": "midpoint",
    "methods": "direct",
    "min_population": 0,
}


def test_wonders_standardised_rates(shared, tmp_path):
    counts = pd.read_csv(shared / "data/us_race_wonder/deaths.csv")
    write(tmp_path, deaths=counts.drop(columns="area").rename(columns={"subgroup": "area"}))
    rates = Warehouse(tmp_path, **DIRECT)["measures"].query("measure == 'standardised_rate'")
    published = pd.read_csv(shared / "expected/us_race_wonder/age_adjusted_rates.csv")
    both = published.assign(area=published["subgroup"]).merge(rates, on=["area", "year", "sex"])
    print("largest gap", (both["estimate"] - both["rate"]).abs().max())
    assert len(both) == 88
    for ours, theirs in {"estimate": "rate", "lower_y": "lower_x", "upper_y": "upper_x"}.items():
        assert_allclose(both[ours], both[theirs], atol=0.15)


@pytest.mark.parametrize(("interval", "label"), [(0.95, "95_0"), (0.998, "99_8")])
def test_phes_rates_and_dobsons_intervals(shared, tmp_path, interval, label):
    write(tmp_path, deaths=pd.read_csv(shared / "expected/phe_dsr/input.csv").assign(year=2020))
    warehouse = Warehouse(tmp_path, standard_population="esp2013", interval=interval, **DIRECT)
    rates = warehouse["measures"].query("measure == 'standardised_rate'")
    both = pd.read_csv(shared / "expected/phe_dsr/answer.csv").dropna().merge(rates, on="area")
    assert len(both) == 2
    assert set(both["standard"]) == {"esp2013"}
    published = both[["value", f"lower{label}cl", f"upper{label}cl"]]
    assert_allclose(both[["estimate", "lower", "upper"]] / 10, published, rtol=1e-10)


def test_harpers_contributions_by_age(shared, tmp_path):
    counts = pd.read_csv(shared / "data/us_race_cause/deaths.csv")
    cells = counts.groupby(["subgroup", "year", "sex", "age"], as_index=False).agg(
        deaths=("deaths", "sum"), population=("population", "first")
    )
    asked = cells[["subgroup", "sex"]].drop_duplicates().rename(columns={"subgroup": "area"})
    asked = asked.assign(name=asked["area"] + asked["sex"], year=2010, base_year=2018)
    write(tmp_path, deaths=cells.rename(columns={"subgroup": "area"}), contrasts=asked)
    parts = Warehouse(tmp_path, **DIRECT)["decomposition"]

    published = pd.read_csv(shared / "expected/us_race_cause/arriaga_2010_minus_2018.csv")
    published["contrast"] = published["subgroup"] + published["sex"]
    published["age"] = published["age"].astype(str).str.extract(r"(\d+)")[0].astype(int)
    by_age = published.groupby(["contrast", "age"], as_index=False)["years"].sum()
    both = by_age.merge(parts, on=["contrast", "age"])
    print("largest gap", (both["years_x"] - both["years_y"]).abs().max())
    assert len(both) == 88
    assert_allclose(both["years_y"], both["years_x"], atol=0.005)


@pytest.mark.slow
def test_frances_regions_fell_in_2020_and_agree_with_their_summed_counts(shared, tmp_path):
    france = shared / "data/france"
    measures = Warehouse(france, methods=["persistent", "direct"], open_age=85)["measures"]
    e0 = measures.query("measure == 'e0' and level == 'region'").pivot(
        index=["area", "sex", "year"], columns="method", values="estimate"
    )
    counts = pd.read_csv(france / "deaths.csv").merge(pd.read_csv(france / "regions.csv"))
    summed = counts.groupby(["region", "year", "sex", "age"], as_index=False)[
        ["deaths", "population"]
    ].sum()
    write(tmp_path, deaths=summed.rename(columns={"region": "area"}))
    own = Warehouse(tmp_path, open_age=85, methods="direct", min_population=0)["life_expectancy"]
    own = own.set_index(["area", "sex", "year"]).loc[e0.index]
    assert len(e0) == counts["region"].nunique() * 3 * 8
    assert_allclose(e0["direct"], own["e0"], rtol=1e-9)
    misses = e0["persistent"] - own["e0"]
    print("persistent less direct", misses.mean(), misses.std(), misses.abs().max())
    assert np.sqrt((misses**2).mean()) < 0.2
    men = e0["persistent"].xs("m", level="sex").unstack()
    fall = men[2020] - men[2019]
    print("change of 2020", fall.describe(), fall["FR10"])
    assert fall["FR10"] < -1.3
    assert (fall < 0).mean() > 0.8
