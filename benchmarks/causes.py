"""Smoothed rates by cause: on real US states made small, and what eleven causes cost."""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import lifemart

CELL = ["area", "year", "sex", "age"]
ROW = ["area", "year", "sex", "cause"]
RATE = "standardised_rate"
#: The states on which the priors of the shares were set. The others are also scored by themselves.
SETTING_STATES = ["AR", "CT", "GA", "IN", "MD", "MO", "NC", "NY", "PA", "TN", "VA"]


def rates(built: Any, method: str) -> pd.DataFrame:
    found = built.causes
    return found[(found["method"] == method) & (found["level"] == "area")].set_index(ROW)


def trial(counts: pd.DataFrame, out: Path, people: int, seed: int, method: str) -> pd.DataFrame:
    """Each death goes to the small population or to the rest by chance, so they are independent."""
    size = counts.groupby(["area", "year", "cause"])["population"].transform("sum")
    share = people / size.groupby(counts["area"]).transform("mean")
    kept = counts.assign(
        deaths=np.random.default_rng(seed).binomial(counts["deaths"], share),
        population=counts["population"] * share,
    )
    rest = counts.assign(**{name: counts[name] - kept[name] for name in ("deaths", "population")})
    asked: dict[str, object] = {"causes": "as_given", "accept_unconverged": "a benchmark"}
    built = lifemart.build({"deaths": rest}, out / "rest", methods=["direct"], **asked)
    truth = rates(built, "direct")[RATE].drop("b", level="sex")
    built = lifemart.build({"deaths": kept}, out / "kept", methods=["direct", method], **asked)
    smoothed, direct = rates(built, method), rates(built, "direct")

    # The same all-cause rates, with the shares that the pool has in each year, sex and age.
    pool = kept.groupby([*CELL[1:], "cause"])["deaths"].sum() + 1e-9
    pool = (pool / pool.groupby(CELL[1:]).transform("sum")).rename("share").reset_index()
    tables = built.life_tables[built.life_tables["method"] == method]
    cells = tables[[*CELL, "mx"]].merge(pool).assign(population=1e6)
    cells["deaths"] = cells["mx"] * cells["share"] * cells["population"]
    built = lifemart.build(
        {"deaths": cells[kept.columns]}, out / "pool", methods=["direct"], **asked
    )

    scores = {}
    for name, found in {
        "smoothed": smoothed,
        "direct": direct,
        "pool": rates(built, "direct"),
    }.items():
        found = found.loc[truth.index]
        scores["error", name] = (found[RATE] - truth) ** 2
        if name != "pool":
            lower, upper = found[f"{RATE}_lower"], found[f"{RATE}_upper"]
            scores["coverage", name] = 100 * truth.between(lower, upper)
            scores["width", name] = upper - lower
    return pd.DataFrame(scores)


def cost(counts: pd.DataFrame, out: Path, method: str) -> None:
    summed = counts.groupby(CELL, as_index=False).agg({"deaths": "sum", "population": "first"})
    methods = ["direct", method]
    # The first build may have to compile the sampler.
    builds = [
        ("first without", summed, None),
        ("without", summed, None),
        ("with", counts, "as_given"),
    ]
    for name, data, causes in builds:
        began = time.perf_counter()
        built = lifemart.build({"deaths": data}, out / name, methods=methods, causes=causes)
        print(f"{name} causes: {time.perf_counter() - began:.1f} s")
    shock = rates(built, method).loc["NY", :, "b", "homicide"]
    print(
        shock.assign(direct=rates(built, "direct").loc["NY", :, "b", "homicide"][RATE])[
            [RATE, "direct"]
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder us_states_race_cause")
    parser.add_argument("out", type=Path, help="a new folder for the builds")
    parser.add_argument("--method", default="usmdb")
    parser.add_argument("--people", type=int, default=20_000)
    parser.add_argument("--repeats", type=int, default=6, help="0 measures the cost instead")
    given = parser.parse_args()
    counts = pd.read_csv(given.data / "deaths.csv")
    counts["age"] = counts["age"].str.extract(r"(\d+)")[0].astype(int)
    counts = counts.groupby([*CELL, "cause"], as_index=False)[["deaths", "population"]].sum()
    if not given.repeats:
        cost(counts, given.out, given.method)
        return
    trials = pd.concat(
        trial(counts, given.out, given.people, n, given.method) for n in range(given.repeats)
    )
    others = trials.drop(SETTING_STATES, level="area")
    for name, some in {"All states": trials, "Those that set nothing": others}.items():
        mean = some.groupby("cause").mean()
        mean.loc["all"] = some.mean()
        mean["error"] **= 0.5
        print(name, mean.round(1).to_string(), sep="\n")


if __name__ == "__main__":
    main()
