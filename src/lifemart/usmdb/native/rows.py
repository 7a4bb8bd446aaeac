"""Arithmetic in place on rows of area-years: each is one vectorised loop, compiled once."""

from lifemart.arrays import FloatArray
from lifemart.jit import helper


@helper
def fill(row: FloatArray, value: float) -> None:
    for n in range(len(row)):
        row[n] = value


@helper
def set_product(row: FloatArray, a: FloatArray, b: FloatArray) -> None:
    for n in range(len(row)):
        row[n] = a[n] * b[n]


@helper
def multiply(row: FloatArray, by: FloatArray) -> None:
    for n in range(len(row)):
        row[n] *= by[n]


@helper
def add_multiple(row: FloatArray, factor: float, other: FloatArray) -> None:
    for n in range(len(row)):
        row[n] += factor * other[n]


@helper
def subtract_product(row: FloatArray, a: FloatArray, b: FloatArray) -> None:
    for n in range(len(row)):
        row[n] -= a[n] * b[n]
