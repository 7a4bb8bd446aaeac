"""The likelihood of a cell, split into a Gaussian stand-in and a remainder.

    log likelihood(eta) = g * eta - w * eta^2 / 2 + r(eta)

The rest of the sampler sees only w, g and r. Any w >= 0 and any g give an exact chain; good ones
make r nearly flat, so that nearly every proposal is accepted.
"""

import numpy as np

from lifemart.arrays import FloatArray
from lifemart.jit import helper
from lifemart.usmdb.model import Observations
from lifemart.usmdb.native.vector_math import exp

# Keeps one wild early draw from dominating the mean of exp(eta).
_LARGEST_RISE = 3.0


class Likelihood:
    """Poisson counts and their stand-in, with axes (age, sex, area-year).

    Storage is in single precision, to stay in the processor's cache. Arithmetic is in double.
    """

    def __init__(self, data: Observations) -> None:
        #: What `remainder` needs of the data: axes (age, deaths or population, sex, area-year).
        self.counts = np.stack([_as_pairs(data.deaths), _as_pairs(data.population)], axis=1)
        start = _as_pairs(data.rough_log_rates())
        self._match(start, np.exp(start))

    def observe(self, eta: FloatArray) -> None:
        """Count one draw of the log rates towards the next stand-in."""
        eta = np.minimum(eta, self._ceiling)
        self._log_rates += eta
        self._rates += np.exp(eta)
        self._seen += 1

    def refit(self) -> None:
        """Match the mean slope and curvature of the log likelihood over the draws observed."""
        self._match(self._log_rates / self._seen, self._rates / self._seen)

    def _match(self, log_rate: FloatArray, rate: FloatArray) -> None:
        deaths, population = self.counts[:, 0], self.counts[:, 1]
        self.w: FloatArray = population * rate
        self.g: FloatArray = self.w * log_rate + deaths - self.w
        self._ceiling = np.minimum(log_rate + _LARGEST_RISE, 20)
        self._log_rates, self._rates = np.zeros((2, *rate.shape), np.float32)
        self._seen = 0


@helper
def remainder(
    counts: FloatArray, w: FloatArray, g: FloatArray, eta: FloatArray, r: FloatArray
) -> None:
    """r(eta) at one age, summed over the two sexes."""
    for n in range(len(r)):
        r[n] = 0
    for s in range(2):
        for n in range(len(r)):
            value = eta[s, n]
            exact = counts[0, s, n] * value - counts[1, s, n] * exp(value)
            r[n] += exact - (g[s, n] - w[s, n] * value / 2) * value


def _as_pairs(values: FloatArray) -> FloatArray:
    area_years, sexes, ages = values.shape
    pairs = np.zeros((ages, 2, area_years), np.float32)
    pairs[:, :sexes] = values.T
    return pairs
