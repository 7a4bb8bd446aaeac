"""What the two engines share: the priors, the data as they take it, and the draws they return."""

from dataclasses import dataclass

import numpy as np

from lifemart.arrays import FloatArray, IntArray
from lifemart.cells import Cells
from lifemart.errors import InputError

# stan/county.stan states the same priors.
MU_START_SD = 10.0
LOG_SIGMA_MU_MEAN, LOG_SIGMA_MU_SD = -1.5, 0.5
SIGMA_BETA_SD = 1.0
SIGMA_U_SD = 0.25

#: The axes of each hyperparameter.
AXES = {
    "mu": ("year", "sex", "component"),
    "sigma_mu": ("component",),
    "sigma_beta": ("year", "component"),
    "sigma_u": ("age",),
    "rho": ("year", "age"),
}


@dataclass(frozen=True)
class Observations:
    """A pool's observed area-years, in order of year. The others add nothing to the posterior."""

    #: Position of each area-year among the pool's areas, and among its years.
    area: IntArray
    year: IntArray
    years: int
    #: Axes (area-year, sex, age). A cell with no population has no deaths.
    deaths: FloatArray
    population: FloatArray
    #: Axes (component, age).
    components: FloatArray
    #: Centre of the prior on the first two years of mu, with axes (sex, component).
    mu_start: FloatArray

    @classmethod
    def from_cells(cls, cells: Cells, components: FloatArray) -> "Observations":
        if components.ndim != 2 or components.shape[1] != len(cells.ages):
            raise ValueError(
                f"components of shape {components.shape} do not fit {len(cells.ages)} age groups"
            )
        year, area = np.nonzero(cells.observed.T)
        deaths, population = cells.deaths[area, year], cells.population[area, year]
        counts = np.stack([deaths, population])
        if not (np.isfinite(counts).all() and (counts >= 0).all() and population.any()):
            raise InputError(
                f"Pool {cells.pool} cannot be fitted: it has a negative or missing count, or no "
                "population at all. Correct its rows in the deaths and population files."
            )
        deaths = np.where(population > 0, deaths, 0)
        components = np.array(components, np.float64, order="C")
        mu_start = _pooled_coefficients(deaths.sum(0), population.sum(0), components)
        return cls(area, year, len(cells.years), deaths, population, components, mu_start)

    @property
    def sexes(self) -> int:
        return int(self.deaths.shape[1])

    def rough_log_rates(self) -> FloatArray:
        """Each cell's own rate, drawn towards the pool's curve by the weight of one death."""
        pooled = np.exp(self.mu_start @ self.components)
        log_rates: FloatArray = np.log((self.deaths + 1) / (self.population + 1 / pooled))
        return log_rates


@dataclass(frozen=True)
class Posterior:
    """Draws from one engine. The last two axes of every array are chain and draw."""

    #: Single precision, with leading axes (area-year, age, sex).
    log_rates: FloatArray
    #: Leading axes as in AXES. There is no rho for a single sex.
    hyperparameters: dict[str, FloatArray]
    backend: str
    warmup: int
    #: The checks that only Stan has; None otherwise.
    divergences: int | None = None
    treedepth_hits: int | None = None
    min_bfmi: float | None = None


def chain_seeds(seed: int, pool: str, chains: int) -> list[np.random.SeedSequence]:
    """One stream per chain, which no other pool and no number of workers can alter."""
    return [np.random.SeedSequence(seed, spawn_key=(c, *pool.encode())) for c in range(chains)]


def _pooled_coefficients(
    deaths: FloatArray, population: FloatArray, components: FloatArray
) -> FloatArray:
    """Least-squares coefficients of each sex's log rates. An age with no deaths counts a half."""
    coefficients = []
    for died, lived in zip(deaths, population, strict=True):
        if not lived.any():
            died, lived = deaths.sum(0), population.sum(0)
        known = lived > 0
        log_rates = np.log(np.where(died > 0, died, 0.5)[known] / lived[known])
        coefficients.append(np.linalg.lstsq(components.T[known], log_rates)[0])
    return np.array(coefficients)
