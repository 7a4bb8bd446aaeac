"""Subgroups fitted together: on real US states made small, and what four of them cost."""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd

import lifemart

#: The people that each state keeps, of the group that is scored and of the white one beside it.
SMALL, LARGE = 5000, 200_000
#: A state is scored if it has this many of the group, so that its reference is sound.
LEAST_PEOPLE = 250_000
TABLE = ["area", "year", "sex"]


def thinned(counts: pd.DataFrame, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each death goes to the small population or to the rest by chance, so they are independent."""
    is_white = counts["subgroup"] == "white"
    by_series = counts.groupby(["area", "subgroup"])
    people = by_series["population"].transform("sum") / by_series["year"].transform("nunique")
    share = np.minimum(np.where(is_white, LARGE, SMALL) / people, 1)
    kept = counts.assign(
        deaths=rng.binomial(counts["deaths"], share), population=counts["population"] * share
    )
    rest = counts.assign(**{name: counts[name] - kept[name] for name in ("deaths", "population")})
    scored = counts.loc[~is_white & (people > LEAST_PEOPLE), "area"]
    return kept, rest[rest["area"].isin(scored)]


def scores(found: pd.DataFrame, reference: pd.DataFrame) -> dict[str, float]:
    """The reference's own error is taken out of the RMSE, and added to the intervals."""
    estimate, lower, upper = (found.iloc[:, i].loc[reference.index] for i in range(3))
    miss = reference["ex"] - estimate
    reach = (upper - estimate).where(miss > 0, estimate - lower)
    return {
        "mse": (miss**2 - reference["ex_var"]).mean(),
        "bias": -miss.mean(),
        "coverage": 100 * (miss**2 <= reach**2 + 1.96**2 * reference["ex_var"]).mean(),
        "width": (upper - lower).mean(),
    }


def trial(
    counts: pd.DataFrame, group: str, out: Path, seed: int, settings: dict[str, object]
) -> pd.DataFrame:
    kept, rest = thinned(counts, np.random.default_rng(seed))
    tables = lifemart.life_table(rest, by=["subgroup", *TABLE]).query("age == 0")
    small, white = (tables[tables["subgroup"] == g].set_index(TABLE) for g in (group, "white"))
    gap = pd.DataFrame(
        {"ex": small["ex"] - white["ex"], "ex_var": small["ex_var"] + white["ex_var"]}
    )
    asked = small.index.to_frame(index=False).assign(subgroup=group, base_subgroup="white")
    asked["name"] = asked.index

    own = {"deaths": kept[kept["subgroup"] == group].drop(columns="subgroup")}
    alone = lifemart.build(own, out / "alone", **settings).life_expectancy.set_index(TABLE)
    data = {"deaths": kept, "contrasts": asked}
    joint = lifemart.build(data, out / "joint", subgroups="subgroup", **settings)
    together = joint.subgroup_life_expectancy.query("subgroup == @group").set_index(TABLE)
    gaps = joint.contrasts.query("kind == 'asked' and measure == 'e0'").set_index(TABLE)
    e0 = ["e0", "e0_lower", "e0_upper"]
    return pd.DataFrame(
        {
            "a fit of their own": scores(alone[e0], small),
            "the joint fit": scores(together[e0], small),
            "the gap": scores(gaps[["difference", "lower", "upper"]], gap),
        }
    ).T


def cost(counts: pd.DataFrame, out: Path, settings: dict[str, object]) -> None:
    ways: dict[str, dict[str, object]] = {
        "one": {"columns": {"subgroup": "stratum"}},
        "four": {"subgroups": "subgroup"},
    }
    for name, way in ways.items():
        began = time.perf_counter()
        fits = lifemart.build({"deaths": counts}, out / name, **settings, **way).fit_diagnostics
        print(f"{name}: {time.perf_counter() - began:.0f} s in all")
        print(fits[["seconds", "draws", "min_ess", "max_rhat", "reused"]].to_string(index=False))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder us_states_race")
    parser.add_argument("out", type=Path, help="a new folder for the builds")
    parser.add_argument("--group", default="black", help="the subgroup that is scored")
    parser.add_argument("--method", default="persistent")
    parser.add_argument("--repeats", type=int, default=10, help="0 measures the cost instead")
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--draws", type=int)
    given = parser.parse_args()
    counts = pd.read_csv(given.data / "deaths.csv").drop(columns="population_filled")
    settings: dict[str, object] = {"methods": [given.method], "draws": given.draws}
    settings["accept_unconverged"] = "a benchmark"
    if not given.repeats:
        cost(counts, given.out, settings)
        return
    counts = counts[counts["subgroup"].isin([given.group, "white"])]
    seeds = range(given.seed, given.seed + given.repeats)
    trials = [trial(counts, given.group, given.out, seed, settings) for seed in seeds]
    mean = pd.concat(trials).groupby(level=0).mean()
    print(mean.assign(rmse=mean.pop("mse") ** 0.5).round(3))


if __name__ == "__main__":
    main()
