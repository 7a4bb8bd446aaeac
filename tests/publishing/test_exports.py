import pandas as pd
import pytest
import rdata
from folders import cells, write, write_cells
from numpy.testing import assert_allclose
from pipeline import Warehouse

APPENDIX_C = (
    "fips,year,age,sex,mx,n,ax,qx,lx,dx,Lx,Tx,ex,var_mx,mx_CI_lower,mx_CI_upper,"
    "var_qx,qx_CI_lower,qx_CI_upper,var_ex,ex_CI_lower,ex_CI_upper"
)


def export(tmp_path, frame, **files):
    data = write_cells(tmp_path / "data", frame, **files)
    warehouse = Warehouse(data, write(tmp_path / "out"), warmup=50, draws=20)
    return warehouse, set(warehouse["exports"]["file"]), tmp_path / "out/.draft/exports"


@pytest.mark.filterwarnings("ignore:Missing constructor")
def test_each_state_and_sex_has_the_22_columns_in_three_formats(tmp_path):
    frame = cells(["09901", "09903", "91001"])
    frame["state"] = frame["area"].str[:2].map({"09": "AA", "91": "BB"})
    warehouse, files, folder = export(tmp_path, frame)
    summaries = {"life_expectancy_at_birth.csv", "life_expectancy_at_birth.xlsx"}
    marts = ("measures", "contrasts", "decomposition", "combined_life_tables")
    answers = {f"answers/answers_{mart}.csv" for mart in marts}
    assert answers <= files
    assert files - {"groups.csv"} - summaries - answers == {
        f"{folder}{state}_{sex}_county_lt.{kind}"
        for folder in ("", "direct/")
        for state in ("AA", "BB")
        for sex in "fmb"
        for kind in ("csv", "rds", "parquet")
    }
    assert (folder / "AA_b_county_lt.csv").read_text().startswith(f"{APPENDIX_C}\n09901,2000,0,b,")
    mart = warehouse["public_life_tables"].query("method == 'usmdb' and sex == 'b' and area < '9'")
    mart = mart.sort_values(["area", "year", "age"])
    for table in (
        pd.read_csv(folder / "AA_b_county_lt.csv", dtype={"fips": str}),
        pd.read_parquet(folder / "AA_b_county_lt.parquet"),
        rdata.read_rds(folder / "AA_b_county_lt.rds"),
    ):
        assert ",".join(table.columns) == APPENDIX_C
        assert table["fips"].tolist() == mart["area"].tolist()
        assert table["n"].isna().tolist() == (mart["age"] == 85).tolist()
        assert_allclose(
            table[["lx", "Lx", "Tx", "var_qx", "ex_CI_upper"]],
            mart[["lx", "person_years", "person_years_above", "qx_var", "ex_upper"]],
        )


def test_names_from_the_data_stay_text(tmp_path):
    areas = pd.DataFrame({"area": ["=1+1", "a,b"], "level1": "../up"})
    _, files, folder = export(tmp_path, cells(["=1+1", "a,b"]), areas=areas)
    assert "_up_f_county_lt.csv" in files
    assert set(pd.read_csv(folder / "_up_f_county_lt.csv")["fips"]) == {"'=1+1", "a,b"}
