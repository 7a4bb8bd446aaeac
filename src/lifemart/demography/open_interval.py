"""Closing a table at 85 in a population whose open group is growing.

A growing group is younger than the life table's own, so its death rate is too low for the table.
Horiuchi and Coale's correction gives e85 = exp(-0.095 r m^-1.4) / m, for a growth rate r.
"""

import numpy as np

from lifemart.support.arrays import FloatArray

FLAG = "growth_adjusted"

# No population has a rate this low at 85+. A small area may by chance, and m^-1.4 would explode.
_LEAST_RATE = 0.1
# Each leaves at most a third of the error.
_ROUNDS = 16


def log_correction(mx: FloatArray, growth: FloatArray) -> FloatArray:
    """The log of the factor that turns the open group's observed rate into 1 / e85."""
    correction: FloatArray = 0.095 * growth * np.maximum(mx, _LEAST_RATE) ** -1.4
    return correction


def uncorrected(mx: FloatArray, growth: FloatArray) -> FloatArray:
    """The open group's observed rate, from its corrected one."""
    observed = mx
    for _ in range(_ROUNDS):
        observed = mx * np.exp(-log_correction(observed, growth))
    return observed
