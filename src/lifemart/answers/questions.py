"""Answers one method's questions: pool by pool, and then those that cross pools."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import product
from operator import add
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa

from lifemart.answers import rows
from lifemart.answers.figures import Bounded, Sides
from lifemart.answers.lasting import Selection
from lifemart.answers.modelled import Modelled
from lifemart.answers.observed import Observed
from lifemart.answers.pools import Draws, Pool
from lifemart.answers.totals import MEASURES, Totals
from lifemart.demography.lifetable import midpoint_ax
from lifemart.demography.measures import EXPECTANCIES
from lifemart.demography.standardising import Standard
from lifemart.methods.declaration import Method
from lifemart.settings import Settings
from lifemart.support.arrays import FloatArray

#: Rates that are worked on at once: enough to make up for the cost of the calls.
_RATES_AT_ONCE = 1_500_000

Item = TypeVar("Item")


class Span(NamedTuple):
    """A place in a year or a span of years."""

    area: str
    year: int
    year_last: int


class Place(NamedTuple):
    pools: frozenset[str]
    #: Each area that it holds, with the share of it that it holds.
    shares: dict[str, float]


class Pair(NamedTuple):
    """Some contrasts that differ only in sex."""

    first: Span
    base: Span
    names: tuple[str, ...]
    sexes: tuple[str, ...]
    base_sexes: tuple[str, ...]


class Slope(NamedTuple):
    """A slope index: of a place, over its subgroups in order."""

    span: Span
    subgroups: tuple[Span, ...]


@dataclass
class Found:
    """A pool's answers, and its parts of the sums that cross pools."""

    rows: list[pa.Table] = field(default_factory=list)
    spans: dict[Span, Totals] = field(default_factory=dict)
    #: For each pair: this pool's part of the first side, of the base, and of what they share.
    pairs: dict[Pair, list[Totals | None]] = field(default_factory=dict)
    #: For each slope: this pool's part of each subgroup.
    slopes: dict[Slope, list[Totals | None]] = field(default_factory=dict)


@dataclass(frozen=True)
class Questions:
    method: Method
    settings: Settings
    standard: Standard
    places: dict[str, Place]
    #: The tables to make, besides each area's own.
    spans: list[Span]
    pairs: list[Pair]
    slopes: Sequence[Slope] = ()
    #: Where a pool's tables differ in their age groups, those that agree are a pool of their own.
    #: This has its name, by the whole pool's and then by series and year.
    parts: Mapping[str, Mapping[tuple[str, int], str]] = field(default_factory=dict)
    #: For public answers: the count under which deaths are withheld, and what estimates from those.
    threshold: int = 0
    observed: type[Observed] = Observed
    _pools: dict[Span, frozenset[str]] = field(default_factory=dict)

    def of_pool(self, name: str, pool: Pool, draws: Callable[[bool], Draws] | None) -> Found:
        """`draws` gives those of every table, or with True the many more of those in contrasts."""
        found, undrawn = Found(), pool
        pool = pool.with_draws(draws(False)) if draws else pool
        measures, variance = self._own_measures(pool)
        found.rows.append(rows.of_measures(pool.grid.keys, pool.grid.sexes, measures))
        if self.method.fits_years_apart and draws:
            pool = pool.with_lasting_errors(measures.estimate, variance)

        spans = [span for span in self.spans if name in self.pools(span)]
        for some in batches([s for s in spans if len(self.pools(s)) == 1], pool.totals):
            found.rows += self._combined(some, pool.total(self.select(pool, some)))
        for span in (span for span in spans if len(self.pools(span)) > 1):
            found.spans[span] = pool.total(self.select(pool, [span]))

        self._slopes_of_pool(name, pool, found)

        pairs = [pair for pair in self.pairs if name in self.pools(pair.first, pair.base)]
        if pairs and draws:
            # In two steps, so that the first draws are freed before the others are read.
            pool = replace(undrawn, lasting=pool.lasting)
            pool = pool.with_draws(draws(True))
        alike: dict[tuple[tuple[str, ...], ...], list[Pair]] = {}
        for pair in pairs:
            if len(self.pools(pair.first, pair.base)) == 1:
                alike.setdefault((pair.sexes, pair.base_sexes), []).append(pair)
            else:
                is_in = [name in self.pools(span) for span in (pair.first, pair.base)]
                sides = zip(self._sides(pool, [pair]), (*is_in, all(is_in)), strict=True)
                found.pairs[pair] = [totals if has_part else None for totals, has_part in sides]
        for same_sexes in alike.values():
            for several in batches(same_sexes, pool.totals):
                found.rows += self._compared(several, *self._sides(pool, several))
        found.rows = [rows.stack(self.method.name, found.rows)]
        return found

    def across_pools(self, found: Sequence[Found]) -> pa.Table:
        """Every row, from what `of_pool` gave for each pool."""
        more: list[pa.Table] = []
        for span in self.spans:
            if parts := [own.spans[span] for own in found if span in own.spans]:
                more += self._combined([span], reduce(add, parts))
        for pair in self.pairs:
            if by_pool := [own.pairs[pair] for own in found if pair in own.pairs]:
                more += self._compared([pair], *in_both(by_pool))
        for slope in self.slopes:
            if by_pool := [own.slopes[slope] for own in found if slope in own.slopes]:
                totals = [reduce(add, filter(None, own)) for own in zip(*by_pool, strict=True)]
                more.append(self._sloped([slope], totals))
        own_rows = (table for own in found for table in own.rows)
        return pa.concat_tables([*own_rows, rows.stack(self.method.name, more)])

    @property
    def estimator(self) -> Observed | Modelled:
        if self.method.observed_rates == "all":
            return self.observed(self.settings, self.standard)
        rule = self.method.ax_rule or midpoint_ax
        return Modelled(self.settings.interval, self.standard, rule, self.method.caps_qx)

    def _own_measures(self, pool: Pool) -> tuple[Bounded, FloatArray]:
        """Of each area in each of its periods."""
        estimator, step = self.estimator, _at_once(pool.totals)
        if (
            isinstance(estimator, Modelled)
            and pool.published is not None
            and not self.method.ax_rule
        ):
            ax, step = pool.published[0], len(pool.totals)
            estimator = replace(
                estimator, ax=lambda ages, mx: np.where(np.isnan(ax), midpoint_ax(ages, mx), ax)
            )
        starts = range(0, len(pool.totals), step)
        parts = [estimator.measures(pool.totals[start : start + step]) for start in starts]
        found = Bounded(*np.concatenate([bounded for bounded, _ in parts], axis=1))
        for name, age in EXPECTANCIES.items():
            if pool.published is not None and age in (ages := pool.grid.ages.tolist()):
                # The life tables' own bounds, which rest on all of the fit's draws.
                for bound, published in zip(found[1:], pool.published[1:], strict=True):
                    bound[..., MEASURES.index(name)] = published[..., ages.index(age)]
        return found, np.concatenate([variance for _, variance in parts])

    def _combined(self, spans: Sequence[Span], totals: Totals) -> Iterator[pa.Table]:
        keys = pd.DataFrame(list(spans))
        yield rows.of_measures(keys, totals.sexes, self.estimator.measures(totals)[0])
        yield rows.of_life_tables(keys, self.estimator.life_tables(totals))

    def _slopes_of_pool(self, name: str, pool: Pool, found: Found) -> None:
        alike: dict[int, list[Slope]] = {}
        for slope in self.slopes:
            if (pools := self.pools(*slope.subgroups)) == {name}:
                alike.setdefault(len(slope.subgroups), []).append(slope)
            elif name in pools:
                found.slopes[slope] = [
                    pool.total(self.select(pool, [own])) if name in self.pools(own) else None
                    for own in slope.subgroups
                ]
        for count, slopes in alike.items():
            for some in batches(slopes, pool.totals, count):
                by_rank = zip(*(slope.subgroups for slope in some), strict=True)
                totals = [pool.total(self.select(pool, own)) for own in by_rank]
                found.rows.append(self._sloped(some, totals))

    def _sloped(self, slopes: Sequence[Slope], subgroups: Sequence[Totals]) -> pa.Table:
        sexes = tuple(sex for sex in "fmb" if all(sex in own.sexes for own in subgroups))
        found = self.estimator.slope([own.of_sexes(sexes) for own in subgroups])
        return rows.of_slopes(pd.DataFrame([slope.span for slope in slopes]), sexes, found)

    def _compared(
        self, pairs: Sequence[Pair], first: Totals, base: Totals, shared: Totals | None
    ) -> Iterator[pa.Table]:
        sexes, base_sexes = pairs[0].sexes, pairs[0].base_sexes
        if shared is not None:
            # Both sexes together hold each one's cells. Women and men have none in common.
            both = list(zip(sexes, base_sexes, strict=True))
            shared = shared.of_sexes(tuple(other if sex == "b" else sex for sex, other in both))
            overlap, same = np.array([["b" in p or p[0] == p[1], p[0] == p[1]] for p in both]).T
            lasting = None if shared.lasting is None else shared.lasting * same[:, None]
            shared = replace(shared, deaths=shared.deaths * overlap[:, None], lasting=lasting)
        sides = Sides(first.of_sexes(sexes), base.of_sexes(base_sexes), shared)
        names = [name for pair in pairs for name in pair.names]
        return rows.of_contrasts(names, self.estimator.compare(sides))

    def _sides(self, pool: Pool, pairs: Sequence[Pair]) -> tuple[Totals, Totals, Totals]:
        first = self.select(pool, (pair.first for pair in pairs))
        base = self.select(pool, (pair.base for pair in pairs))
        return pool.total(first), pool.total(base), pool.shared(first, base)

    def select(self, pool: Pool, spans: Iterable[Span]) -> list[Selection]:
        return [pool.select(self.places[s.area].shares, s.year, s.year_last) for s in spans]

    def pools(self, *spans: Span) -> frozenset[str]:
        return frozenset().union(*map(self._pools_of, spans))

    def _pools_of(self, span: Span) -> frozenset[str]:
        place = self.places[span.area]
        if place.pools.isdisjoint(self.parts):
            return place.pools
        if span not in self._pools:
            tables = set(product(place.shares, range(span.year, span.year_last + 1)))
            split = [self.parts[pool] for pool in place.pools & self.parts.keys()]
            parts = {own[table] for own in split for table in tables if table in own}
            self._pools[span] = place.pools.difference(self.parts) | parts
        return self._pools[span]


def in_both(by_pool: Sequence[list[Totals | None]]) -> tuple[Totals, Totals, Totals | None]:
    """The two sides of a pair, and what they share, from each pool's parts of them."""
    first, base, shared = (
        [part for part in side if part is not None] for side in zip(*by_pool, strict=True)
    )
    return reduce(add, first), reduce(add, base), reduce(add, shared) if shared else None


def _at_once(totals: Totals) -> int:
    """How many tables like these."""
    draws = 10 if totals.drawn is None else totals.drawn.shape[-1]
    return max(1, _RATES_AT_ONCE // int(totals.deaths[0].size * draws))


def batches(items: Sequence[Item], like: Totals, each: int = 1) -> Iterator[Sequence[Item]]:
    """Of items that have `each` tables."""
    step = max(_at_once(like) // each, 1)
    return (items[start : start + step] for start in range(0, len(items), step))
