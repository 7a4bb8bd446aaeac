"""The traces and histograms of the estimates with the highest R-hats, as data for their figure."""

import base64
import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lifemart.running import saved_fits
from lifemart.settings import Settings
from lifemart.support.arrays import FloatArray

#: So many estimates are listed, and so many drawn, each with at most so many points of one byte.
MOST_LISTED, MOST_DRAWN, MOST_POINTS = 200, 40, 2000
_LEVELS, _BINS = 255, 30


def read(highest: pd.DataFrame, fits: pd.DataFrame, settings: Settings) -> list[str | None]:
    """For each row of diag_high_rhats, its trace as JSON if it is drawn.

    Under disclosure control, draws are in standard deviations from their mean. That shows whether
    the runs agree, and nothing of the rate.
    """
    files = fits.set_index(["method", "pool"])["saved_fit"].dropna().to_dict()
    axis = {"axis": "Standard deviations from the mean"} if settings.disclosure_threshold else {}
    found: list[str | None] = [None] * len(highest)
    for fit, own in highest.head(MOST_DRAWN).groupby(["method", "pool"]):
        traces = saved_fits.read_traces(Path(settings.out, files[fit])) if fit in files else None
        if traces is None:
            continue
        kept = pd.Index(traces.quantities["name"] + "[" + traces.quantities["position"] + "]")
        for place, row in zip(own.index, kept.get_indexer(pd.Index(own["quantity"])), strict=True):
            if row >= 0 and np.isfinite(draws := traces.draws[row]).all():
                if settings.disclosure_threshold:
                    draws = (draws - draws.mean()) / (draws.std() or 1)
                found[place] = json.dumps(_packed(draws) | axis)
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
