"""The posterior predictive check: deaths simulated from the fitted rates."""

import numpy as np

from lifemart.arrays import FloatArray, IntArray

#: The protocol checks against the central 95% of the simulated deaths, whatever `interval` is.
LEVELS = (0.025, 0.5, 0.975)
#: Draws are thinned to about this many, which places those quantiles to within half a percent.
_SIMULATIONS = 1000


def simulate_deaths(rng: np.random.Generator, mx: FloatArray, population: FloatArray) -> IntArray:
    """Poisson deaths from rates whose last axis is the draw, in a population without that axis."""
    step = max(1, mx.shape[-1] // _SIMULATIONS)
    return rng.poisson(mx[..., ::step] * population[..., None])


def quantiles(deaths: IntArray) -> IntArray:
    """Lower bound, median and upper bound over the last axis, stacked on a new first axis."""
    places = np.ceil(np.array(LEVELS) * deaths.shape[-1]).astype(int) - 1
    return np.moveaxis(np.sort(deaths.astype(np.int32))[..., places], -1, 0)
