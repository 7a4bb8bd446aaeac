"""Direct life expectancy from stand-ins for the small counts, so that it gives none of them away.

Rounding the true e0 is not enough: the edge between two rounded values can fall between one count
and the next, and three figures for each of three sexes give many edges. So the range that e0 could
have, over all values of the small counts, is cut into equal steps, each at least as wide as the
most that any one count can move it. The stand-ins put e0 in the middle of its true step. They
depend on the small counts through that step alone, and every step allows every value of each count.
"""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from lifemart.demography.closing import Closing
from lifemart.demography.lifetable import LifeTable
from lifemart.methods.cells import Cells
from lifemart.methods.direct.fit import fit_pool, open_groups
from lifemart.settings import Settings
from lifemart.support.arrays import BoolArray, FloatArray, IntArray

#: In years: the last digit that is shown. The middle of a step is within half of it of the truth.
WIDEST_STEP = 0.1
_BISECTIONS = 20
_SCHEMA = pa.schema(
    {"method": pa.string(), "series": pa.string(), "year": pa.int32(), "sex": pa.string()}
    | dict.fromkeys(["e0", "e0_lower", "e0_upper"], pa.float64())
    | {"steps": pa.int32()}
)


@dataclass(frozen=True)
class _Tables:
    """Tables by ages. Their counts have one more column, for the deaths of unknown age."""

    ages: IntArray
    population: FloatArray
    is_adjusted: bool

    def __getitem__(self, rows: IntArray) -> "_Tables":
        return replace(self, population=self.population[rows])

    def e0(self, counts: FloatArray) -> FloatArray:
        deaths = _spread(counts)
        last = open_groups(self.ages, deaths, self.population)
        e0 = np.empty(len(counts))
        for x in np.unique(last):
            died, lived = (
                np.add.reduceat(c[last == x], np.arange(x + 1), axis=-1)
                for c in (deaths, self.population)
            )
            lived = Closing(self.ages[: x + 1], lived, self.is_adjusted).of_counts(died)[0]
            rates = died / np.where(lived > 0, lived, np.nan)
            e0[last == x] = LifeTable(self.ages[: x + 1], rates).ex[:, 0]
        return e0


def life_expectancies(pools: Iterable[pd.DataFrame], settings: Settings) -> pa.Table:
    """The e0 and bounds that may be shown, from each pool's cells of the direct method."""
    if not settings.disclosure_threshold:
        return _SCHEMA.empty_table()
    with ThreadPoolExecutor(settings.cores) as threads:
        alike = (own for rows in pools for _, own in rows.groupby("age_groups", dropna=False))
        found = list(threads.map(partial(_of_pool, settings=settings), alike))
    parts = [pa.Table.from_pandas(f, _SCHEMA, preserve_index=False) for f in found if len(f)]
    return pa.concat_tables([_SCHEMA.empty_table(), *parts])


def _of_pool(rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    cells = Cells.from_frame(rows)
    if cells.ages[0] > 0:
        return pd.DataFrame()
    unknown = Cells.from_frame(rows.assign(deaths=rows["deaths_of_unknown_age"])).deaths
    counts = np.concatenate([cells.deaths - unknown, unknown.sum(-1, keepdims=True)], axis=-1)
    counts, steps = _stand_ins(
        _Tables(
            cells.ages, cells.population.reshape(-1, len(cells.ages)), settings.adjusts_closing
        ),
        counts.reshape(-1, counts.shape[-1]).round(6),
        settings.disclosure_threshold,
    )
    steps = steps.reshape(cells.deaths.shape[:3])
    kept = (steps > 0).any(axis=(1, 2))
    if not kept.any():
        return pd.DataFrame()
    # Tables with no stand-ins are fitted to zeros, and dropped below with the sum of the sexes.
    deaths = np.where(steps[..., None] > 0, _spread(counts).reshape(cells.deaths.shape), 0)
    cells = replace(
        cells,
        areas=cells.areas[kept],
        deaths=deaths[kept],
        population=cells.population[kept],
        observed=cells.observed[kept],
    )
    steps = steps[kept][cells.observed]
    if len(cells.sexes) == 2:
        steps = np.column_stack([steps, steps.all(axis=1) * steps.max(axis=1)])
    births = fit_pool(cells, settings, ranked=False).life_tables.query("age == 0")
    names = {"area": "series", "ex": "e0", "ex_lower": "e0_lower", "ex_upper": "e0_upper"}
    births = births.rename(columns=names).assign(method="direct", steps=steps.ravel())
    return births[births["steps"] > 0]


def _stand_ins(tables: _Tables, counts: FloatArray, threshold: int) -> tuple[FloatArray, IntArray]:
    """Counts to use, and each table's number of steps: 0 where the steps would be too wide."""
    fewest, most = _limits(tables, counts, threshold)
    is_hidden: BoolArray = most > fewest
    highest = tables.e0(fewest)
    span = highest - tables.e0(most)

    # There are never more steps than small counts, which rules out most small areas at once.
    hopeful = np.abs(span) <= WIDEST_STEP * is_hidden.sum(axis=1)
    reach = np.zeros(len(counts))
    for x in range(counts.shape[1]):
        rows = np.flatnonzero(hopeful & is_hidden[:, x])
        one_at_most = fewest[rows]
        one_at_most[:, x] = most[rows, x]
        reach[rows] = np.maximum(reach[rows], abs(highest[rows] - tables[rows].e0(one_at_most)))
    steps = np.fmax(span // np.where(reach > 1e-9, reach, np.inf), 1)
    rows = np.flatnonzero(hopeful & (np.maximum(span / steps, reach) <= WIDEST_STEP))

    some, room = tables[rows], (most - fewest)[rows]
    width = np.maximum(span / steps, 1e-12)[rows]
    step = np.nan_to_num((highest[rows] - some.e0(counts[rows])) // width)
    middle = highest[rows] - (np.clip(step, 0, steps[rows] - 1) + 0.5) * width
    share = np.full((len(rows), 1), 0.5)
    for halving in range(2, _BISECTIONS):
        is_high = some.e0(fewest[rows] + share * room) > middle
        share += np.where(is_high, 1, -1)[:, None] / 2**halving
    chosen, shown = fewest.copy(), np.zeros(len(counts), int)
    chosen[rows] += share * room
    shown[rows] = steps[rows]
    return chosen, shown


def _limits(tables: _Tables, counts: FloatArray, threshold: int) -> tuple[FloatArray, FloatArray]:
    """The counts that give the highest e0 and the lowest, which owe nothing to the small ones."""
    is_small = counts < threshold
    could_die = np.column_stack([tables.population > 0, counts[:, -1] > 0])
    most = np.where(is_small, could_die * (threshold - 1), counts)
    fewest = np.where(is_small, 0, counts)
    # With no death in the open group, the table would close earlier, or not at all.
    last = open_groups(tables.ages, np.ones_like(tables.population), tables.population)
    at = np.arange(len(counts)), last
    fewest[at] = np.maximum(fewest[at], np.minimum(most[at], 1))
    return fewest, most


def _spread(counts: FloatArray) -> FloatArray:
    """Deaths by age, with those of unknown age shared out in proportion."""
    known, unknown = counts[:, :-1], counts[:, -1:]
    deaths: FloatArray = known * (1 + unknown / np.maximum(known.sum(axis=1, keepdims=True), 1e-9))
    return deaths
