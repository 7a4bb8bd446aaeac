"""Life tables over draws and their summaries in one pass, where no age group needs special care."""

from functools import cache

import numpy as np
from scipy.special import ndtri

from lifemart.demography.lifetable import AxRule
from lifemart.inference.selection import positive_quantile
from lifemart.support.arrays import FloatArray, IntArray
from lifemart.support.jit import helper, kernel

_COLUMNS = ("mx", *(f"{n}_{p}" for n in ("mx", "qx", "ex") for p in ("var", "lower", "upper")))


def summarise(
    ages: IntArray, mx: FloatArray, ax: AxRule, interval: float
) -> tuple[dict[str, FloatArray], FloatArray] | None:
    """As `draws.summarise`. None unless ax is linear in mx, and every qx is between 0 and 1."""
    rule = linear_rule(tuple(ages.tolist()), ax)
    if rule is None or mx.dtype != np.float32:
        return None
    levels = np.array([(1 - interval) / 2, (1 + interval) / 2, 0.5])
    found, e0 = np.empty((len(_COLUMNS), *mx.shape[1::-1])), np.empty(mx.shape[1:], np.float32)
    if not _fill(np.ascontiguousarray(mx), rule, levels, ndtri(levels), found, e0):
        return None
    return dict(zip(_COLUMNS, found, strict=True)), e0


@cache
def linear_rule(ages: tuple[int, ...], ax: AxRule) -> FloatArray | None:
    """For each closed group: its width, and the intercept and slope of its ax."""
    rates = np.array([0, 1, 0.003, 0.2])[:, None]
    lived = ax(np.array(ages), rates * np.ones(len(ages)))[:, :-1]
    slope = lived[1] - lived[0]
    is_linear = np.allclose(lived, lived[0] + rates * slope, rtol=1e-9)
    return np.column_stack([np.diff(ages), lived[0], slope]) if is_linear else None


@kernel
def _fill(
    mx: FloatArray,
    rule: FloatArray,
    levels: FloatArray,
    scores: FloatArray,
    found: FloatArray,
    ex: FloatArray,
) -> bool:
    """From the oldest age down, so that `ex` ends as e0."""
    one, qx = np.float32(1), np.empty(mx.shape[2], np.float32)
    for s in range(mx.shape[1]):
        left = ex[s]
        for x in range(len(mx) - 1, -1, -1):
            rates, out, faults = mx[x, s], found[:, s, x], 0
            if x == len(rule):
                for i in range(len(rates)):
                    qx[i], left[i] = one, one / rates[i]
                    faults += not ((rates[i] > 1e-30) & (rates[i] < 1e30))
            else:
                n, a, b = np.float32(rule[x, 0]), np.float32(rule[x, 1]), np.float32(rule[x, 2])
                for i in range(len(rates)):
                    lived = a + b * rates[i]
                    years = n / (one + (n - lived) * rates[i])
                    qx[i] = min(years * rates[i], one)
                    left[i] = years + (one - qx[i]) * left[i]
                    faults += not ((lived * rates[i] < one) & (0 <= lived < n) & (rates[i] > 0))
            if faults:
                return False
            (rate, out[1]), (expectancy, out[7]) = row_moments(rates), row_moments(left)
            out[0] = positive_quantile(rates, levels[2], scores[2], rate, out[1])
            out[4] = row_moments(qx)[1]
            for side in range(2):
                out[2 + side] = m = positive_quantile(
                    rates, levels[side], scores[side], rate, out[1]
                )
                out[8 + side] = positive_quantile(
                    left, levels[side], scores[side], expectancy, out[7]
                )
                # qx rises with mx, so its quantiles follow from theirs.
                out[5 + side] = 1
                if x < len(rule):
                    out[5 + side] = (
                        rule[x, 0] * m / (1 + (rule[x, 0] - rule[x, 1] - rule[x, 2] * m) * m)
                    )
    return True


@helper
def row_moments(row: FloatArray) -> tuple[float, float]:
    """The mean and the variance."""
    total = squares = np.float32(0)
    for i in range(len(row)):
        total += row[i] - row[0]
    centre = row[0] + total / np.float32(len(row))
    for i in range(len(row)):
        squares += (row[i] - centre) * (row[i] - centre)
    return float(centre), float(squares) / (len(row) - 1)
