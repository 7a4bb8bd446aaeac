"""Model life tables: how often their intervals hold a real e0, and how fast they are solved."""

import argparse
import time
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from threadpoolctl import threadpool_limits

import lifemart
from lifemart.methods.model_tables import intervals, systems
from lifemart.methods.model_tables.clark_sharrow import ClarkSharrow
from lifemart.methods.model_tables.logquad import LogQuad
from lifemart.methods.model_tables.measures import measure
from lifemart.support.project import packaged_project

ROWS = 100_000
#: The slow side is timed on this many of the rows, and scaled up.
ROWS_ONE_BY_ONE = 1000
#: The folders that set the allowance for old age, with the years that each table pools, up to 2019.
EUROPE = {"europe_stmf": 1, "sweden": 5, "france": 10, "spain": 10}
SEEDS = (
    *("logquad_coefficients", "clark_sharrow_ages", "clark_sharrow_families"),
    *("clark_sharrow_discriminants", "model_table_errors", "modified_logit_coefficients"),
)
TABLE = ["area", "year", "sex"]


def european_tables(folder: Path, years: int) -> pd.DataFrame:
    counts = pd.read_csv(folder / "deaths.csv", dtype={"age": str}).query("year < 2020")
    counts["year"] -= counts["year"] % years
    summed = counts.groupby([*TABLE, "age"], as_index=False)[["deaths", "population"]].sum()
    return lifemart.life_table(summed)


def us_tables(folder: Path) -> pd.DataFrame:
    rows = pd.concat(map(pd.read_csv, sorted(folder.glob("*.csv"))))
    rows["age"] = rows["Age"].str.extract(r"(\d+)")[0].astype(int)
    return rows.rename(columns={"PopName": "area", "Year": "year", "Sex": "sex"})


def scores(tables: pd.DataFrame, seeds: systems.Seeds) -> pd.DataFrame:
    """For each model, kind of input and table: where e0 lies, and the width of its interval."""
    lx, ex = (tables.pivot(index=TABLE, columns="age", values=name) for name in ("lx", "ex"))
    known = pd.DataFrame({"q5_0": 1 - lx[5] / lx[0], "q45_15": 1 - lx[60] / lx[15], "e0": ex[0]})
    found = {}
    for method, given, sex in product(["logquad", "modified_logit"], ["q5_0", "q5_0+q45_15"], "fm"):
        own = known.query("q5_0 > 0").xs(sex, level="sex")
        system = systems.published(method, seeds)
        model = system.models[sex]
        assert not isinstance(model, ClarkSharrow)
        table = model.table(*model.solve({name: own[name].to_numpy() for name in given.split("+")}))
        bounds = intervals.columns(table, system.errors(sex, given), 0.95)
        lower, upper = bounds["ex_lower"], bounds["ex_upper"]
        figures = {"coverage": 100 * own["e0"].between(lower, upper), "width": upper - lower}
        found[given, method, sex] = pd.DataFrame(figures | {"above": 100 * (own["e0"] > upper)})
    return pd.concat(found, names=["given", "model", "sex"])


def coverage(data: Path) -> None:
    seeds = systems.Seeds(*(pd.read_csv(packaged_project() / f"seeds/{n}.csv") for n in SEEDS))
    europe = {name: european_tables(data / name, years) for name, years in EUROPE.items()}
    sets = europe | {"us_states": us_tables(data / "us_states/reference")}
    found = pd.concat({name: scores(own, seeds) for name, own in sets.items()}, names=["data"])
    print(found.groupby(["given", "data", "model", "sex"]).mean().unstack().round(1).to_string())
    print("Europe, which set the allowance so that 2.5% lie above, given 45q15:")
    print(found.loc[list(EUROPE)].groupby("given").mean().round(1))


def speed() -> None:
    model = LogQuad.by_sex(pd.read_csv(packaged_project() / "seeds/logquad_coefficients.csv"))["f"]
    rng = np.random.default_rng(1)
    h, k = np.log(10) * rng.uniform(-2.4, -0.5, ROWS), rng.uniform(-3, 3, ROWS)
    for name in ("q45_15", "e0"):
        target = measure(model.table(h, k), name)

        def miss(x: float, row: int, name: str = name, target: np.ndarray = target) -> float:
            return np.log(
                measure(model.table(h[row : row + 1], np.array([x])), name)[0] / target[row]
            )

        began = time.process_time()
        together = model.solve({"q5_0": np.exp(h), name: target})[1]
        middle = time.process_time()
        singly = [brentq(miss, -25, 25, args=(row,), xtol=1e-11) for row in range(ROWS_ONE_BY_ONE)]
        fast, slow = middle - began, (time.process_time() - middle) * ROWS / ROWS_ONE_BY_ONE
        error = max(np.abs(together - k).max(), np.abs(singly - k[:ROWS_ONE_BY_ONE]).max())
        print(
            f"q5_0 and {name}: {fast:.1f} s against {slow:.0f}, {slow / fast:.0f} times faster; "
            f"k within {error:.0e}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--coverage", type=Path, help="the folder of real data; else it is timed")
    data = parser.parse_args().coverage
    with threadpool_limits(1):
        if data:
            coverage(data)
        else:
            speed()


if __name__ == "__main__":
    main()
