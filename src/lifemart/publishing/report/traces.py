"""The traces and histograms of the estimates with the highest R-hats, as data for their figure."""

import base64
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lifemart.publishing.report.names import estimate_label
from lifemart.publishing.report.results import Results, records
from lifemart.running import saved_fits
from lifemart.support.arrays import FloatArray

#: So many estimates are drawn, each with at most so many points, of one byte each.
MOST_DRAWN, MOST_POINTS = 40, 2000
_LEVELS, _BINS = 255, 30


def for_figure(
    out: Path, results: Results, areas: Mapping[str, str], pools: Mapping[str, str]
) -> list[dict[str, Any]]:
    """The worst first. `areas` and `pools` hold the places' names."""
    wanted = results.high_rhats.head(MOST_DRAWN).reset_index(drop=True)
    found = _read(out, results.fits, wanted)
    return [
        {
            "place": areas.get(row["series"]) or pools.get(row["pool"], row["pool"]),
            "words": estimate_label(row["in_words"]),
            "axis": row["quantity"].partition("[")[0].replace("log_mx", "Log of the death rate"),
            **{name: row[name] for name in ("method", "rhat", "ess")},
            **found[place],
        }
        for place, row in enumerate(records(wanted))
        if place in found
    ]


def _read(out: Path, fits: pd.DataFrame, wanted: pd.DataFrame) -> dict[int, dict[str, Any]]:
    """By their places in `wanted`. Each saved fit is read once."""
    files = fits.set_index(["method", "pool"])["saved_fit"].dropna().to_dict()
    found = {}
    for fit, own in wanted.groupby(["method", "pool"]):
        traces = saved_fits.read_traces(out / files[fit]) if fit in files else None
        if traces is None:
            continue
        kept = pd.Index(traces.quantities["name"] + "[" + traces.quantities["position"] + "]")
        for place, row in zip(own.index, kept.get_indexer(pd.Index(own["quantity"])), strict=True):
            if row >= 0 and np.isfinite(traces.draws[row]).all():
                found[place] = _packed(traces.draws[row])
    return found


def _packed(draws: FloatArray) -> dict[str, Any]:
    """From axes (chain, draw). The histogram counts every draw, even if the trace is thinned."""
    low, high = float(draws.min()), float(draws.max())
    if low == high:
        low, high = low - 0.5, high + 0.5
    stride = math.ceil(draws.size / MOST_POINTS)
    levels = np.rint((draws[:, ::stride] - low) / (high - low) * _LEVELS).astype(np.uint8)
    return {
        "low": float(f"{low:.6g}"),
        "step": float(f"{(high - low) / _LEVELS:.4g}"),
        "binWidth": float(f"{(high - low) / _BINS:.4g}"),
        "stride": stride,
        "chains": [base64.b64encode(chain.tobytes()).decode() for chain in levels],
        "counts": [np.histogram(chain, _BINS, (low, high))[0].tolist() for chain in draws],
    }
