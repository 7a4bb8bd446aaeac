"""The lines of a large CSV file, as bytes."""

import numpy as np
from numpy.typing import NDArray

from lifemart.support.arrays import FloatArray, IntArray
from lifemart.support.jit import kernel

Bytes = NDArray[np.uint8]

#: The most bytes that a real takes, with its comma.
WIDEST_REAL = 18

_DIGITS = 8
#: Powers of ten beyond this would overflow on the way. A smaller number is written as 0.
_LIMIT = 300
_POWERS = np.array([float(f"1e{power}") for power in range(-_LIMIT - 9, _LIMIT + 9)])
_ONE = _LIMIT + 9
#: Numbers under ten to this power are written with an exponent, and so are those of nine digits.
_LEAST_PLAIN = -6
_FOURS = (np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10 + ord("0")).astype(np.uint8)
_ZERO, _POINT, _MINUS, _PLUS, _E, _COMMA, _NEWLINE, _N, _A, _I, _LOW_N, _F = b"0.-+e,\nNAinf"


@kernel
def fill(
    columns: IntArray,
    reals: FloatArray,
    codes: IntArray,
    starts: IntArray,
    labels: Bytes,
    out: Bytes,
) -> int:
    """Returns the number of bytes. Reals get eight significant digits, and NaN is NA.

    A column is a row of `reals`, or if negative the complement of a row of `codes`. A code's text
    lies in `labels`, from its place in `starts` to the next.
    """
    at, digits = 0, np.empty(_DIGITS, np.uint8)
    for row in range(max(reals.shape[1], codes.shape[1])):
        for column in columns:
            value = reals[column, row] if column >= 0 else 0.0
            if value < 0:
                out[at], value, at = _MINUS, -value, at + 1
            if column < 0:
                code = codes[~column, row]
                for i in range(starts[code], starts[code + 1]):
                    out[at], at = labels[i], at + 1
            elif value != value:
                out[at], out[at + 1], at = _N, _A, at + 2
            elif value == np.inf:
                out[at], out[at + 1], out[at + 2], at = _I, _LOW_N, _F, at + 3
            elif value < _POWERS[_ONE - _LIMIT]:
                out[at], at = _ZERO, at + 1
            else:
                # From the binary exponent, which leaves it right or one too low.
                power = ((int(np.float64(value).view(np.int64)) >> 52) - 1023) * 315653 >> 20
                power += int(value >= _POWERS[_ONE + power + 1])
                whole = int(np.rint(value * _POWERS[_ONE + _DIGITS - 1 - power]))
                if whole >= 10**_DIGITS:
                    whole, power = whole // 10, power + 1
                for i in range(4):
                    digits[i], digits[4 + i] = _FOURS[whole // 10_000, i], _FOURS[whole % 10_000, i]
                count, is_plain = _DIGITS, _LEAST_PLAIN <= power < _DIGITS
                while digits[count - 1] == _ZERO:
                    count -= 1
                before = power + 1 if is_plain else 1
                if before <= 0:
                    out[at], out[at + 1], at = _ZERO, _POINT, at + 2
                    for _ in range(-before):
                        out[at], at = _ZERO, at + 1
                for i in range(max(count, before)):
                    if i == before > 0:
                        out[at], at = _POINT, at + 1
                    out[at], at = digits[i], at + 1
                if not is_plain:
                    out[at], out[at + 1], at = _E, _PLUS if power > 0 else _MINUS, at + 2
                    for i in range(1 + (abs(power) < 100) + (abs(power) < 10), 4):
                        out[at], at = _FOURS[abs(power), i], at + 1
            out[at], at = _COMMA, at + 1
        out[at - 1] = _NEWLINE
    return at
