"""The fits, as the report's tables and as compact data for its figures."""

import base64
import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from lifemart.methods.registry import METHODS

SEXES = ("f", "m", "b")
_LISTED_ROWS = 200
_GRADUATION_FIGURES = (
    *("logistic_probability", "chi_square", "chi_square_freedom", "chi_square_p", "tested_ages"),
    *("positive_signs", "signs_p", "positive_runs", "runs_p"),
)
# Values travel as whole numbers of 16 bits. assets/curves.js undoes this.
_E0_SCALE, _LOG_SCALE, _LOG_OFFSET = 100, 2000, 20


@dataclass(frozen=True)
class Results:
    """Tables of the warehouse. Counts and direct rates come from `models/disclosure`."""

    areas: pd.DataFrame
    curves: pd.DataFrame
    fits: pd.DataFrame
    high_rhats: pd.DataFrame
    predictive: pd.DataFrame
    examples: pd.DataFrame
    totals: pd.DataFrame
    jumps: pd.DataFrame
    series: pd.DataFrame
    indicators: pd.DataFrame
    scores: pd.DataFrame
    validation: pd.DataFrame

    def for_tables(self) -> dict[str, Any]:
        """What the page shows as text."""
        fits = self.fits.merge(self.predictive, on=["method", "pool"], how="left")
        fits["needs"] = [METHODS[name].needs for name in fits["method"]]
        jumps = self.jumps.merge(self.areas[["area", "area_name"]], on="area")
        jumps = jumps.sort_values(
            ["is_unexplained", "area", "year", "sex"], ascending=[False, True, True, True]
        )
        return {
            "areas": len(self.areas),
            "is_us": bool(self.areas["outline"].notna().any()),
            "fits": records(fits.sort_values(["method", "pool"])),
            "high_rhats": records(self.high_rhats.nlargest(_LISTED_ROWS, "rhat")),
            "high_rhat_count": len(self.high_rhats),
            "jumps": records(jumps.head(_LISTED_ROWS)),
            "jump_count": len(jumps),
            "graduations": records(_graduations(self.series).head(_LISTED_ROWS)),
            "indicators": records(self.indicators.head(_LISTED_ROWS // 4)),
            "indicator_count": len(self.indicators),
            "scores": records(_e0_scores(self.scores)),
        }

    def for_figures(self) -> dict[str, Any]:
        """What the page's script draws."""
        areas = self.areas.sort_values("area")
        methods = sorted(self.curves["method"].unique(), key=list(METHODS).index)
        return {
            "areas": records(areas),
            "methods": methods,
            "curves": {
                measure: _pack(self.curves[self.curves["measure"] == measure], areas, methods)
                for measure in ("e0", "mx")
            },
            "examples": [
                _distribution(cell) for cell in records(self.examples.sort_values("deaths"))
            ],
            "totals": records(self.totals.sort_values(["pool", "method", "year", "sex"])),
            "jumps": records(
                self.jumps.sort_values(["is_unexplained", "change"], key=abs, ascending=False)
            ),
            "series": records(self.series),
            "validation": records(
                self.validation.sort_values(
                    ["test", "size", "method"], ascending=[False, True, True]
                )
            ),
        }


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows of plain values, with None for whatever is missing or infinite."""
    rows: list[dict[str, Any]] = json.loads(frame.to_json(orient="records", double_precision=6))
    return rows


def _graduations(series: pd.DataFrame) -> pd.DataFrame:
    """One row per area, year and sex of elt17, with a column for each single figure."""
    own = series[series["name"].isin(_GRADUATION_FIGURES)]
    wide = own.assign(value=[figures[0] for figures in own["figures"]]).pivot(
        index=["area", "year", "sex"], columns="name", values="value"
    )
    return wide.reindex(columns=_GRADUATION_FIGURES).reset_index()


def _e0_scores(scores: pd.DataFrame) -> pd.DataFrame:
    """The errors in e0 of each model's usual variant, with a column for each sex."""
    usual = scores["variant"].str.fullmatch("(?i)families|quadratic_biweight|.*(west|general)")
    own = scores[usual & (scores["measure"] == "e0") & ~scores["given"].str.contains("e0")]
    wide = own.pivot(index=["given", "model", "variant", "sample"], columns="sex", values="rmse")
    return wide.reindex(columns=SEXES).reset_index()


def _pack(curves: pd.DataFrame, areas: pd.DataFrame, methods: list[str]) -> str:
    """Rows of area, method, sex, year, age, estimate, lower and upper, sorted, in base 64."""
    values = curves[["estimate", "lower", "upper"]].to_numpy(float)
    if (curves["measure"] == "e0").all():
        values = values * _E0_SCALE
    else:
        values = (np.log(np.maximum(values, np.exp(-_LOG_OFFSET))) + _LOG_OFFSET) * _LOG_SCALE
    keys = np.array(
        [
            pd.Index(areas["area"]).get_indexer(pd.Index(curves["area"])),
            pd.Index(methods).get_indexer(pd.Index(curves["method"])),
            pd.Index(SEXES).get_indexer(pd.Index(curves["sex"])),
            curves["year"].to_numpy(int),
            curves["age"].to_numpy(int),
        ]
    )
    table = np.column_stack([keys.T, np.clip(np.round(values), 0, 2**16 - 1)]).astype("<u2")
    return base64.b64encode(table[np.lexsort(keys[::-1])].tobytes()).decode()


def _distribution(cell: dict[str, Any]) -> dict[str, Any]:
    """The cell's simulated deaths, as a negative binomial with their mean and variance."""
    mean, variance = cell["fitted_deaths"], max(cell["fitted_variance"], 1e-6)
    shape = scipy.stats.nbinom(mean**2 / variance, mean / (mean + variance))
    deaths = np.arange(shape.ppf(0.0005), shape.ppf(0.9995) + 1)
    return {
        "observed": cell["deaths"],
        "lower": cell["simulated_lower"],
        "upper": cell["simulated_upper"],
        "bars": np.column_stack([deaths, np.round(shape.pmf(deaths), 6)]).tolist(),
    }
