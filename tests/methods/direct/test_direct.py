import numpy as np
import pandas as pd
import pytest
from folders import AGES, cells, write, write_cells
from numpy.testing import assert_allclose
from pipeline import Warehouse

from lifemart.demography.lifetable import LifeTable
from lifemart.methods.direct.fit import chiang
from lifemart.settings import Settings


def tables(folder, **settings):
    warehouse = Warehouse(folder, methods="direct", **settings)
    return warehouse["life_tables"], warehouse["life_expectancy"]


@pytest.mark.realdata
def test_the_phe_table_reproduces_with_its_intervals(shared, tmp_path):
    phe = pd.read_csv(shared / "expected/life_tables/phe_life_expectancy.csv")
    folder = write(tmp_path, deaths=phe.assign(area="test", year=2000))
    table, _ = tables(folder, ax_rule="midpoint", open_interval="constant_hazard")
    assert_allclose(
        table[["ex", "ex_lower", "ex_upper"]], phe[["ex", "lower95", "upper95"]], atol=1e-5
    )


@pytest.mark.realdata
def test_hmd_deaths_and_exposures_give_tables_as_they_are(shared, tmp_path):
    hmd = shared / "data/us_national_hmd"
    for name in ("Deaths_5x1.txt", "Exposures_5x1.txt"):
        (tmp_path / name).symlink_to(hmd / name)
    _, e0 = tables(tmp_path)
    for sex in "fm":
        published = pd.read_csv(hmd / f"{sex}ltper_5x1.txt", sep=r"\s+", skiprows=2)
        ours = e0[e0["sex"] == sex]["e0"]
        assert_allclose(ours, published.query("Age == '0'")["ex"], atol=0.1)


def test_intervals_cover_the_true_life_expectancy_of_simulated_counties():
    ages, rng = np.array(AGES), np.random.default_rng(1)
    mx = np.where(ages == 0, 0.006, 2e-4 + 3e-5 * np.exp(0.098 * ages))
    population = np.full((4000, len(ages)), 5000.0)
    settings = Settings(interval=0.9, open_interval="constant_hazard")
    _, columns = chiang(ages, rng.poisson(mx * population) * 1.0, population, settings)
    e0 = LifeTable(ages, mx).ex[0]
    covered = (columns["ex_lower"][:, 0] <= e0) & (e0 <= columns["ex_upper"][:, 0])
    assert covered.mean() == pytest.approx(0.9, abs=0.02)
    assert ((columns["mx_lower"] <= mx) & (mx <= columns["mx_upper"])).mean(axis=0).min() > 0.89


def test_pooled_years_and_both_sexes_add_their_counts(tmp_path):
    frame = cells(years=range(2000, 2005))
    table, _ = tables(write_cells(tmp_path, frame), pool_years=2, open_interval="constant_hazard")
    assert set(zip(table["year"], table["year_last"], strict=True)) == {(2001, 2002), (2003, 2004)}
    sums = frame.query("area == '09901' and year >= 2003").groupby("age")[["deaths", "population"]]
    both = table.query("area == '09901' and year == 2003 and sex == 'b'")
    assert_allclose(both["mx"], sums.sum().eval("deaths / population"))


def test_an_undefined_table_says_why(tmp_path):
    frame = cells(years=[2000], size=500)
    women = frame["sex"] == "f"
    frame.loc[women & frame.eval("area == '09901' and age == 85"), "deaths"] = 0
    frame.loc[women & frame.eval("area == '09903' and age == 20"), ["deaths", "population"]] = 0
    table, e0 = tables(write_cells(tmp_path, frame), min_population=0, accept_implausible="a test")
    assert e0.query("sex == 'f'")["flag"].tolist() == [
        "no_deaths_in_open_group",
        "no_population_at_another_age",
    ]
    assert e0["e0"].isna().tolist() == e0["flag"].notna().tolist() == e0["rank"].isna().tolist()
    incomplete = table.drop(columns=["flag", "n"]).isna().any(axis=1)
    assert incomplete.tolist() == table["flag"].str.startswith("no_").fillna(False).tolist()
    assert table.query("area == '09903' and sex == 'f' and age > 20")["ex"].notna().all()


@pytest.mark.parametrize(
    "ages", [[0, *range(5, 85, 5)], list(range(96)), [0, 1, 15, 45, 65], list(range(50, 95, 5))]
)
def test_any_contiguous_age_grid_gives_a_table(tmp_path, ages):
    table, e0 = tables(write_cells(tmp_path, cells(years=[2000], ages=ages, size=2_000_000)))
    assert table["age"].unique().tolist() == ages
    assert table["ex"].notna().all()
    assert table["n"].isna().tolist() == (table["age"] == ages[-1]).tolist()
    assert (e0["flag"] == "starts_above_age_0").all() == (ages[0] > 0)
