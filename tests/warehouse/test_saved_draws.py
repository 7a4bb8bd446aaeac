import numpy as np
import pandas as pd
import pytest
from folders import KEYS, cells, write_cells
from pipeline import Warehouse
from typer.testing import CliRunner

from lifemart import read_draws
from lifemart.cli import app
from lifemart.errors import InputError

pytestmark = pytest.mark.xdist_group("sampler")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """An output folder in which every draw is saved, and its life tables."""
    folder = tmp_path_factory.mktemp("draws")
    data = write_cells(folder / "data", cells(["09901", "09903", "91001"]))
    brief = {"chains": 2, "warmup": 50, "draws": 100, "workers": 1, "pool_years": 3}
    # The draws do not hold the error of closing.
    brief["open_interval"] = "constant_hazard"
    warehouse = Warehouse(data, folder, methods=["usmdb", "topals"], engine="native", **brief)
    warehouse.db.execute(f"attach '{folder}/warehouse.duckdb' as saved; create schema saved.marts")
    for name in ("fit_diagnostics", "life_expectancy"):
        warehouse.db.register("mart", warehouse[name])
        warehouse.db.execute(f"create table saved.marts.{name} as from mart")
    warehouse.db.execute("detach saved")
    return folder, warehouse["life_tables"]


@pytest.mark.parametrize("method", ["usmdb", "topals"])
def test_the_draws_give_back_the_published_intervals(built, method):
    out, tables = built
    draws = read_draws(out, method).groupby(KEYS)
    published = tables[tables["method"] == method].set_index(KEYS).sort_index()
    assert draws.size().index.tolist() == published.index.tolist()
    for name in ("mx", "qx", "ex"):
        lower = draws[name].quantile(0.025)
        np.testing.assert_allclose(lower, published[f"{name}_lower"], rtol=2e-3)


def test_the_command_writes_the_chosen_rows_and_replaces_no_file(built, tmp_path):
    file = tmp_path / "draws.csv"
    command = ["draws", str(file), "--out", str(built[0]), "--area", "91001", "--age", "0"]
    assert CliRunner().invoke(app, [*command, "--year", "2001"]).exit_code == 0
    rows = pd.read_csv(file)
    assert len(rows) == 3 * 200
    assert rows[["area", "year", "age"]].drop_duplicates().to_numpy().tolist() == [[91001, 2001, 0]]
    assert "Name a new" in CliRunner().invoke(app, command).output
    command[1] = str(tmp_path / "more.csv")
    assert "nobody" in CliRunner().invoke(app, [*command, "--subgroup", "nobody"]).output


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "direct"}, "has no draws"),
        ({"areas": ["nowhere"]}, "no usmdb tables for area nowhere"),
        ({"years": [1900]}, "for these years and ages"),
        ({"out": "nowhere"}, "no finished build"),
    ],
)
def test_what_is_not_there_is_named(built, arguments, words):
    with pytest.raises(InputError, match=words):
        read_draws(**{"out": built[0]} | arguments)
