"""One Markov chain: its state, and the six moves of a sweep.

Each move is reversible under the Gaussian stand-in, and holds fixed the standard normal vectors of
the levels below it. A Metropolis step on the change in the remainder r then makes it exact.
"""

from typing import Literal, NamedTuple

import numpy as np

from lifemart.arrays import BoolArray, FloatArray, IntArray
from lifemart.usmdb.model import Observations
from lifemart.usmdb.native import areas, pairs
from lifemart.usmdb.native.coefficients import Coefficients
from lifemart.usmdb.native.error_covariance import walk_errors
from lifemart.usmdb.native.likelihood import Likelihood
from lifemart.usmdb.native.proposals import Reach, Walk, correct, occasionally_short
from lifemart.usmdb.native.trend import move_trend
from lifemart.usmdb.native.variates import exponentials, normals

#: While searching, every proposal is accepted, because the stand-in is still far from the data.
Phase = Literal["searching", "learning", "sampling"]

# Steps under the stand-in before each correction. sigma_u mixes slowest, so it gets more.
_STEPS, _SCALE_STEPS = 2, 4


class _Errors(NamedTuple):
    sigma_u: FloatArray
    #: Axes (age, year).
    rho: FloatArray


class Chain:
    _errors: _Errors
    #: The distribution of beta given the present hyperparameters.
    _given: Coefficients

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
        self._sigma_mu = Walk(rng.uniform(0.2, 0.7, (count,)), spread=0.1)
        self._sigma_beta = Walk(rng.uniform(0.4, 1.0, (count, data.years)), spread=0.2)
        self._sigma_u = Walk(rng.uniform(0.2, 0.6, (ages, 1)), spread=0.1)
        self._rho = Walk(rng.normal(0, 0.3, (ages, data.years)), spread=0.7)
        self._mu_reach, self._beta_reach = Reach(1), Reach(size)
        self._mu_start = np.resize(data.mu_start, rank)
        self._offsets = np.zeros((data.years, rank))
        self._z_beta = rng.standard_normal((rank, size))
        self._z_u = normals(rng, ages, 2, size)

        self._eta, self._new_eta = np.empty((2, ages, 2, size), np.float32)
        self._r, self._new_r = np.empty((2, ages, size))
        self._rebuild()

    @property
    def log_rates(self) -> FloatArray:
        """Axes (age, sex, area-year). The next sweep overwrites them."""
        return self._eta[:, : self._data.sexes]

    def hyperparameters(self) -> dict[str, FloatArray]:
        """The present values, with the axes in `model.AXES`."""
        mu = (self._mu_start + self._offsets).reshape(self._data.years, 2, -1)
        errors = self._errors
        values = {
            "mu": mu[:, : self._data.sexes],
            "sigma_mu": self._sigma_mu.position**2,
            "sigma_beta": self._sigma_beta.position.T**2,
            "sigma_u": errors.sigma_u,
        }
        return values | {"rho": errors.rho.T} if self._data.sexes == 2 else values

    def sweep(self) -> None:
        if self._data.sexes == 2:
            self._move_errors(self._rho, self._years)
        self._move_errors(self._sigma_u, self._together)
        self._move_sigma_beta()
        self._move_mu()
        self._move_beta()
        self._move_u()
        if self._learning:
            self._likelihood.observe(self._eta)

    def refit_stand_in(self) -> None:
        self._likelihood.refit()
        self._rebuild()

    def refit_proposals(self) -> None:
        for walk in (self._sigma_mu, self._sigma_beta, self._sigma_u):
            walk.refit()
        if self._data.sexes == 2:
            self._rho.refit()

    def _move_errors(self, walk: Walk, runs: IntArray) -> None:
        """Move sigma_u or rho at every age, and accept or reject each of `runs` as a whole."""
        of_scales, positions = walk is self._sigma_u, walk.position.copy()
        covariance, mean = self._given.moments()
        walk_errors(
            *self._stand_in,
            covariance,
            mean,
            *self._errors,
            of_scales,
            runs,
            positions,
            walk.tuning,
            self._rng.permutation(len(positions)),
            self._rng.random((_SCALE_STEPS if of_scales else _STEPS, *positions.shape, 2)),
        )
        sigma_u, rho = self._errors
        errors = (
            _Errors(positions[:, 0] ** 2, rho)
            if of_scales
            else _Errors(sigma_u, np.tanh(positions))
        )
        walk.settle(positions, self._try(self._coefficients(errors), errors, runs), self._learning)
        self._errors = self._present_errors()

    def _move_sigma_beta(self) -> None:
        walk, given = self._sigma_beta, self._given
        roots, order = walk.position.copy(), self._shuffled_components()
        uniforms = self._rng.random((len(order), self._data.years, 2))
        areas.walk_spreads(
            given.precision, given.slope, self._years, roots, walk.tuning, order, uniforms
        )
        accepted = self._try(given.with_scales(self._scales(roots)), self._errors, self._years)
        walk.settle(roots, accepted, self._learning)

    def _move_mu(self) -> None:
        walk, order = self._sigma_mu, self._shuffled_components()
        roots, offsets = walk.position.copy(), self._offsets.copy()
        precision, slope = self._given.by_year(self._years)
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
        moved = self._given.with_means(self._means(offsets))
        accepted = self._try(moved, self._errors, self._together)
        walk.settle(roots, accepted, self._learning)
        if accepted[0]:
            self._offsets = offsets
        if self._learning:
            self._mu_reach.learn(accepted)

    def _move_beta(self) -> None:
        reach = self._beta_reach.value * occasionally_short(self._rng)
        z = np.sqrt(1 - reach**2) * self._z_beta + reach * normals(self._rng, *self._z_beta.shape)
        accepted = self._correct(self._given.colour(z), self._errors, self._z_u, self._singly)[0]
        np.copyto(self._z_beta, z, where=accepted)
        if self._learning:
            self._beta_reach.learn(accepted)

    def _move_u(self) -> None:
        z = normals(self._rng, *self._z_u.shape)
        if (reach := occasionally_short(self._rng)) < 1:
            z = reach * z + (1 - reach**2) ** 0.5 * self._z_u
        beta = self._given.colour(self._z_beta)
        accepted = self._correct(beta, self._errors, z, self._singly, by_age=True)
        x, n = np.divmod(np.flatnonzero(~accepted), accepted.shape[1])
        z[x, :, n] = self._z_u[x, :, n]
        self._z_u = z

    def _try(self, moved: Coefficients, errors: _Errors, runs: IntArray) -> BoolArray:
        """Correct a move of hyperparameters, which carries beta and u along. One verdict a run."""
        accepted: BoolArray = self._correct(moved.colour(self._z_beta), errors, self._z_u, runs)[0]
        if accepted.all():
            self._given = moved
        elif accepted.any():
            self._given = self._given.replaced(accepted[self._data.year], moved)
        return accepted

    def _correct(
        self, beta: FloatArray, errors: _Errors, z: FloatArray, runs: IntArray, by_age: bool = False
    ) -> BoolArray:
        """Accept or reject a new state block by block. The verdicts have axes (age or 1, run)."""
        counts = self._likelihood.counts
        pairs.realise(counts, *self._stand_in, beta, *errors, z, self._new_eta, self._new_r)
        slack = exponentials(self._rng, len(self._r) if by_age else 1, len(runs) - 1)
        if self.phase == "searching":
            slack[:] = np.inf
        accepted = np.empty(slack.shape, bool)
        correct(self._r, self._new_r, self._eta, self._new_eta, runs, slack, accepted)
        self._r, self._new_r = self._new_r, self._r
        self._eta, self._new_eta = self._new_eta, self._eta
        return accepted

    def _rebuild(self) -> None:
        """Derive all that follows from the hyperparameters, the normal vectors and the stand-in."""
        self._errors = self._present_errors()
        self._given = self._coefficients(self._errors)
        counts, beta = self._likelihood.counts, self._given.colour(self._z_beta)
        pairs.realise(counts, *self._stand_in, beta, *self._errors, self._z_u, self._eta, self._r)

    def _present_errors(self) -> _Errors:
        return _Errors(self._sigma_u.position[:, 0] ** 2, np.tanh(self._rho.position))

    def _coefficients(self, errors: _Errors) -> Coefficients:
        rank, size = self._z_beta.shape
        precision, slope = np.zeros((rank, rank, size)), np.zeros((rank, size))
        pairs.condense(*self._stand_in, *errors, precision, slope)
        means = self._means(self._offsets)
        areas.centre(precision, means, slope)
        return Coefficients(precision, slope, means, self._scales(self._sigma_beta.position))

    def _scales(self, roots: FloatArray) -> FloatArray:
        return (roots**2).take(self._data.year, axis=1)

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
