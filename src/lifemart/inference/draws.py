"""Posterior draws: their random streams, the life tables over them, and a packed form to keep."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifemart.demography.lifetable import AxRule, LifeTable
from lifemart.inference.selection import positive_quantiles
from lifemart.support.arrays import FloatArray, IntArray
from lifemart.support.jit import kernel


class Summary(NamedTuple):
    #: The median mx, and the variances and bounds of mx, qx and ex. Age is their last axis.
    columns: dict[str, FloatArray]
    #: Life expectancy at the first age, with the draw as its last axis.
    e0: FloatArray


def chain_seeds(seed: int, pool: str, chains: int) -> list[np.random.SeedSequence]:
    """One stream per chain, which no other pool and no number of workers can alter."""
    return [np.random.SeedSequence(seed, spawn_key=(c, *pool.encode())) for c in range(chains)]


def summarise(ages: IntArray, mx: FloatArray, ax: AxRule, interval: float) -> Summary:
    """From rates with axes (age, sex, draw), through one table per draw."""
    lower, upper = (1 - interval) / 2, (1 + interval) / 2
    mx = np.ascontiguousarray(mx)
    lived = np.ascontiguousarray(ax(ages, mx.transpose(1, 2, 0)).transpose(2, 0, 1))
    qx, ex = np.empty_like(mx), np.empty_like(mx)
    flat = (values.reshape(len(ages), -1) for values in (mx, lived, qx, ex))
    is_plain = _fill_plain_tables(np.diff(ages).astype(mx.dtype), *flat)
    if not is_plain:
        table = LifeTable(ages, mx.transpose(1, 2, 0), ax)
        qx, ex = table.qx.transpose(2, 0, 1), table.ex.transpose(2, 0, 1)
    rates, mx_var = _bounds(mx, (lower, upper, 0.5), is_plain)
    years, ex_var = _bounds(ex, (lower, upper), is_plain)
    if is_plain:
        # Unless a group overflows, qx rises with mx, and its quantiles follow from theirs.
        chances, qx_var = LifeTable(ages, rates, ax).qx, moments(qx)[1].T
    else:
        chances, qx_var = _bounds(qx, (lower, upper), is_plain)
    columns = {"mx": rates[2], "mx_var": mx_var, "qx_var": qx_var, "ex_var": ex_var}
    for name, bounds in (("mx", rates), ("qx", chances), ("ex", years)):
        columns[f"{name}_lower"], columns[f"{name}_upper"] = bounds[:2]
    return Summary(columns, ex[0].copy())


def _bounds(
    values: FloatArray, levels: tuple[float, ...], is_positive: bool
) -> tuple[FloatArray, FloatArray]:
    """Quantiles and the variance, with age as their last axis."""
    centre, spread = moments(values)
    if is_positive and values.dtype == np.float32:
        return positive_quantiles(values, levels, centre, spread).swapaxes(1, 2), spread.T
    return quantiles(np.sort(values), levels).swapaxes(1, 2), spread.T


@kernel
def _fill_plain_tables(
    n: FloatArray, mx: FloatArray, ax: FloatArray, qx: FloatArray, ex: FloatArray
) -> bool:
    """LifeTable's qx and ex in one pass, with axes (age, table). False if they need its care."""
    one, faults = np.float32(1), 0
    for i in range(mx.shape[1]):
        qx[-1, i], ex[-1, i] = one, one / mx[-1, i]
        faults += not 1e-30 < mx[-1, i] < np.inf
    for x in range(len(n) - 1, -1, -1):
        rates, lived, dying, left, later, width = mx[x], ax[x], qx[x], ex[x], ex[x + 1], n[x]
        for i in range(len(rates)):
            years = width / (one + (width - lived[i]) * rates[i])
            dying[i] = min(years * rates[i], one)
            left[i] = years + (one - dying[i]) * later[i]
            faults += not ((lived[i] * rates[i] < one) & (lived[i] < width) & (rates[i] > 0))
    return faults == 0


def hold_estimates(columns: dict[str, FloatArray], table: LifeTable) -> None:
    """Stretch the bounds to hold a central table that is not made of the draws' medians."""
    for name in ("mx", "qx", "ex"):
        for side, outermost in (("lower", np.minimum), ("upper", np.maximum)):
            columns[f"{name}_{side}"] = outermost(columns[f"{name}_{side}"], getattr(table, name))


def quantiles(ordered: FloatArray, levels: tuple[float, ...]) -> FloatArray:
    """Linear interpolation along a sorted last axis. Sorting beats np.quantile several times."""
    last = ordered.shape[-1] - 1
    found = np.empty((len(levels), *ordered.shape[:-1]))
    for i, level in enumerate(levels):
        below = min(int(level * last), last - 1)
        found[i] = ordered[..., below + 1] - ordered[..., below]
        found[i] = ordered[..., below] + (level * last - below) * found[i]
    return found


def moments(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The mean and the variance over the last axis, faster than NumPy's."""
    rows = np.ascontiguousarray(values).reshape(-1, values.shape[-1])
    found = _moments(rows).reshape(2, *values.shape[:-1])
    return found[0], found[1]


@kernel
def _moments(rows: FloatArray) -> FloatArray:
    found, size = np.zeros((2, len(rows)), rows.dtype), rows.shape[1]
    for r in range(len(rows)):
        row, total, squares = rows[r], found[0, r], found[1, r]
        for i in range(size):
            total += row[i]
        found[0, r] = total / size
        centre = found[0, r]
        for i in range(size):
            squares += (row[i] - centre) * (row[i] - centre)
        found[1, r] = squares / (size - 1)
    return found


def with_both_sexes(mx: FloatArray, female_share: FloatArray) -> FloatArray:
    """Add a third sex to rates with axes (age, sex, draw), from women's share at each age."""
    share = female_share.astype(mx.dtype)[:, None]
    rates = np.empty((len(mx), 3, mx.shape[-1]), mx.dtype)
    rates[:, :2] = mx
    np.multiply(share, mx[:, 0], out=rates[:, 2])
    rates[:, 2] += (1 - share) * mx[:, 1]
    return rates


def pack(mx: FloatArray, count: int) -> NDArray[np.void]:
    """Up to `count` evenly spaced draws of rates with axes (age, sex, draw), as (sex, age).

    A log rate is kept as its difference from the mean, in half precision.
    """
    count = min(count, mx.shape[-1])
    packed = np.zeros(mx.shape[1::-1], [("mean", "<f4"), ("difference", "<f2", (count,))])
    if count:
        chosen = np.arange(count) * mx.shape[-1] // count
        log_mx = np.log(np.maximum(mx.take(chosen, axis=-1), 1e-30)).swapaxes(0, 1)
        packed["mean"] = log_mx.mean(axis=-1)
        packed["difference"] = log_mx - packed["mean"][..., None]
    return packed


def unpack(packed: NDArray[np.void]) -> FloatArray:
    """The rates, with the draw as a last axis."""
    mx: FloatArray = np.exp(packed["mean"][..., None] + packed["difference"].astype(float))
    return mx
