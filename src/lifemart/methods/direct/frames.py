"""Direct tables from a data frame, with no warehouse to prepare or check it."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from lifemart.errors import InputError
from lifemart.methods.cells import Cells
from lifemart.methods.direct.fit import fit_pool
from lifemart.settings import parse_settings
from lifemart.support.arrays import FloatArray, IntArray

_COUNTS = ["deaths", "population"]
_AGE = re.compile(r"(\d{1,3})(?:\.0)?(?: ?- ?(\d{1,3})|\+)?|< ?(\d{1,3})")


def life_tables(
    frame: pd.DataFrame, by: str | Sequence[str] | None, values: Mapping[str, Any]
) -> pd.DataFrame:
    """The columns `by`, and then those of marts.life_tables from age on."""
    settings = parse_settings(values, ())
    usual = [name for name in ("area", "year", "sex") if name in frame]
    keys = usual if by is None else [by] if isinstance(by, str) else list(by)
    if lacking := [name for name in (*keys, "age", *_COUNTS) if name not in frame]:
        has = ", ".join(map(str, frame.columns))
        raise InputError(f'The frame has no column "{lacking[0]}". Its columns are: {has}.')
    if frame.empty:
        raise InputError("The frame has no rows.")
    tables = []
    for key, rows in frame.groupby(keys, dropna=False) if keys else [((), frame)]:
        own: dict[str, Any] = dict(zip(keys, key, strict=True))
        place = "".join(f"{name} {value}, " for name, value in own.items())
        ages, counts = _checked(rows, place)
        deaths, population = counts.T[:, None, None, None]
        one = np.zeros(1, int)
        cells = Cells(
            "", one.astype(str), one, ("b",), ages, deaths, population, np.ones((1, 1), bool)
        )
        table = fit_pool(cells, settings, ranked=False).life_tables
        table = table.drop(columns=["area", "year", "year_last", "sex"])
        tables.append(table.assign(**own)[[*keys, *table.columns]])
    return pd.concat(tables, ignore_index=True)


def _checked(rows: pd.DataFrame, place: str) -> tuple[IntArray, FloatArray]:
    """One table's first ages in order, and its deaths and population at each."""
    groups = [_bounds(label, place) for label in rows["age"]]
    order = sorted(range(len(groups)), key=lambda i: groups[i][0])
    labels, groups = rows["age"].to_numpy()[order], [groups[i] for i in order]
    for label, ((start, end), (following, _)) in zip(labels, pairwise(groups), strict=False):
        if start == following:
            raise InputError(
                f"The frame has {place}age {label} more than once. Sum those rows, or name the "
                "columns that tell the tables apart in the argument by."
            )
        # Both 5-9 and 5-10 are written for the group before 10.
        if end is not None and following not in (end, end + 1):
            raise InputError(
                f"In the frame, the group after {place}age {label} starts at {following}. "
                "Give every age once, with no gap and no subtotal."
            )
    if groups[-1][1] is not None and not str(labels[-1]).endswith("+"):
        raise InputError(
            f"In the frame, the highest group, {place}age {labels[-1]}, is closed. Add the older "
            f'ages, or write "{groups[-1][0]}+" if it holds them.'
        )
    counts = rows[_COUNTS].apply(pd.to_numeric, errors="coerce").to_numpy(float)[order]
    if len(faults := np.argwhere(~(np.isfinite(counts) & (counts >= 0)))):
        row, column = faults[0]
        raise InputError(
            f"In the frame, {_COUNTS[column]} at {place}age {labels[row]} is missing or negative. "
            "Give the count, or use lifemart.build for suppressed counts."
        )
    return np.array([start for start, _ in groups]), counts


def _bounds(label: object, place: str) -> tuple[int, int | None]:
    """A group's first age, and its last if the label gives one."""
    if not (match := _AGE.fullmatch(text := str(label).strip())):
        raise InputError(
            f'In the frame, {place}age "{label}" is no age. Write the first age of each group, or '
            "labels such as 1-4 and 85+, and leave out totals and unknown ages."
        )
    if match[3]:
        return 0, int(match[3]) - 1
    return int(match[1]), 999 if text.endswith("+") else int(match[2]) if match[2] else None
