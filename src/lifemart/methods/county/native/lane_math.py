"""Elementary functions and random variates on lanes, to about single precision."""

import math

import numpy as np

from lifemart.methods.county.native import lanes
from lifemart.methods.county.native.lanes import (
    LaneArray,
    Lanes,
    add_bits,
    if_less,
    inverse_root,
    xor_bits,
)
from lifemart.support.arrays import FloatArray, IntArray
from lifemart.support.jit import inline, kernel

_LN2 = math.log(2)
# Adding this rounds a number to a whole one, and leaves that plus 127 in the lowest bits.
_ROUNDER = 1.5 * 2**23 + 127
_turn_7, _turn_11, _shift_9 = lanes.shifting(7, True), lanes.shifting(11, True), lanes.shifting(9)


@inline
def expm1(x: Lanes) -> Lanes:
    """Arguments beyond +-60 are treated as +-60, and NaN as -60."""
    x = if_less(-60.0, x, if_less(x, 60.0, x, 60.0), -60.0)
    shifted = x * (1 / _LN2) + _ROUNDER
    r = x - (shifted - _ROUNDER) * _LN2
    square = r * r
    series = (
        1 / 2
        + r * (1 / 6)
        + square * (1 / 24 + r * (1 / 120) + square * (1 / 720 + r * (1 / 5040)))
    )
    power = lanes.low_bits_as_exponent(shifted)
    return power * (r + square * series) + (power - 1)


@inline
def log(x: Lanes) -> Lanes:
    """For a positive, finite argument."""
    twos = lanes.nearest_log2(x)
    mantissa = x * lanes.low_bits_as_exponent(_ROUNDER - twos)
    s = (mantissa - 1) / (mantissa + 1)
    q = s * s
    return s * (2 + q * (2 / 3 + q * (2 / 5 + q * (2 / 7)))) + twos * _LN2


@inline
def next_bits(stream: LaneArray) -> Lanes:
    """Blackman and Vigna's xoshiro128++, whose state is four words for each lane."""
    a, b, c, d = stream[0], stream[1], stream[2], stream[3]
    bits = add_bits(_turn_7(add_bits(a, d)), a)
    c, d = xor_bits(c, a), xor_bits(d, b)
    stream[0], stream[1] = xor_bits(a, d), xor_bits(b, c)
    stream[2], stream[3] = xor_bits(c, _shift_9(b)), _turn_11(d)
    return bits


@inline
def uniform(bits: Lanes) -> Lanes:
    """Above 0 and at most 1, from random bits."""
    return lanes.bits_as_number(bits) * 2.0**-32 + 2.0**-33


@inline
def normal_pair(bits: Lanes, more_bits: Lanes) -> tuple[Lanes, Lanes]:
    """Two independent standard normals, by the Box-Muller transform."""
    square = 1e-12 - 2 * log(uniform(bits))
    radius, half = square * inverse_root(square), math.pi * (uniform(more_bits) - 0.5)
    q = half * half
    sine = half * (
        1 - q * (1 / 6 - q * (1 / 120 - q * (1 / 5040 - q * (1 / 362880 - q * 2.466e-8))))
    )
    cosine = 1 - q * (1 / 2 - q * (1 / 24 - q * (1 / 720 - q * (1 / 40320 - q * 2.705e-7))))
    return radius * (1 - 2 * sine * sine), 2 * radius * sine * cosine


def random_bits(rng: np.random.Generator, *shape: int) -> IntArray:
    """32 bits for each lane of an array of this shape."""
    raw = rng.bit_generator.random_raw(math.prod(shape) * lanes.WIDTH // 2)
    return raw.view(np.uint32).reshape(*shape, lanes.WIDTH)


def normals(rng: np.random.Generator, *shape: int) -> FloatArray:
    """Standard normal lanes, an even number of them. Several times quicker than a Generator's."""
    values = np.empty((math.prod(shape), lanes.WIDTH), np.float32)
    _fill_normal(random_bits(rng, 4), values)
    return values.reshape(*shape, lanes.WIDTH)


@kernel
def _fill_normal(seeds: IntArray, out: FloatArray) -> None:
    stream, values = lanes.of(seeds, ()), lanes.of(out, ())
    for i in range(0, len(values), 2):
        values[i], values[i + 1] = normal_pair(next_bits(stream), next_bits(stream))
