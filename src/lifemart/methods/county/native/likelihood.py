"""The likelihood of a cell, split into a Gaussian stand-in and a remainder.

    log likelihood(eta) = g * eta - w * eta^2 / 2 + r(eta)

The rest of the sampler sees only w, g and r. Any w >= 0 and any g give an exact chain; good ones
make r nearly flat, so that nearly every proposal is accepted. r is computed from the deviation d of
eta from a centre, where its terms are small enough for single precision.
"""

from collections.abc import Sequence

import numpy as np

from lifemart.inference.suppression import Suppressed
from lifemart.methods.county.model import Observations
from lifemart.methods.county.native import lanes
from lifemart.methods.county.native.lane_math import expm1, log
from lifemart.methods.county.native.lanes import LaneArray, Lanes, if_less
from lifemart.support.arrays import FloatArray, IntArray
from lifemart.support.jit import helper, inline

#: A cell's fields. EXPECTED is its deaths at the centre, and PULL the least that it had less the
#: stand-in's slope there. Z is the standard normal vector of its error.
FIELDS = 6
W, G, CENTRE, EXPECTED, PULL, Z = range(FIELDS)
#: A suppressed count's fields, as in `Suppressed`.
BOUND_FIELDS = 3
SHARE, LEAST, HIDDEN = range(BOUND_FIELDS)

# Keeps wild early draws from dominating the mean of exp(eta).
_LARGEST_VARIANCE = 2.0
_RESCALE = 1e15


class Likelihood:
    """Counts and their stand-in. Arrays have the axes (year, block, age, sex, lane)."""

    def __init__(self, data: Observations) -> None:
        self._deaths = in_blocks(data, data.deaths)
        origin = data.mu_start @ data.components
        self._at_origin = in_blocks(data, data.exposure * np.exp(origin))
        #: Years, blocks and ages.
        self.shape = shape = self._deaths.shape[:3]
        #: The fields stand before the sex.
        self.cells = lanes.zeros(*shape, FIELDS, 2)
        area_year, sex, age = data.suppressed.cell
        block, lane = np.divmod(data.area[area_year], lanes.WIDTH)
        self._suppressed = data.suppressed.placed(data.year[area_year], block, age, sex, lane)
        self.bounds, self.spans = _in_slots(self._suppressed, shape)
        #: The present deviations, and their variance when the stand-in was last fitted.
        self.deviations, self.variance = lanes.zeros(*shape, 2), lanes.zeros(*shape, 2)
        self._seen = 0.0
        self._match(in_blocks(data, data.rough_log_rates() - origin), self.variance)

    def observe(self) -> None:
        """Count the present deviations towards the next stand-in."""
        self._sum += self.deviations
        self._squares += np.square(self.deviations)
        self._seen += 1

    def refit(self, others: Sequence["Likelihood"], memory: float) -> None:
        """Match the mean slope and curvature of the log likelihood over the draws observed.

        The `others`, which have this stand-in in other chains, add their draws and get the new one.
        In the next refit the draws will have the weight `memory`.
        """
        for other in others:
            self._sum += other._sum
            self._squares += other._squares
            self._seen += other._seen
        mean, seen = self._sum / self._seen, memory * self._seen
        variance = np.maximum(self._squares / self._seen - mean * mean, 0)
        self._match(self.cells[:, :, :, CENTRE] + mean, variance)
        self._squares += seen * variance
        self._seen = seen
        for other in others:
            other.cells[:, :, :, :Z], other.variance = self.cells[:, :, :, :Z], variance
            other._sum[...] = other._squares[...] = other._seen = 0.0

    def _match(self, centre: FloatArray, variance: FloatArray) -> None:
        self.variance, spread = variance, np.minimum(variance, _LARGEST_VARIANCE)
        expected = self._at_origin * np.exp(np.minimum(centre, 20))
        w = expected * np.exp(spread / 2)
        pull = w.copy()
        if len(self._suppressed):
            nodes, weights = np.polynomial.hermite_e.hermegauss(3)
            means = [expected * np.exp(node * np.sqrt(spread)) for node in nodes]
            moments = [self._suppressed.moments(mean) for mean in means]
            extra, uncertainty = np.average(moments, 0, weights)
            pull, w = pull - extra, np.maximum(w - uncertainty, 0)
        fields = {W: w, G: self._deaths - pull + w * centre, CENTRE: centre}
        for field, values in (fields | {EXPECTED: expected, PULL: pull}).items():
            self.cells[:, :, :, field] = values
        self._sum, self._squares = np.zeros((2, *centre.shape), np.float32)
        self._seen = 0.0


def in_blocks(data: Observations, values: FloatArray) -> FloatArray:
    """From (area-year, sex, age) to (year, block, age, sex, lane)."""
    blocked = lanes.zeros(data.years, -(-data.areas // lanes.WIDTH), values.shape[-1], 2)
    block, lane = np.divmod(data.area, lanes.WIDTH)
    blocked[data.year, block, :, : data.sexes, lane] = values.swapaxes(1, 2)
    return blocked


def _in_slots(counts: Suppressed, shape: tuple[int, ...]) -> tuple[FloatArray, IntArray]:
    """The suppressed counts in slots, each of which holds one count for every sex and lane.

    The slots have the axes (slot, field, sex, lane), and an unused place hides nothing. Each year,
    block and age has a span: its first slot, the end of its slots, and the most that a count hides.
    """
    cell = np.ravel_multi_index(tuple(counts.cell), (*shape, 2, lanes.WIDTH))
    order = np.argsort(cell, kind="stable")
    place = np.empty_like(cell)
    place[order] = np.arange(len(cell)) - np.searchsorted(cell[order], cell[order])
    at, sex, lane = tuple(counts.cell[:3]), *counts.cell[3:]
    slots, most_hidden = np.zeros((2, *shape), np.int32)
    np.maximum.at(slots, at, place + 1)
    np.maximum.at(most_hidden, at, counts.hidden)
    end = slots.cumsum().reshape(shape)
    bounds = lanes.zeros(max(int(slots.sum()), 1), BOUND_FIELDS, 2)
    fields = np.column_stack([counts.share, counts.least, counts.hidden])
    bounds[(end - slots)[at] + place, :, sex, lane] = fields
    return bounds, np.stack([end - slots, end, most_hidden], axis=-1).astype(np.int32)


@inline
def remainder(
    cell: LaneArray, bounds: LaneArray, span: IntArray, women: Lanes, men: Lanes
) -> Lanes:
    """r at one age, for the two sexes' deviations."""
    r = 0.0
    for s, d in ((0, women), (1, men)):
        rise = expm1(d)
        r += (cell[PULL, s] + 0.5 * cell[W, s] * d) * d - cell[EXPECTED, s] * rise
        for slot in range(span[0], span[1]):
            mean = bounds[slot, SHARE, s] * cell[EXPECTED, s] * (1 + rise)
            r += _log_chances(mean, bounds[slot, LEAST, s], bounds[slot, HIDDEN, s], span[2])
    return r


@helper
def _log_chances(mean: Lanes, least: Lanes, hidden: Lanes, most_hidden: int) -> Lanes:
    """The log of a count's chance of lying within its bounds, over that of the lower bound."""
    chances, unit, log_unit = 1.0, 1.0, 0.0
    for more in range(most_hidden, 0, -1):
        chances = unit + if_less(hidden, more, 0.0, mean / (least + more)) * chances
        shrink = if_less(chances, _RESCALE, 1.0, 1 / _RESCALE)
        log_unit += if_less(chances, _RESCALE, 0.0, np.log(_RESCALE))
        chances, unit = chances * shrink, unit * shrink
    return log(chances) + log_unit
