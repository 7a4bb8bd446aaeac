"""The public Python functions."""

import subprocess
import sys

import numpy as np
import pytest
from folders import LABELS, cells, split, write_cells
from numpy.testing import assert_allclose
from pipeline import Warehouse

import lifemart

FRAME = cells()
ONE = FRAME.query("area == '09901' and year == 2000 and sex == 'f'")[
    ["age", "deaths", "population"]
]


def test_life_table_gives_the_direct_tables_of_a_build(tmp_path):
    mart = Warehouse(write_cells(tmp_path, FRAME), methods="direct", interval=0.8)["life_tables"]
    shuffled = FRAME.assign(age=FRAME["age"].map(LABELS).replace("< 1 year", "<1")).sample(
        frac=1, random_state=0
    )
    tables = lifemart.life_table(shuffled, interval=0.8)
    assert list(tables.columns[:4]) == ["area", "year", "sex", "age"]
    assert set(tables) == set(mart) - {"method", "year_last"}
    figures = ["age", "mx", "qx", "lx", "ex", "mx_upper", "ex_lower", "ex_upper"]
    assert_allclose(tables[figures], mart.query("sex != 'b'")[figures])


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (ONE.drop(columns="deaths"), 'no column "deaths"'),
        (ONE[:0], "no rows"),
        (FRAME.drop(columns="sex"), "area 09901, year 2000, age 0 more than once"),
        (ONE.replace({"age": {85: "Total"}}), '"Total" is no age'),
        (ONE.replace({"age": {5: "5-19"}}), "after age 5-19 starts at 10"),
        (ONE.replace({"age": {65: "65+"}}), r"after age 65\+ starts at 70"),
        (ONE.replace({"age": {85: "85-89"}}), "is closed"),
        (ONE.assign(deaths=np.where(ONE["age"] == 5, np.nan, 1)), "deaths at age 5 is missing"),
    ],
)
def test_life_table_refuses_what_would_give_a_wrong_table(frame, words):
    with pytest.raises(lifemart.InputError, match=words):
        lifemart.life_table(frame)


def test_life_table_loads_no_warehouse_and_no_sampler():
    code = (
        "import sys, lifemart, pandas; "
        "counts = {'age': [0, 65], 'deaths': [1, 4], 'population': [400, 70]}; "
        "lifemart.life_table(pandas.DataFrame(counts)); "
        "print(*{'dbt', 'duckdb', 'great_expectations', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_an_unknown_kind_is_named(tmp_path):
    with pytest.raises(lifemart.InputError, match='Did you mean "population"'):
        lifemart.build({"populations": FRAME}, tmp_path)


@pytest.mark.slow
def test_build_takes_frames_and_gives_frames_or_the_gates_message(tmp_path, capsys):
    deaths, people = split(FRAME)
    data = {"deaths": deaths, "population": people}
    built = lifemart.build(data, tmp_path, methods=["direct"], years=np.array([2000, 2001]))
    verdict, withheld = capsys.readouterr().out.splitlines()
    assert verdict == "Ready to publish."
    assert "set disclosure_threshold: 0" in withheld
    assert built.counts["deaths"].sum() == FRAME.query("year < 2002")["deaths"].sum()
    with pytest.raises(AttributeError, match="life_expectancy"):
        _ = built.life_expectancies

    with pytest.raises(lifemart.InputError, match=r'(?s)^The build stopped.*sex is "U"'):
        lifemart.build(data | {"deaths": deaths.replace({"m": "U"})}, tmp_path)
    assert len(built.life_expectancy) == 12
