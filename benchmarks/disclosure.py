"""How often a reader of everything that a build publishes could guess a count under 10.

    lifemart build --data ../shared/data/state_xx --out OUT --vars '{methods: [direct, usmdb]}'
    python benchmarks/disclosure.py OUT

For each model in the build, the reader has its exported tables for each sex and for both, the
exported measures, contrasts, parts by age and causes, the counts that direct tables show, the
populations and the built-in components. The pages hold the same figures to fewer digits. The
regressions learn from the true counts of some areas, and are scored on the others. The build must
be of one pool, with both sexes and no missing years. Only shares are printed.
"""

import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GroupKFold, cross_val_predict

from lifemart.methods.county.components import from_built_in, principal_components
from lifemart.methods.registry import METHODS
from lifemart.support.arrays import BoolArray, FloatArray, IntArray
from lifemart.support.project import packaged_project

KEYS = ["area", "year", "sex", "age"]
SMALL = 10
FOLDS = 5
_FIGURES = ["mx", "var_mx", "mx_CI_lower", "mx_CI_upper", "var_ex"]

#: Arrays with the axes of KEYS.
Grids = dict[str, FloatArray]


def exported(out: Path, method: str) -> pd.DataFrame:
    folder = out / "exports" / (METHODS[method].folder_by_state or method)
    files = (
        pd.read_csv(file, dtype={"fips": str, "area": str}) for file in folder.glob("*_lt.csv")
    )
    return pd.concat(files).rename(columns={"fips": "area"})


def answers(out: Path, mart: str, method: str) -> pd.DataFrame:
    rows = pd.read_csv(out / f"exports/answers/answers_{mart}.csv", dtype={"area": str})
    rows = rows[rows["subgroup"].isna()] if "subgroup" in rows else rows
    return rows[rows["method"] == method]


def read(out: Path, method: str, counts: pd.DataFrame) -> Grids:
    """The counts in the tables' own years and ages, and every public figure that goes with each."""
    tables = exported(out, method)
    years, ages = np.unique(tables["year"]), np.intersect1d(tables["age"], counts["age"])

    def on_cells(rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows[rows["year"] >= years[0]]
        return rows.assign(
            year=years[np.searchsorted(years, rows["year"], "right") - 1],
            age=ages[np.searchsorted(ages, rows["age"], "right") - 1],
        )

    cells = on_cells(counts).groupby(KEYS, as_index=False).sum()
    # The open group's later ages have few people.
    own = (
        on_cells(tables[tables["age"] < ages[-1] + 5])
        .groupby(KEYS, as_index=False)[_FIGURES]
        .mean()
    )
    both = own.query("sex == 'b'").drop(columns="sex").set_index(["area", "year", "age"])
    cells = cells.merge(own, on=KEYS).join(both.add_prefix("both "), on=["area", "year", "age"])
    measures = answers(out, "measures", method).query("not is_period")
    wide = [measures.pivot(index=KEYS[:3], columns="measure", values=["estimate", "upper"])]
    if (out / "exports/answers/answers_causes.csv").exists():
        causes = answers(out, "causes", method).query("not is_period")
        wide.append(causes.pivot(index=KEYS[:3], columns="cause", values=["years_lost"]))
    for figures in wide:
        cells = cells.join(figures.set_axis(figures.columns.map(" ".join), axis=1), on=KEYS[:3])
    gaps = answers(out, "contrasts", method).query("kind == 'pool' and measure == 'e0'")
    parts = answers(out, "decomposition", method).merge(gaps[["contrast", *KEYS[:3]]])
    parts = on_cells(parts).groupby(KEYS)[["years", "lower", "upper"]].sum()
    cells = cells.join(parts.add_prefix("part of gap "), on=KEYS).sort_values(KEYS)
    names = cells.columns.drop(["area", "sex"])
    return {name: cells[name].to_numpy(float).reshape(cells[KEYS].nunique()) for name in names}


def plain_clues(cells: Grids) -> Grids:
    """A cell's own figures, and its rate beside those of other areas, years and ages."""
    mx, log_mx = cells["mx"], np.log(cells["mx"])
    relative = log_mx - log_mx.mean(axis=0)
    shape = relative - relative.mean(axis=-1, keepdims=True)
    shown = np.where(cells["deaths"] < SMALL, np.nan, cells["deaths"] - mx * cells["population"])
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
        "both sexes": cells["both mx"]
        / np.average(mx, 2, cells["population"] + 1e-9, keepdims=True),
        "shown excess of the other sex": shown[:, :, ::-1],
        "shown excess below": np.roll(shown, 1, axis=-1),
        "shown excess above": np.roll(shown, -1, axis=-1),
        "shown excess in all": np.nansum(shown, axis=-1, keepdims=True) + 0 * mx,
        "small in other years": np.isnan(shown).mean(axis=1, keepdims=True) + 0 * mx,
        "error of ex": cells["var_ex"] - np.roll(cells["var_ex"], -1, axis=-1),
    } | {name: values for name, values in cells.items() if " " in name}


def model_clues(cells: Grids) -> Grids:
    """What the model's equations add for a reader who knows them.

    The posterior mean of the two sexes' errors u is their covariance times their excess deaths,
    observed less expected. And u is nearly what the components leave of the log rates.
    """
    seeds = (
        packaged_project() / f"seeds/us_state_{name}.csv" for name in ("components", "moments")
    )
    log_mx, ages = np.log(cells["mx"]), cells["age"][0, 0, 0].astype(int)
    if 2 in ages:
        # Single ages have no built-in components, so the reader takes the tables' own.
        components = principal_components(log_mx.reshape(-1, len(ages)), 3)
    else:
        components = from_built_in(*map(pd.read_csv, seeds), ages, 3)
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
        "pool's rate": (pooled[is_small], {"expected": pooled}),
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
    with duckdb.connect(Path(out, "warehouse.duckdb"), read_only=True) as db:
        counts = db.sql("select area, year, sex, age, deaths, population from marts.counts").df()
        exact = db.sql("from marts.life_expectancy where method != 'direct'").df()
    for method, rows in exact.groupby("method"):
        births = exported(Path(out), str(method)).query("age == 0").merge(rows, on=KEYS[:3])
        moved = births["ex"] - births["e0"]
        print(f"\n{method}: e0 moves by {np.sqrt(np.mean(moved**2)):.3f} years (RMS),", end=" ")
        print(f"and {moved.abs().max():.3f} at most")
        print(study(read(Path(out), str(method), counts)).to_string(float_format="{:.1%}".format))


if __name__ == "__main__":
    main(sys.argv[1])
