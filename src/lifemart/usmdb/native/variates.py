"""Random variates in single precision, by transforms that NumPy vectorises.

They are several times quicker than a Generator's own, and a sweep needs one for every cell.
"""

import math

import numpy as np

from lifemart.arrays import FloatArray


def exponentials(rng: np.random.Generator, *shape: int) -> FloatArray:
    # The uniforms are drawn in double precision, or the tail would end at 16.6.
    values: FloatArray = -np.log((1 - rng.random(shape)).astype(np.float32))
    return values


def normals(rng: np.random.Generator, *shape: int) -> FloatArray:
    """An even number of standard normals, by the Box-Muller transform."""
    half = math.prod(shape) // 2
    angle = rng.random(half, np.float32) * np.float32(2 * math.pi)
    values = np.empty((2, half), np.float32)
    np.cos(angle, out=values[0])
    np.sin(angle, out=values[1])
    values *= np.sqrt(2 * exponentials(rng, half))
    return values.reshape(shape)
