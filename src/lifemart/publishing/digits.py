"""Real numbers to eight significant digits, for the binary formats."""

import numpy as np

from lifemart.support.arrays import FloatArray

#: Of a fraction's 52 bits. The 27 that are left err by under 0.4 in the eighth digit.
_SPARE_BITS = 25


def shortened(values: FloatArray) -> FloatArray:
    """Rounded in binary. That leaves zero bytes to compress, as rounding in decimal would not."""
    bits = values.view(np.uint64) + np.uint64(1 << (_SPARE_BITS - 1))
    bits &= ~np.uint64((1 << _SPARE_BITS) - 1)
    return bits.view(np.float64)
