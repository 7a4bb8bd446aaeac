"""Hands each method's tables, draws and questions to `lifemart.answers`."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation
from threadpoolctl import threadpool_limits

from lifemart.answers import rows
from lifemart.answers.pools import Draws, Pool
from lifemart.answers.questions import Found, Pair, Place, Questions, Slope, Span
from lifemart.demography.standardising import Standard
from lifemart.methods.registry import METHODS
from lifemart.running import saved_fits
from lifemart.running.job import keep_freed_memory
from lifemart.settings import FEWEST_DRAWS, Settings
from lifemart.warehouse.glue import as_areas, frame, on_grids, where

#: Each holds a pool's draws, which may take several hundred MB.
_MOST_THREADS = 4
_FEWEST_IN_A_SLOPE = 3
_OF_TABLES = "area, year, year_last, sex, age, mx, mx_var, ax, ex_lower, ex_upper"
_OF_CELLS = "area, year, year_last, sex, age, deaths, population, growth"
_PAIRS = "method, place, year, year_last, base_place, base_year, base_year_last, " + ", ".join(
    f"list({column} order by contrast)" for column in ("contrast", "sex", "base_sex")
)

Tables = Mapping[str, DuckDBPyRelation]


def answer(tables: Tables, settings: Settings) -> pa.Table:
    """`tables` are named as in python_models/fits/answers.py."""
    keep_freed_memory()
    weights = tables["standard"].order("age").df()
    standard = Standard(weights["age"].to_numpy(int), weights["weight"].to_numpy(float))
    places = {
        place: Place(frozenset(pools), {member["series"]: member["share"] for member in members})
        for place, pools, members in tables["places"].select("place, pools, members").fetchall()
    }
    spans = (
        tables["spans"].filter("is_made and not is_own").select("method, place, year, year_last")
    )
    pairs = tables["contrasts"].aggregate(_PAIRS)
    every_span, every_pair = sorted(spans.fetchall()), sorted(pairs.fetchall())
    slopes = sorted(_slopes(tables["spans"], tables["subgroups"]))
    fitted = tables["life_tables"].filter("n is null").aggregate("method, list(distinct pool)")
    found = []
    with threadpool_limits(1):
        for name, fits in sorted(fitted.fetchall()):
            questions = Questions(
                METHODS[name],
                settings,
                standard,
                places,
                [Span(*row[1:]) for row in every_span if row[0] == name],
                [_pair(*row[1:]) for row in every_pair if row[0] == name],
                [slope for method, slope in slopes if method == name],
            )
            found.append(_in_threads(questions, _pools(questions, sorted(fits), tables)))
    return pa.concat_tables([rows.SCHEMA.empty_table(), *found])


def _slopes(spans: DuckDBPyRelation, subgroups: DuckDBPyRelation) -> Iterator[tuple[str, Slope]]:
    """Each method's, wherever it has tables of enough of the subgroups that are in order."""
    ranked = spans.filter("is_made").join(subgroups.filter("rank is not null"), "subgroup")
    lists = ranked.aggregate("method, area, year, year_last, list(place order by rank)")
    for method, area, year, year_last, places in lists.fetchall():
        if len(places) >= _FEWEST_IN_A_SLOPE:
            own = tuple(Span(place, year, year_last) for place in places)
            yield method, Slope(Span(area, year, year_last), own)


def _pair(*row: Any) -> Pair:
    return Pair(Span(*row[:3]), Span(*row[3:6]), *map(tuple, row[6:]))


def _in_threads(questions: Questions, pools: Iterator[Callable[[], Found]]) -> pa.Table:
    """Only this thread queries the warehouse, and it keeps just ahead of the others."""
    # One more than the cores, since each at times waits for Python's lock.
    count = min(questions.settings.cores + (questions.settings.cores > 1), _MOST_THREADS)
    found, waiting = [], deque[Future[Found]]()
    with ThreadPoolExecutor(count) as threads:
        for work in pools:
            waiting.append(threads.submit(work))
            if len(waiting) > count:
                found.append(waiting.popleft().result())
    return questions.across_pools([*found, *(future.result() for future in waiting)])


def _pools(questions: Questions, fits: list[str], tables: Tables) -> Iterator[Callable[[], Found]]:
    method, settings = questions.method, questions.settings
    is_protocol = method.needs == "protocol"
    cells = as_areas(tables["protocol_cells" if is_protocol else "window_cells"])
    grids = where(tables["methods"], "method", method.name)
    cells = on_grids(cells, grids) if is_protocol else where(cells, "method", method.name)
    life_tables = as_areas(where(tables["life_tables"], "method", method.name))
    runs = where(tables["runs"], "method", method.name).filter("status is not null")
    files = dict(runs.select("pool, saved_fit").fetchall())

    def work(name: str, own: pd.DataFrame | None, counts: pd.DataFrame, draws: Any) -> Found:
        pool = Pool.of_counts(counts) if own is None else Pool.of_model(own, counts)
        return questions.of_pool(name, pool, draws)

    for fit in fits:
        by_pool: Mapping[str, pd.DataFrame | None] = {fit: None}
        if method.observed_rates != "all":
            own = frame(where(life_tables, "pool", fit).select(_OF_TABLES))
            by_pool = _by_pool(own, questions.places) if method.is_hierarchical else {fit: own}
        draws = None
        if method.keeps_draws and settings.saved_draws >= FEWEST_DRAWS:
            draws = _Reader(Path(settings.out) / files[fit], is_kept=len(by_pool) > 1)
        for name, rates in by_pool.items():
            counts = frame(where(cells, "pool", name).select(_OF_CELLS))
            yield partial(work, name, rates, counts, draws)


def _by_pool(tables: pd.DataFrame, places: Mapping[str, Place]) -> dict[str, pd.DataFrame]:
    pools = tables["area"].map({area: min(places[area].pools) for area in tables["area"].unique()})
    return {str(pool): own for pool, own in tables.groupby(pools)}


class _Reader:
    """Reads a fit's draws, and keeps them if the fit is of several pools."""

    def __init__(self, path: Path, is_kept: bool) -> None:
        self._path, self._is_kept, self._lock = path, is_kept, threading.Lock()
        self._kept: dict[bool, Draws] = {}

    def __call__(self, compared: bool) -> Draws:
        with self._lock:
            if (draws := self._kept.get(compared)) is None:
                keys, packed = saved_fits.read_separate_sexes(self._path, compared)
                draws = Draws(keys.to_pandas(), packed)
            if self._is_kept:
                self._kept[compared] = draws
            return draws
