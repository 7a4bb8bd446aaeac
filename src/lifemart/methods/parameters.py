"""Rows of marts.parameters."""

import re
from collections.abc import Iterable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from lifemart.support.arrays import FloatArray

#: The order in which a position names its parts. Component, level and family share one column.
#: A covariate's name may hold any sign, so it comes last, and SQL reads it from there. So
#: does a subgroup's.
_AXES = ("area", "component", "level", "family", "year", "sex", "age", "covariate")
_NUMBERED = dict.fromkeys(["level", "family"], "component")


def grid(**axes: Iterable[Any]) -> pd.DataFrame:
    """The places of an array with these axes, in the order of its elements."""
    if not axes:
        return pd.DataFrame(index=[0])
    index = pd.MultiIndex.from_product([list(axis) for axis in axes.values()], names=list(axes))
    return index.to_frame(index=False)


def rows(name: str, places: pd.DataFrame, **figures: Any) -> pd.DataFrame:
    """One row for each place. `figures` are columns such as estimate, in any shape."""
    places = places[[axis for axis in _AXES if axis in places]].reset_index(drop=True)
    parts = [f"{axis}=" + places[axis].astype("str") for axis in places]
    return (
        places.drop(columns="covariate", errors="ignore")
        .rename(columns=_NUMBERED)
        .assign(
            name=name,
            position=reduce(lambda a, b: a + "," + b, parts) if parts else "",
            **{column: np.ravel(values).astype(float) for column, values in figures.items()},
        )
    )


def from_draws(name: str, places: pd.DataFrame, draws: FloatArray, interval: float) -> pd.DataFrame:
    """From draws whose last axes are chain and draw. One chain holds independent draws."""
    # Imported here, so that a build which samples nothing does not wait for numba.
    from lifemart.inference.draws import quantiles
    from lifemart.inference.mixing import rhat_and_ess

    draws = np.ascontiguousarray(draws)
    values = draws.reshape(len(places), -1)
    lower, median, upper = quantiles(np.sort(values), ((1 - interval) / 2, 0.5, (1 + interval) / 2))
    figures = {"mean": values.mean(axis=1), "sd": values.std(axis=1, ddof=1)}
    if draws.shape[-2] > 1:
        rhat, figures["ess"] = rhat_and_ess(draws)
        figures["rhat"] = np.nan_to_num(rhat, nan=np.inf)
    return rows(name, places, estimate=median, lower=lower, upper=upper, **figures)


def place_of(position: str) -> dict[str, str]:
    """The parts of a position that names no area."""
    others, *last = re.split("(covariate|subgroup)=", position, maxsplit=1)
    return dict([*(part.split("=") for part in others.split(",") if part), *[last] * bool(last)])
