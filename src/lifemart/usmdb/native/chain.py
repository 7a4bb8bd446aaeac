"""One Markov chain: its state, and the six moves of a sweep.

Each move is reversible under the Gaussian stand-in, and holds fixed the standard normal vectors of
the levels below it. A Metropolis step on the change in the remainder r then makes it exact.
"""

from typing import Literal, NamedTuple

import numpy as np

from lifemart.arrays import BoolArray, FloatArray, IntArray
from lifemart.usmdb.model import Observations
from lifemart.usmdb.native import areas, pairs
from lifemart.usmdb.native.likelihood import Likelihood
from lifemart.usmdb.native.proposals import Reach, Walk, correct, occasionally_short
from lifemart.usmdb.native.trend import move_trend

#: While searching, every proposal is accepted, because the stand-in is still far from the data.
Phase = Literal["searching", "learning", "sampling"]

# Steps under the stand-in before each correction. Two leave the start nearly forgotten.
_STEPS = 2


class _Conditional(NamedTuple):
    """The distribution of beta given the hyperparameters, as areas.py describes it."""

    root: FloatArray
    k: FloatArray
    scales: FloatArray
    means: FloatArray


class Chain:
    def __init__(self, data: Observations, rng: np.random.Generator) -> None:
        self.phase: Phase = "searching"
        self._data, self._rng = data, rng
        self._likelihood = Likelihood(data)
        count, ages = data.components.shape
        size, rank = len(data.year), 2 * count
        self._years = np.searchsorted(data.year, np.arange(data.years + 1))
        self._singly, self._together = np.arange(size + 1), np.array([0, size])
        self._order = np.tile(np.arange(count), (_STEPS, 1))

        # Chains start apart, so that R-hat can tell whether they have met.
        self._sigma_mu = Walk(rng.uniform(0.2, 0.7, count), spread=0.1)
        self._sigma_beta = Walk(rng.uniform(0.4, 1.0, (count, data.years)), spread=0.2)
        self._sigma_u = Walk(rng.uniform(0.2, 0.6, ages), spread=0.1)
        self._rho = Walk(rng.normal(0, 0.3, (ages, data.years)), spread=0.7)
        self._mu_reach, self._beta_reach = Reach(1), Reach(size)
        self._mu_start = np.resize(data.mu_start, rank)
        self._offsets = np.zeros((data.years, rank))
        self._beta = self._means(self._offsets)
        self._z_u = rng.standard_normal((ages, 2, size), np.float32)

        self._precision, self._linear = np.empty((rank, rank, size)), np.empty((rank, size))
        self._slope, self._z_beta = np.empty((2, rank, size))
        self._eta, self._new_eta = np.empty((2, ages, 2, size), np.float32)
        self._r, self._new_r = np.empty((2, ages, size))
        self._errors = {"sigma_u": self._sigma_u.position**2, "rho": np.tanh(self._rho.position)}
        self._realise(self._eta, self._r)

    @property
    def log_rates(self) -> FloatArray:
        """Axes (age, sex, area-year). The next sweep overwrites them."""
        return self._eta[:, : self._data.sexes]

    def hyperparameters(self) -> dict[str, FloatArray]:
        """The present values, with the axes in `model.AXES`."""
        mu = (self._mu_start + self._offsets).reshape(self._data.years, 2, -1)
        values = {
            "mu": mu[:, : self._data.sexes],
            "sigma_mu": self._sigma_mu.position**2,
            "sigma_beta": self._sigma_beta.position.T**2,
            "sigma_u": self._errors["sigma_u"],
        }
        return values | {"rho": self._errors["rho"].T} if self._data.sexes == 2 else values

    def sweep(self) -> None:
        given = self._move_sigma_beta()
        given = self._move_mu(given)
        self._move_beta(given)
        self._move_u()
        if self._data.sexes == 2:
            self._move_rho()
        self._move_sigma_u()
        if self._learning:
            self._likelihood.observe(self._eta)

    def refit_stand_in(self) -> None:
        self._likelihood.refit()
        self._realise(self._eta, self._r)

    def refit_proposals(self) -> None:
        for walk in (self._sigma_mu, self._sigma_beta, self._sigma_u):
            walk.refit()
        if self._data.sexes == 2:
            self._rho.refit()

    def _move_sigma_beta(self) -> _Conditional:
        walk, errors = self._sigma_beta, self._errors
        pairs.condense(
            *self._stand_in, errors["sigma_u"], errors["rho"], self._precision, self._linear
        )
        means = self._means(self._offsets)
        areas.slope_at(self._precision, self._linear, means, self._slope)
        # The error covariance has moved since z was last known.
        areas.whiten(*self._condition(walk.position, means), self._beta, self._z_beta)

        roots, order = walk.position.copy(), self._shuffled_components()
        uniforms = self._rng.random((len(order), self._data.years, 2))
        areas.walk_spreads(
            self._precision, self._slope, self._years, roots, walk.tuning, order, uniforms
        )
        given = self._condition(roots, means)
        beta = self._colour(given, self._z_beta)
        accepted = self._correct(self._years, beta=beta)
        walk.settle(roots, accepted, self._learning)
        self._beta = np.where(accepted[0, self._data.year], beta, self._beta)
        return given if accepted.all() else self._condition(walk.position, means)

    def _move_mu(self, given: _Conditional) -> _Conditional:
        years, rank = self._offsets.shape
        precision, slope = np.empty((rank, rank, years)), np.empty((rank, years))
        areas.pool_by_year(self._precision, self._slope, *given[:3], self._years, precision, slope)
        walk, order = self._sigma_mu, self._shuffled_components()
        roots, offsets = walk.position.copy(), self._offsets.copy()
        move_trend(
            precision,
            slope,
            offsets.ravel(),
            roots,
            walk.tuning,
            order,
            self._rng.random((len(order), 2)),
            self._mu_reach.value[0] * occasionally_short(self._rng),
            self._rng.standard_normal(offsets.size),
        )
        means = self._means(offsets)
        areas.slope_at(self._precision, self._linear, means, self._slope)
        moved = self._condition(self._sigma_beta.position, means)
        beta = self._colour(moved, self._z_beta)
        accepted = self._correct(self._together, beta=beta)[0]
        walk.settle(roots, accepted, self._learning)
        if self._learning:
            self._mu_reach.learn(accepted)
        if not accepted[0]:
            return given
        self._offsets, self._beta = offsets, beta
        return moved

    def _move_beta(self, given: _Conditional) -> None:
        reach = self._beta_reach.value * occasionally_short(self._rng)
        fresh = self._rng.standard_normal(self._z_beta.shape)
        beta = self._colour(given, np.sqrt(1 - reach**2) * self._z_beta + reach * fresh)
        accepted = self._correct(self._singly, beta=beta)[0]
        self._beta = np.where(accepted, beta, self._beta)
        if self._learning:
            self._beta_reach.learn(accepted)

    def _move_u(self) -> None:
        z = self._rng.standard_normal(self._z_u.shape, np.float32)
        if (reach := occasionally_short(self._rng)) < 1:
            z = reach * z + (1 - reach**2) ** 0.5 * self._z_u
        accepted = self._correct(self._singly, by_age=True, z=z)
        x, n = np.divmod(np.flatnonzero(~accepted), accepted.shape[1])
        z[x, :, n] = self._z_u[x, :, n]
        self._z_u = z

    def _move_rho(self) -> None:
        walk = self._rho
        atanhs, uniforms = walk.position.copy(), self._rng.random((_STEPS, *walk.position.shape, 2))
        pairs.walk_correlations(
            *self._stand_in, self._beta, self._errors["sigma_u"], atanhs, walk.tuning, uniforms
        )
        accepted = self._correct(self._years, by_age=True, rho=np.tanh(atanhs))
        walk.settle(atanhs, accepted, self._learning)
        self._errors["rho"] = np.tanh(walk.position)

    def _move_sigma_u(self) -> None:
        walk = self._sigma_u
        roots, uniforms = (
            walk.position.copy(),
            self._rng.random((_STEPS + 1, len(walk.position), 2)),
        )
        pairs.walk_scales(
            *self._stand_in, self._beta, self._errors["rho"], roots, walk.tuning, uniforms
        )
        accepted = self._correct(self._together, by_age=True, sigma_u=roots**2)
        walk.settle(roots, accepted[:, 0], self._learning)
        self._errors["sigma_u"] = walk.position**2

    def _correct(self, runs: IntArray, by_age: bool = False, **changes: FloatArray) -> BoolArray:
        """Try `changes` block by block. Returns the verdicts, with axes (age or 1, run)."""
        self._realise(self._new_eta, self._new_r, **changes)
        slack = self._rng.standard_exponential((len(self._r) if by_age else 1, len(runs) - 1))
        if self.phase == "searching":
            slack[:] = np.inf
        accepted = np.empty(slack.shape, bool)
        correct(self._r, self._new_r, self._eta, self._new_eta, runs, slack, accepted)
        self._r, self._new_r = self._new_r, self._r
        self._eta, self._new_eta = self._new_eta, self._eta
        return accepted

    def _realise(self, eta: FloatArray, r: FloatArray, **changes: FloatArray) -> None:
        state = {"beta": self._beta, **self._errors, "z": self._z_u} | changes
        beta, sigma_u, rho, z = state.values()
        pairs.realise(self._likelihood.counts, *self._stand_in, beta, sigma_u, rho, z, eta, r)

    def _condition(self, roots: FloatArray, means: FloatArray) -> _Conditional:
        scales = (roots**2).take(self._data.year, axis=1)
        root, k = np.empty_like(self._precision), np.empty_like(self._slope)
        areas.factorise(self._precision, self._slope, scales, root, k)
        return _Conditional(root, k, scales, means)

    @staticmethod
    def _colour(given: _Conditional, z: FloatArray) -> FloatArray:
        beta = np.empty_like(z)
        areas.colour(*given, z, beta)
        return beta

    def _means(self, offsets: FloatArray) -> FloatArray:
        means: FloatArray = (self._mu_start + offsets).T.take(self._data.year, axis=1)
        return means

    def _shuffled_components(self) -> IntArray:
        # A random order is as likely as its reverse, which keeps a run of steps reversible.
        return self._rng.permuted(self._order, axis=1).ravel()

    @property
    def _stand_in(self) -> tuple[FloatArray, FloatArray, FloatArray, IntArray]:
        return self._likelihood.w, self._likelihood.g, self._data.components, self._years

    @property
    def _learning(self) -> bool:
        return self.phase != "sampling"
