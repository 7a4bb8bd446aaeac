"""The chain of the spatial model: the persistent one, with a level and shocks for both sexes."""

import numpy as np

from lifemart.methods.county import model
from lifemart.methods.county.model import Observations
from lifemart.methods.county.native import area_effects, lanes
from lifemart.methods.county.native.persistent_chain import PersistentChain
from lifemart.methods.county.native.spatial import levels
from lifemart.methods.county.native.spatial.fields import ROOT_2, Fields, strengths
from lifemart.support.arrays import FloatArray


class SpatialChain(PersistentChain):
    _priors = model.PRIORS["spatial"]
    _ties_first_year = False

    def __init__(self, data: Observations, rng: np.random.Generator) -> None:
        super().__init__(data, rng)
        assert data.surroundings
        self._around = around = data.surroundings
        years, count = data.years, len(data.components)
        if data.sexes == 1:
            self._priors = self._priors._replace(sigma_area=model.ONE_SEX_SIGMA_AREA_SD)
            self._effects.position[0] *= 0.15
            self._effects.tuning[0, :, :2] *= [0.15, 0.4]

        def fields(number: int, typical: float, prior_scale: float, covariates: int = 0) -> Fields:
            scales = np.repeat([prior_scale, np.nan, model.COVARIATE_SCALE], [count, 1, covariates])
            positions = np.log(typical) + rng.normal(0, 0.4, (number, len(scales)))
            positions[:, count] = rng.normal(0.5, 0.5, number)
            return Fields(around, count, positions, scales)

        self._level = fields(1, 0.35, model.LEVEL_SCALE, len(around.names))
        self._shocks = fields(years, 0.04, model.SHARED_SHOCK_SCALE)
        self.walks += [self._level.walk, self._shocks.walk]
        self._far_walks += [self._level.walk, self._shocks.walk]
        self._reaches += [self._level.reach, self._shocks.reach]

        ones = np.ones((years, data.areas, 1))
        changes = np.diff(np.concatenate([ones, around.covariates], axis=-1), axis=0, prepend=0)
        self._changes = _in_lanes(changes if np.abs(changes[1:]).sum() > 1e-6 else changes[:1])
        self._covariates = around.covariates[: len(self._changes)]
        size, blocks = changes.shape[-1] * count, self._changes.shape[1]
        self._sites = lanes.zeros(1, blocks, size + 1, size)
        self._yearly_sites = lanes.zeros(years, blocks, count + 1, count)
        self._tilt = model.sex_tilt(data.sexes)
        self._loadings = np.repeat([1 - self._tilt, 1 + self._tilt], count)
        #: What the level, the covariates and the shocks add to the means, before those loadings.
        self._shared = lanes.zeros(years, blocks, count)

        bends = np.diff(np.eye(years), 2, axis=0)
        self._bending, self._reached = bends.T @ bends, np.column_stack([ones[:, 0], np.eye(years)])
        self._starting = np.diag(np.arange(years) < 2) / model.MU_START_SD**2

    def position(self) -> list[FloatArray]:
        return [*super().position(), self._level.values[0, self._data.areas :] / ROOT_2]

    def hyperparameters(self, positions: list[FloatArray]) -> dict[str, FloatArray]:
        values, count = super().hyperparameters(positions), len(self._components)
        if "rho_area" in values:
            values["rho_drift"] = values.pop("rho_area")
        level, shocks = positions[6][..., 0, :], positions[7]
        for name, own in {"level": level, "shock": shocks}.items():
            values[f"sigma_{name}"] = np.exp(own[..., :count])
            if self._around.has_neighbors:
                values[f"lambda_{name}"] = strengths(own[..., count])
        if self._around.names:
            values["sigma_covariate"] = np.exp(level[..., count + 1 :])
            values["covariate_effect"] = positions[8]
        return values

    def _move_means(self, angle: float) -> None:
        self._move_level(angle)
        # Drift and shocks can stand in for each other, so they mix slowest, and take turns twice.
        for _ in range(2):
            self._move_effect_scales(rounds=1)
            self._move_effects(angle)
            self._move_shocks(angle)
        self._shift_mu()
        self._move_trend(angle, draws=1)

    def _move_level(self, angle: float) -> None:
        """Move the level and the covariates' effects, and with them the areas' own effects."""
        z, before = self._whiten(), self._shared
        given = self._future, self._steps, self._step_scales, self._changes
        levels.fill_sites(self._components, *given, self._tilt, self._sites)
        positions, values = self._level.propose(self._sites, self._chance, angle)
        self._shared = self._summed(values, self._shocks.values)
        self._look_back(self._means(self._mu, self._steps))
        steps = self._colour(z)
        moved = self._state._replace(means=self._means(self._mu, steps))
        if accepted := bool(self._correct(moved)):
            self._state, self._steps, self._level.values = moved, steps, values
        else:
            self._shared = before
        self._level.walk.settle(positions, accepted, self._learning)
        if self._learning:
            self._level.reach.learn(np.array(accepted))

    def _move_shocks(self, angle: float) -> None:
        shocks, before = self._shocks, self._shared
        area_effects.turn(self._components, self._above, self._state.means, self._local)
        levels.fill_yearly_sites(self._components, self._local, self._tilt, self._yearly_sites)
        positions, values = shocks.propose(self._yearly_sites, self._chance, angle)
        self._shared = self._summed(self._level.values, values)
        moved = self._state._replace(means=self._means(self._mu, self._steps))
        accepted = self._correct(moved, (len(values), 1, 1))
        for year in np.flatnonzero(~accepted):
            values[year], self._shared[year] = shocks.values[year], before[year]
            moved.means[year] = self._state.means[year]
        self._state, shocks.values = moved, values
        shocks.walk.settle(positions, accepted[:, 0], self._learning)
        if self._learning:
            shocks.reach.learn(accepted[:, 0])

    def _shift_mu(self) -> None:
        """Trade mu against the means of the fields. No rate changes, so only the priors judge."""
        years, count = len(self._mu), len(self._components)
        precision, pull = (
            np.concatenate(parts).T
            for parts in zip(self._level.of_a_shift(), self._shocks.of_a_shift(), strict=True)
        )
        stiffness = self._sigma_mu.position[:, None, None] ** -4
        of_mu = self._reached.T @ (self._starting + stiffness * self._bending)
        system = 2 * (1 + self._tilt**2) * of_mu @ self._reached
        system += precision[..., None] * np.eye(years + 1)
        both = (self._mu * self._loadings).reshape(years, 2, count).sum(axis=1)
        noise = np.linalg.cholesky(system) @ self._chance.normals(pull.size).reshape(count, -1, 1)
        shifts = np.linalg.solve(system, pull[..., None] - of_mu @ both.T[..., None] + noise)
        shifts = shifts[..., 0].T
        self._mu = self._mu + self._loadings * np.tile(self._reached @ shifts, 2)
        self._level.values[0, : self._data.areas] -= ROOT_2 * shifts[0]
        self._shocks.values -= ROOT_2 * shifts[1:, None]
        self._shared = self._summed(self._level.values, self._shocks.values)

    def _summed(self, level: FloatArray, shocks: FloatArray) -> FloatArray:
        areas = self._data.areas
        return _in_lanes((shocks + level[0, :areas] + self._covariates @ level[0, areas:]) / ROOT_2)

    def _means(self, mu: FloatArray, steps: FloatArray) -> FloatArray:
        means, count = super()._means(mu, steps), len(self._components)
        means[:, :, :count] += (1 - self._tilt) * self._shared
        means[:, :, count:] += (1 + self._tilt) * self._shared
        return means


def _in_lanes(values: FloatArray) -> FloatArray:
    """From (year, area, anything) to (year, block, anything, lane)."""
    years, areas, size = values.shape
    padded = np.zeros((years, -(-areas // lanes.WIDTH) * lanes.WIDTH, size), np.float32)
    padded[:, :areas] = values
    return np.ascontiguousarray(padded.reshape(years, -1, lanes.WIDTH, size).swapaxes(2, 3))
