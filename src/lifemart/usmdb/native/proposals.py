"""Proposals that tune themselves during warm-up, and the Metropolis step that makes them exact."""

import numpy as np

from lifemart.arrays import BoolArray, FloatArray, IntArray
from lifemart.jit import helper, inline, kernel
from lifemart.usmdb.native.vector_math import log

_LEAST_ACCEPTANCE = 0.4
_LEARNING_RATE = 0.15
_SHORT_STEP, _SHORT_STEP_SHARE = 0.5, 0.1
# A t distribution with 2 degrees of freedom is closest to a normal at about this scale.
_T_SCALE = 0.85


class Reach:
    """How far each block's proposals go: 1 is an independent draw, and less only if that fails."""

    def __init__(self, shape: int | tuple[int, ...]) -> None:
        self.value = np.ones(shape)

    def learn(self, moved: BoolArray) -> None:
        self.value *= np.exp(_LEARNING_RATE * (moved - _LEAST_ACCEPTANCE))
        np.clip(self.value, 1e-3, 1, out=self.value)


class Walk:
    """Hyperparameters on a scale where they are bell-shaped, and a t distribution fitted to each.

    A scale's position is its square root, and a correlation's is its inverse hyperbolic tangent.
    """

    def __init__(self, position: FloatArray, spread: float) -> None:
        self.position = position
        self._reach = Reach(position.shape)
        #: Centre, spread and reach, on a last axis, as `step` takes them.
        self.tuning = np.stack([position, np.full_like(position, spread), self._reach.value], -1)
        self._history: list[FloatArray] = []

    def settle(self, proposed: FloatArray, accepted: BoolArray, learning: bool) -> None:
        previous, self.position = self.position, np.where(accepted, proposed, self.position)
        if learning:
            self._reach.learn(self.position != previous)
            self.tuning[..., 2] = self._reach.value
            self._history.append(self.position)

    def refit(self) -> None:
        """Fit to the positions since the last refit. A short history cannot collapse the spread."""
        spread = _T_SCALE * np.std(self._history, axis=0)
        self.tuning[..., 0] = np.mean(self._history, axis=0)
        self.tuning[..., 1] = np.maximum(spread, self.tuning[..., 1] / 3)
        self._history.clear()


def occasionally_short(rng: np.random.Generator) -> float:
    """A factor on the reach. Short steps lead out of tails that the stand-in makes too light."""
    return _SHORT_STEP if rng.random() < _SHORT_STEP_SHARE else 1.0


@inline
def step(
    position: float, centre: float, spread: float, reach: float, uniform: float
) -> tuple[float, float]:
    """A proposal and the log of its Hastings ratio.

    This is a reflected random walk on the quantiles of a t distribution with 2 degrees of freedom.
    At a reach of 1 it is an independent draw from that distribution.
    """
    x = (position - centre) / spread
    old = x / np.sqrt(2 + x * x)
    new = old + 2 * reach * (2 * uniform - 1)
    if abs(new) > 1:
        new = (2.0 if new > 0 else -2.0) - new
    room = max(1 - new * new, 1e-300)
    return centre + spread * new * np.sqrt(2 / room), 1.5 * log(2 / (2 + x * x) / room)


@inline
def is_root(position: float) -> bool:
    """Whether this is the root of a usable scale. The priors put under 1e-7 outside the bounds."""
    return 1e-4 < position < 10


@inline
def half_normal(root: float, sd: float) -> float:
    """Log density of the square root of a half-normal scale."""
    return log(root) - (root * root / sd) ** 2 / 2


@helper
def sum_blocks(values: FloatArray, starts: IntArray, totals: FloatArray) -> None:
    for b in range(len(starts) - 1):
        total = 0.0
        for n in range(np.uintp(starts[b]), np.uintp(starts[b + 1])):
            total += values[n]
        totals[b] = total


@kernel
def correct(
    r: FloatArray,
    new_r: FloatArray,
    eta: FloatArray,
    new_eta: FloatArray,
    starts: IntArray,
    slack: FloatArray,
    accepted: BoolArray,
) -> None:
    """Accept or reject each block on its change in r, and put the rejected ones' old values back.

    `slack` holds a standard exponential draw for each block, with axes (age, run of area-years).
    With one row, a block takes in every age.
    """
    ages, size = r.shape
    rows, runs = slack.shape
    depth = ages // rows
    gains, totals = np.empty(size), np.empty(runs)
    for row in range(rows):
        for n in range(size):
            gains[n] = 0
        for x in range(row * depth, (row + 1) * depth):
            for n in range(size):
                gains[n] += new_r[x, n] - r[x, n]
        sum_blocks(gains, starts, totals)
        for b in range(runs):
            accepted[row, b] = totals[b] + slack[row, b] > 0
            if not accepted[row, b]:
                for x in range(row * depth, (row + 1) * depth):
                    for n in range(starts[b], starts[b + 1]):
                        new_r[x, n] = r[x, n]
                        new_eta[x, 0, n] = eta[x, 0, n]
                        new_eta[x, 1, n] = eta[x, 1, n]
