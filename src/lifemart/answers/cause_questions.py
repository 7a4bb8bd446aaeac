"""Answers one method's questions by cause: pool by pool, and then those that cross pools."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np
import pandas as pd
import pyarrow as pa

from lifemart.answers import cause_rows
from lifemart.answers.cause_counts import shares_of_tables
from lifemart.answers.cause_figures import CauseFigures
from lifemart.answers.pools import Draws, Pool
from lifemart.answers.questions import Found, Pair, Questions, Span, batches, in_both
from lifemart.answers.totals import Totals
from lifemart.settings import FEWEST_DRAWS
from lifemart.support.arrays import FloatArray

#: So many draws are used of those saved, or FEWEST_DRAWS with more than so many causes.
_MOST_DRAWS, _MANY_CAUSES = 200, 30


@dataclass(frozen=True)
class CauseQuestions:
    asked: Questions
    causes: Sequence[str]

    def of_pool(
        self, name: str, pool: Pool, draws: Callable[[bool], Draws] | None, rows: pd.DataFrame
    ) -> Found:
        """`rows` are the pool's deaths by cause. The areas' draws are summed as they go by."""
        asked, found = self.asked, Found()
        pool = pool.with_draws(draws(False)) if draws else pool
        spans = [span for span in asked.spans if name in asked.pools(span)]
        pairs = [pair for pair in asked.pairs if name in asked.pools(pair.first, pair.base)]
        summed = sorted({*spans, *(side for pair in pairs for side in pair[:2])})
        weights = pool.weights(asked.select(pool, summed)) if summed else None
        count, plain = self._draws(pool), replace(pool.totals, drawn=None)
        shape = (
            min(len(pool.grid.sexes), 2),
            len(plain.ages),
            len(self.causes) * (1 + (count or 0)),
        )
        kind = np.float64 if count is None else np.float32
        sums, is_done = np.zeros((len(summed), *shape), kind), np.zeros(len(plain), bool)
        observed = np.zeros((len(plain) * (count is None), *shape))

        for tables, shares in shares_of_tables(
            pool, rows, self.causes, count, asked.settings.seed, asked.threshold
        ):
            deaths, is_done[tables] = _by_cause(pool.totals[tables], shares), True
            keys, totals = pool.grid.keys.iloc[tables], replace(plain[tables], drawn=deaths)
            for some in batches(range(len(tables)), totals):
                own = slice(some[0], some[-1] + 1)
                found.rows.append(self._tables(keys.iloc[own], totals[own]))
            if count is None:
                observed[tables] = deaths
            if weights is not None:
                part = weights[:, tables].astype(kind)
                reached = np.flatnonzero(np.diff(part.indptr))
                sums[reached] += (part[reached] @ deaths.reshape(len(tables), -1)).reshape(
                    -1, *shape
                )
        if weights is None:
            return self._stacked(found)

        sums[weights @ ~is_done > 0] = np.nan
        totals, place = (
            replace(plain.summed(weights), drawn=sums),
            {s: i for i, s in enumerate(summed)},
        )

        def of(spans: Sequence[Span]) -> Totals:
            return totals[np.array([place[span] for span in spans])]

        def shared(pairs: Sequence[Pair]) -> Totals | None:
            if count is not None:
                return None
            first = asked.select(pool, [pair.first for pair in pairs])
            base = asked.select(pool, [pair.base for pair in pairs])
            return replace(plain, drawn=observed).summed(pool.overlap(first, base))

        for several in batches([span for span in spans if len(asked.pools(span)) == 1], totals):
            found.rows.append(self._tables(pd.DataFrame(list(several)), of(several)))
        found.spans = {span: of([span]) for span in spans if len(asked.pools(span)) > 1}
        alike: dict[tuple[tuple[str, ...], ...], list[Pair]] = {}
        for pair in pairs:
            if len(asked.pools(pair.first, pair.base)) == 1:
                alike.setdefault((pair.sexes, pair.base_sexes), []).append(pair)
            else:
                sides = [of([span]) if name in asked.pools(span) else None for span in pair[:2]]
                found.pairs[pair] = [*sides, None if None in sides else shared([pair])]
        for same_sexes in alike.values():
            for few in batches(same_sexes, totals):
                first, base = of([p.first for p in few]), of([p.base for p in few])
                found.rows += self._split(few, first, base, shared(few))
        return self._stacked(found)

    def across_pools(self, found: Sequence[Found]) -> pa.Table:
        more = Found()
        for span in self.asked.spans:
            if parts := [own.spans[span] for own in found if span in own.spans]:
                more.rows.append(self._tables(pd.DataFrame([span]), reduce(add, parts)))
        for pair in self.asked.pairs:
            if by_pool := [own.pairs[pair] for own in found if pair in own.pairs]:
                more.rows += self._split([pair], *in_both(by_pool))
        every = [*found, self._stacked(more)]
        return pa.concat_tables(table for own in every for table in own.rows)

    def _draws(self, pool: Pool) -> int | None:
        """None for observed rates."""
        if self.asked.method.observed_rates == "all":
            return None
        most = _MOST_DRAWS if len(self.causes) <= _MANY_CAUSES else FEWEST_DRAWS
        return 0 if pool.totals.drawn is None else min(most, pool.totals.drawn.shape[-1])

    @property
    def _figures(self) -> CauseFigures:
        return CauseFigures(self.asked.estimator, len(self.causes))

    def _tables(self, keys: pd.DataFrame, totals: Totals) -> pa.Table:
        deaths, found = self._figures.of_tables(totals)
        return cause_rows.of_tables(keys, totals.sexes, self.causes, deaths, found)

    def _split(
        self, pairs: Sequence[Pair], first: Totals, base: Totals, shared: Totals | None
    ) -> Iterator[pa.Table]:
        if first.ages[0] > 0 or base.ages[0] > 0:
            return
        sexes, base_sexes = pairs[0].sexes, pairs[0].base_sexes
        if shared is not None:
            # Both sexes together hold each one's cells. Women and men have none in common.
            both = list(zip(sexes, base_sexes, strict=True))
            shared = shared.of_sexes(tuple(other if sex == "b" else sex for sex, other in both))
            overlap = np.array(["b" in pair or pair[0] == pair[1] for pair in both])
            drawn = shared.with_every_sex_drawn().drawn
            shared = replace(shared, drawn=drawn * overlap[:, None, None])
        split = self._figures.split(first.of_sexes(sexes), base.of_sexes(base_sexes), shared)
        yield from cause_rows.of_split(
            [n for pair in pairs for n in pair.names], self.causes, split
        )

    def _stacked(self, found: Found) -> Found:
        return replace(found, rows=[cause_rows.stack(self.asked.method.name, found.rows)])


def _by_cause(totals: Totals, shares: FloatArray) -> FloatArray:
    """The deaths of each cause, with the mean and the draws of each in turn on the last axis."""
    deaths = totals.deaths[:, : shares.shape[1], :, None].astype(shares.dtype)
    if totals.drawn is not None:
        deaths = np.concatenate([deaths, totals.drawn[..., : shares.shape[-1] - 1]], axis=-1)
    return (shares * deaths[:, :, :, None]).reshape(*shares.shape[:3], -1)
