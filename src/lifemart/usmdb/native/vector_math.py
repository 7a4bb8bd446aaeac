"""exp and log in plain arithmetic. A call to the C library would stop a loop from vectorising."""

import math

import numpy as np

from lifemart.jit import inline

_LN2 = math.log(2)
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(12))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


@inline
def exp(x: float) -> float:
    """Relative error under 2e-13. Arguments beyond +-700 are treated as +-700."""
    x = min(max(x, -700.0), 700.0)
    twos = np.floor(x / _LN2 + 0.5)
    r = x - twos * _LN2
    c, r2 = _EXP_SERIES, r * r
    # Odd and even powers are summed apart, which halves the chain of dependent operations.
    even = c[0] + r2 * (c[2] + r2 * (c[4] + r2 * (c[6] + r2 * (c[8] + r2 * c[10]))))
    odd = c[1] + r2 * (c[3] + r2 * (c[5] + r2 * (c[7] + r2 * (c[9] + r2 * c[11]))))
    power = np.int64((np.int64(np.int32(twos)) + 1023) << 52).view(np.float64)
    return float((even + r * odd) * power)


@inline
def log(x: float) -> float:
    """Absolute error under 1e-12, for a positive, finite argument."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (twos << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    q = s * s
    tail = 1 / 9 + q * (1 / 11 + q * (1 / 13 + q / 15))
    atanh = s * (1 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7 + q * tail))))
    return float(2 * atanh + np.int32(twos) * _LN2)
