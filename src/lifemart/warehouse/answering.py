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

from lifemart.answers import cause_rows, rows
from lifemart.answers.cause_questions import CauseQuestions
from lifemart.answers.observed import Observed
from lifemart.answers.pools import Draws, Pool
from lifemart.answers.questions import Found, Pair, Place, Questions, Slope, Span
from lifemart.demography.standardising import Standard
from lifemart.disclosure import stand_ins
from lifemart.methods.registry import METHODS
from lifemart.running import saved_fits
from lifemart.running.job import keep_freed_memory
from lifemart.settings import FEWEST_DRAWS, Settings
from lifemart.warehouse.glue import Tables, as_areas, cells_of, frame, where

#: Each holds a pool's draws, which may take several hundred MB.
_MOST_THREADS = 4
_FEWEST_IN_A_SLOPE = 3
_OF_TABLES = "area, year, year_last, sex, age, mx, mx_var, ax, ex_lower, ex_upper, flag"
_OF_CELLS = "area, year, year_last, sex, age, deaths, population"
_PAIRS = "method, place, year, year_last, base_place, base_year, base_year_last, " + ", ".join(
    f"list({column} order by contrast)" for column in ("contrast", "sex", "base_sex")
)

_OfPool = Callable[[str, Pool, Callable[[bool], Draws] | None], Found]


def answer(tables: Tables, settings: Settings, is_masked: bool = False) -> pa.Table:
    """`tables` are named as in python_models/fits/answers.py. They may be the masked ones."""
    found = []
    with threadpool_limits(1):
        for asked, fits in _questions(tables, settings, is_masked):
            pools = _pools(asked, fits, tables, partial(_plainly, asked))
            found.append(asked.across_pools(_in_threads(pools, settings)))
    return pa.concat_tables([rows.SCHEMA.empty_table(), *found])


def _plainly(asked: Questions, _: str) -> _OfPool:
    return asked.of_pool


def answer_by_cause(tables: Tables, settings: Settings, is_masked: bool = False) -> pa.Table:
    """With the tables causes and cause_cells too."""
    causes, found = (
        [name for (name,) in tables["causes"].aggregate("cause").order("cause").fetchall() if name],
        [],
    )
    cells = as_areas(tables["cause_cells"])

    def of_pool(by_cause: CauseQuestions, name: str) -> _OfPool:
        return partial(by_cause.of_pool, rows=frame(where(cells, "pool", name)))

    with threadpool_limits(1):
        for asked, fits in _questions(tables, settings, is_masked) if causes else ():
            # Nearly every table of observed rates has a cause with few deaths at some age.
            is_withheld = is_masked and asked.method.observed_rates == "all"
            if asked.method.needs != "indicators" and not is_withheld:
                by_cause = CauseQuestions(asked, causes)
                pools = _pools(asked, fits, tables, partial(of_pool, by_cause))
                found.append(by_cause.across_pools(_in_threads(pools, settings)))
    return pa.concat_tables([cause_rows.SCHEMA.empty_table(), *found])


def _questions(
    tables: Tables, settings: Settings, is_masked: bool
) -> Iterator[tuple[Questions, list[str]]]:
    """Each method's, with the pools of its fits."""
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
    for name, fits in sorted(fitted.fetchall()):
        questions = Questions(
            METHODS[name],
            settings,
            standard,
            places,
            [Span(*row[1:]) for row in every_span if row[0] == name],
            [_pair(*row[1:]) for row in every_pair if row[0] == name],
            [slope for method, slope in slopes if method == name],
            _parts(where(tables["window_cells"], "method", name)),
            settings.disclosure_threshold * is_masked,
            stand_ins.WithStandIns if is_masked else Observed,
        )
        yield questions, sorted(fits)


def _parts(cells: DuckDBPyRelation) -> dict[str, dict[tuple[str, int], str]]:
    """As `Questions.parts`."""
    parts: dict[str, dict[tuple[str, int], str]] = {}
    own = cells.filter("age_groups is not null").select("pool, series, year, age_groups").distinct()
    for pool, series, year, age_groups in own.fetchall():
        parts.setdefault(pool, {})[series, year] = f"{pool}: {age_groups}"
    return parts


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


def _in_threads(pools: Iterator[Callable[[], Found]], settings: Settings) -> list[Found]:
    """Only this thread queries the warehouse, and it keeps just ahead of the others."""
    # One more than the cores, since each at times waits for Python's lock.
    count = min(settings.cores + (settings.cores > 1), _MOST_THREADS)
    found, waiting = [], deque[Future[Found]]()
    with ThreadPoolExecutor(count) as threads:
        for work in pools:
            waiting.append(threads.submit(work))
            if len(waiting) > count:
                found.append(waiting.popleft().result())
    return [*found, *(future.result() for future in waiting)]


def _pools(
    questions: Questions, fits: list[str], tables: Tables, answerer: Callable[[str], _OfPool]
) -> Iterator[Callable[[], Found]]:
    """`answerer` gives what is to be done with a pool. It may query the warehouse."""
    method, settings = questions.method, questions.settings
    cells, threshold = cells_of(method, tables), questions.threshold
    is_observed = method.observed_rates == "all"
    columns = _OF_CELLS + ", withheld_deaths" * bool(threshold and is_observed)
    life_tables = as_areas(where(tables["life_tables"], "method", method.name))
    runs = where(tables["runs"], "method", method.name).filter("status is not null")
    files = dict(runs.select("pool, saved_fit").fetchall())

    def work(
        of_pool: _OfPool, name: str, own: pd.DataFrame | None, counts: pd.DataFrame, draws: Any
    ) -> Found:
        if own is None:
            pool = stand_ins.pool_of(counts, threshold) if threshold else Pool.of_counts(counts)
        else:
            pool = Pool.of_model(own, counts, method.adjusts_closing(settings))
            pool = pool.centred(own) if threshold else pool
        return of_pool(name, pool, draws)

    for fit in fits:
        by_pool: Mapping[str, pd.DataFrame | None] = {fit: None}
        if not is_observed:
            rows = frame(where(life_tables, "pool", fit).select(_OF_TABLES))
            by_pool = _by_pool(rows, questions.places) if method.is_hierarchical else {fit: rows}
        draws = None
        if method.keeps_draws and settings.saved_draws >= FEWEST_DRAWS:
            draws = _Reader(
                Path(settings.out) / files[fit], is_kept=len(by_pool) > 1 or bool(questions.parts)
            )
        for name, rates in by_pool.items():
            counts = frame(where(cells, "pool", name).select(columns))
            of_pool = answerer(name)
            for part, given, own in _by_part(name, questions.parts.get(name), counts, rates):
                yield partial(work, of_pool, part, own, given, draws)


def _by_part(
    pool: str,
    parts: Mapping[tuple[str, int], str] | None,
    counts: pd.DataFrame,
    rates: pd.DataFrame | None,
) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame | None]]:
    """Each part of a pool by name, with its counts and any rates."""
    if parts is None:
        yield pool, counts, rates
        return

    def names(rows: pd.DataFrame) -> pd.Index:
        return pd.MultiIndex.from_frame(rows[["area", "year"]]).map(parts.get)

    for part, given in counts.groupby(names(counts)):
        yield str(part), given, None if rates is None else rates[names(rates) == part]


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
