"""Real numbers to eight significant digits, as numbers and as text, whole arrays at a time."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifemart.support.arrays import FloatArray

Words = NDArray[np.uint64]

DIGITS = 8
#: Powers of ten beyond this would overflow on the way. A smaller number is written as 0.
_LIMIT = 300
_POWERS = np.array([float(f"1e{power}") for power in range(-_LIMIT - DIGITS, _LIMIT + DIGITS + 1)])
#: The exponents of the numbers that are written without one.
_PLAIN = range(-6, DIGITS)
#: Of a fraction's 52 bits. The 27 that are left err by under 0.4 in the eighth digit.
_SPARE_BITS = 25


def shortened(values: FloatArray) -> FloatArray:
    """Rounded in binary. That leaves zero bytes to compress, as rounding in decimal would not."""
    bits = values.view(np.uint64) + np.uint64(1 << (_SPARE_BITS - 1))
    bits &= ~np.uint64((1 << _SPARE_BITS) - 1)
    return bits.view(np.float64)


def spelled(values: FloatArray) -> list[NDArray[Any]]:
    """Each number's text, in pieces to be put side by side. NaN is spelled NA.

    The pieces are padded, before as well as after, with zero bytes for the caller to remove.
    """
    size = np.abs(values)
    is_usual = (size >= 10.0**-_LIMIT) & (size < np.inf)
    if is_usual.all():
        words = _words(size)
    else:
        usual = np.flatnonzero(is_usual)
        own = _words(size.take(usual))
        words = list(np.zeros((len(own), len(size)), np.uint64))
        words[0] += _word("0") + np.isnan(size) * (_word("NA") - _word("0"))
        words[0][size == np.inf] = _word("inf")
        for word, some in zip(words, own, strict=True):
            word[usual] = some
    signs = [is_negative * np.uint8(ord("-"))] if (is_negative := values < 0).any() else []
    return signs + [word.astype("<u8", copy=False) for word in words]


def _words(size: FloatArray) -> list[Words]:
    """What comes before the point, what comes after it, and the exponent if any number has one."""
    layout = _layout()
    exponent = np.floor(np.log10(size)).astype(np.intp)
    whole = np.rint(size * _POWERS.take(_LIMIT + 2 * DIGITS - 1 - exponent)).astype(np.intp)
    if (carried := whole >= 10**DIGITS).any():
        whole[carried] //= 10
        exponent[carried] += 1
    high = whole // 10_000
    low = whole - high * 10_000
    # The second half of `trimmed` keeps its zeros, as the high digits must if others follow.
    trimmed = layout.trimmed.take(high + (low > 0) * 10_000)
    trimmed |= layout.trimmed.take(low) << np.uint64(32)

    exponent += _LIMIT + 1
    before_point = layout.before_point.take(exponent)
    first = (trimmed | _word("0" * DIGITS)) & before_point | layout.opening.take(exponent)
    trimmed &= ~before_point
    trimmed |= (trimmed > 0) * (before_point & _word("."))
    closing = layout.closing.take(exponent)
    return [first, trimmed, closing] if closing.any() else [first, trimmed]


class _Layout(NamedTuple):
    #: Each number under 10,000 in four digits: first with its last zeros dropped, then in full.
    trimmed: Words
    #: By exponent: a mask of the digits before the point, what precedes them, and what follows.
    before_point: Words
    opening: Words
    closing: Words


@cache
def _layout() -> _Layout:
    numbers, places = np.arange(10_000)[:, None], 10 ** np.arange(3, -1, -1)
    letters = (numbers // places % 10 + ord("0")) << 8 * np.arange(4)
    fours = letters.sum(axis=1).astype(np.uint64)
    trimmed = (letters * (numbers % (10 * places) > 0)).sum(axis=1).astype(np.uint64)
    exponents = range(-_LIMIT - 1, 310)
    before_point = [256 ** max(e + 1, 0) - 1 if e in _PLAIN else 255 for e in exponents]
    opening = [_word("0." + "0" * (-e - 1) if e in _PLAIN and e < 0 else "") for e in exponents]
    closing = [_word("" if e in _PLAIN else f"e{e:+}") for e in exponents]
    by_exponent = (np.array(words, np.uint64) for words in (before_point, opening, closing))
    return _Layout(np.concatenate([trimmed, fours]), *by_exponent)


def _word(text: str) -> np.uint64:
    return np.uint64(int.from_bytes(text.encode(), "little"))
