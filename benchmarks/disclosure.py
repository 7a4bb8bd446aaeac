"""How often a reader of the exported `usmdb` tables could guess a count under 10.

    lifemart build --data ../shared/data/state_xx --out OUT
    python benchmarks/disclosure.py OUT

The reader has the exports, the populations and the built-in components, and knows which counts are
small. The regressions learn from the true counts of some areas, and are scored on the others. The
build must be of one state, with both sexes and no missing years. Only shares are printed.
"""

import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GroupKFold, cross_val_predict

from lifemart.support.arrays import BoolArray, FloatArray, IntArray
from lifemart.support.project import packaged_project

KEYS = ["area", "year", "sex", "age"]
SMALL = 10
FOLDS = 5

#: Arrays with the axes of KEYS.
Grids = dict[str, FloatArray]


def read(out: Path) -> Grids:
    files = sorted((out / "exports").glob("*_[fm]_county_lt.csv"))
    rates = pd.concat(pd.read_csv(file, dtype={"fips": str}) for file in files)
    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as db:
        counts = db.sql("select area, year, sex, age, deaths, population from marts.counts").df()
    return grids(rates.rename(columns={"fips": "area"}).merge(counts, on=KEYS))


def grids(cells: pd.DataFrame) -> Grids:
    cells = cells.sort_values(KEYS)
    names = ["year", "age", "deaths", "population", "mx", "var_mx", "mx_CI_lower", "mx_CI_upper"]
    return {name: cells[name].to_numpy(float).reshape(cells[KEYS].nunique()) for name in names}


def plain_clues(cells: Grids) -> Grids:
    """A cell's own figures, and its rate beside those of other areas, years and ages."""
    mx, log_mx = cells["mx"], np.log(cells["mx"])
    relative = log_mx - log_mx.mean(axis=0)
    shape = relative - relative.mean(axis=-1, keepdims=True)
    return {
        "expected": mx * cells["population"],
        "population": cells["population"],
        "age": cells["age"],
        "year": cells["year"],
        "error": np.sqrt(cells["var_mx"]) / mx,
        "skew": cells["mx_CI_lower"] * cells["mx_CI_upper"] / mx**2,
        "relative": relative,
        "beside other years": relative - relative.mean(axis=1, keepdims=True),
        "beside other ages": shape,
        "other sex": shape[:, :, ::-1],
    }


def model_clues(cells: Grids) -> Grids:
    """What the model's equations add for a reader who knows them.

    The posterior mean of the two sexes' errors u is their covariance times their excess deaths,
    observed less expected. And u is nearly what the components leave of the log rates.
    """
    seed = pd.read_csv(packaged_project() / "seeds/us_state_components.csv")
    components = seed.pivot(index="component", columns="age", values="loading").to_numpy()[:3]
    log_mx = np.log(cells["mx"])
    left = log_mx - log_mx @ np.linalg.pinv(components) @ components
    # The components are fitted again, mostly to the ages whose errors are small.
    spread = np.sqrt(np.mean(left**2, axis=(0, 1, 2)))
    u = log_mx - (log_mx / spread) @ np.linalg.pinv(components / spread) @ components
    other = u[:, :, ::-1]
    likeness = np.mean(u * other, axis=(0, 2), keepdims=True) / np.mean(u**2, (0, 2), keepdims=True)
    return {
        "u": u,
        "other u": other,
        "likeness": np.broadcast_to(likeness, u.shape),
        "shared u": likeness * other,
        "unshared u": (u - likeness * other) / (1 - likeness**2),
    }


def excess_by_age(clues: Grids, excess: FloatArray, taught: BoolArray) -> FloatArray:
    """For each age, a linear regression on that age's clues and on every age's errors."""
    found = np.zeros(excess.shape)
    for x in range(excess.shape[-1]):
        own = [clues[name][..., x, None] for name in ("other u", "shared u", "unshared u")]
        inputs, rows = np.concatenate([clues["u"], *own], axis=-1), taught[..., x]
        if rows.sum() > 5 * inputs.shape[-1]:
            line = LinearRegression().fit(inputs[rows], excess[..., x][rows])
            found[..., x] = inputs @ line.coef_ + line.intercept_
    return found


def stacked(clues: Grids, cells: BoolArray) -> FloatArray:
    return np.column_stack([values[cells] for values in clues.values()])


def regressed(cells: Grids, clues: Grids, is_small: BoolArray, area: IntArray) -> FloatArray:
    """Each small count by gradient boosting, learnt from the areas outside its own fold."""
    excess, found = cells["deaths"] - clues["expected"], clues["expected"].copy()
    for fold in range(FOLDS):
        taught, scored = is_small & (area % FOLDS != fold), is_small & (area % FOLDS == fold)
        line = excess_by_age(clues, excess, taught) if "u" in clues else np.zeros(excess.shape)
        known = clues | {"line": line, "line and expected": line + clues["expected"]}
        trees = HistGradientBoostingRegressor(early_stopping=False, random_state=1)
        trees.fit(stacked(known, taught), (excess - line)[taught])
        found[scored] += line[scored] + trees.predict(stacked(known, scored))
    return found[is_small]


def scores(
    estimate: FloatArray, truth: FloatArray, clues: FloatArray, area: IntArray
) -> dict[str, float]:
    """The surest guesses are those that a second model, of hits in other areas, ranks highest."""
    guess = np.clip(estimate.round(), 0, SMALL - 1)
    hit = guess == truth
    chance = cross_val_predict(
        HistGradientBoostingClassifier(max_iter=50, max_depth=4, random_state=1),
        np.column_stack([clues, estimate, np.abs(estimate - guess)]),
        hit,
        groups=area % FOLDS,
        cv=GroupKFold(FOLDS),
        method="predict_proba",
    )[:, 1]
    surest = chance >= np.quantile(chance, 0.95)
    by_area = pd.Series(hit).groupby(area).agg(["mean", "size"]).query("size >= 100")["mean"]
    return {
        "exact": hit.mean(),
        "exact, worst area": by_area.min(),
        "exact, best area": by_area.max(),
        "exact, of zeros": hit[truth == 0].mean(),
        "exact, of 1-9": hit[truth > 0].mean(),
        "within one": np.mean(np.abs(guess - truth) <= 1),
        "exact, of the surest 5%": hit[surest].mean(),
        "zeros among those guesses": np.mean(guess[surest] == 0),
        "highest chance claimed": chance.max(),
    }


def study(cells: Grids) -> pd.DataFrame:
    is_small, area = cells["deaths"] < SMALL, np.indices(cells["deaths"].shape)[0]
    print(f"{is_small.sum():,} of {is_small.size:,} counts are under {SMALL}, in {len(area)} areas")
    plain, people = plain_clues(cells), cells["population"]
    informed = plain | model_clues(cells)
    pooled = people * plain["expected"].sum(axis=0) / people.sum(axis=0)
    readers = {
        "state's rate": (pooled[is_small], {"expected": pooled}),
        "area's rate": (plain["expected"][is_small], {"expected": plain["expected"]}),
        "regression": (regressed(cells, plain, is_small, area), plain),
        "with the model": (regressed(cells, informed, is_small, area), informed),
    }
    truth = cells["deaths"][is_small].round()
    return pd.DataFrame(
        {
            name: scores(estimate, truth, stacked(clues, is_small), area[is_small])
            for name, (estimate, clues) in readers.items()
        }
    )


def main(out: str) -> None:
    print(study(read(Path(out))).to_string(float_format="{:.1%}".format))


if __name__ == "__main__":
    main(sys.argv[1])
