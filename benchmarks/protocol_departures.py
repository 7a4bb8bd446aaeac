"""The size of each departure of `direct` and `usmdb` from the county protocol.

python benchmarks/protocol_departures.py ../shared direct usmdb
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from county_sampler import read_components, read_state
from scipy import special, stats

from lifemart.demography.lifetable import LifeTable
from lifemart.inference import draws
from lifemart.methods.cells import Cells
from lifemart.methods.county.fit import fit_pool
from lifemart.methods.direct.fit import chiang
from lifemart.settings import Settings
from lifemart.support.arrays import FloatArray
from lifemart.support.project import packaged_project

Z = special.ndtri(0.975)
PROTOCOL = Settings(open_interval="constant_hazard", workers=1, saved_draws=400)


def read_nation(folder: Path) -> Cells:
    rows = pd.read_csv(folder / "deaths.csv", dtype={"age": str})
    rows = rows.assign(age=rows["age"].str.extract(r"(\d+)")[0].astype(int), pool=folder.name)
    return Cells.from_frame(rows.rename(columns={"exposure": "population"}))


def described(values: FloatArray) -> str:
    return f"mean {np.nanmean(values):+.3f}, {np.nanmin(values):+.3f} to {np.nanmax(values):+.3f}"


def of_direct_tables(name: str, cells: Cells) -> None:
    ages, deaths, people = cells.ages, cells.deaths, cells.population
    table, columns = chiang(ages, deaths, people, PROTOCOL)
    print(f"{name}: {table.mx.size} rows; a constant hazard in {table.overflows.sum()}")
    for side, sign in (("lower", 1), ("upper", -1)):
        stretch = sign * (LifeTable(ages, columns[f"mx_{side}"]).qx - table.qx)
        print(f"  qx_{side} stretched in {np.sum(stretch > 0)}, by up to {np.nanmax(stretch):.3f}")
    print(f"  ex_lower cut at 0 in {np.sum(columns['ex_lower'] == 0)}")
    variance = columns["ex_var"][..., 0]
    own = (table.lx[..., -1] / table.lx[..., 0]) ** 2 * columns["ex_var"][..., -1]
    print(f"  the open group widens e0's interval: {described((1 - own / variance) ** -0.5 - 1)}")

    rng, ratios = np.random.default_rng(1), []
    for a in range(len(deaths)):
        drawn = rng.poisson(deaths[a], (1000, *deaths[a].shape)) / people[a]
        lower, upper = np.quantile(LifeTable(ages, drawn).ex[..., 0], [0.025, 0.975], axis=0)
        ratios.append(2 * Z * np.sqrt(variance[a]) / (upper - lower))
    print(f"  its width over that by simulation: {np.nanquantile(ratios, [0.05, 0.5, 0.95])}")
    if ages[1] == 5:
        plain = LifeTable(ages, table.mx, lambda _, mx: np.full_like(mx, 2.5)).ex[..., 0]
        print(f"  e0 less that with ax = 2.5 at 0-4: {described(table.ex[..., 0] - plain)}")
    spread = deaths * (1 + 2 / deaths.sum(axis=-1, keepdims=True))
    kept, rounded = (LifeTable(ages, d / people).ex[..., 0] for d in (spread, spread.round()))
    lost = (spread - spread.round()).sum(axis=-1).mean() / 2
    print(f"  rounding loses {lost:.0%} of two spread deaths; e0 {described(rounded - kept)}")


def direct(shared: Path) -> None:
    state = read_state(shared / "data/state_xx", 1982, 2018)
    of_direct_tables("state_xx", state)
    kept = np.minimum(5000 / state.population.sum(axis=(2, 3), keepdims=True), 1)
    deaths = np.random.default_rng(1).binomial(state.deaths.astype(int), kept).astype(float)
    small = replace(state, deaths=deaths, population=kept * state.population)
    of_direct_tables("state_xx, thinned to 5,000 people in each area", small)
    for name in ("france", "spain"):
        of_direct_tables(name, read_nation(shared / "data" / name))


def usmdb(shared: Path) -> None:
    cells = read_state(shared / "data/state_xx", 1982, 2018)
    components = read_components(packaged_project() / "seeds/us_state_components.csv", 3)
    fit = fit_pool("usmdb", cells, components, PROTOCOL)
    rows, shape = fit.life_tables, (*cells.observed.shape, 3, len(cells.ages))
    print(f"{len(rows)} rows, from {fit.diagnostics['draws']} draws in each chain")
    for name in ("mx", "qx", "ex"):
        outside = ~rows[name].between(rows[f"{name}_lower"], rows[f"{name}_upper"])
        print(f"  {name} is outside its bounds in {outside.sum()}")
    table = LifeTable(cells.ages, rows["mx"].to_numpy(float).reshape(shape))
    print(f"  a constant hazard in {table.overflows.sum()}")

    theirs = pd.read_csv(shared / "expected/usmdb/state_xx_e0.csv", dtype={"area": str})
    both = rows.query("age == 0").merge(theirs, on=["area", "year", "sex"])
    print(f"  e0 less CmdStan's: {described(both['ex'] - both['e0'])}")

    rng, medians, covered = np.random.default_rng(1), [], []
    for a, packed in enumerate(fit.draws.reshape(shape)):
        mx = draws.unpack(packed)
        medians.append(np.median(LifeTable(cells.ages, mx.swapaxes(-1, -2)).ex[..., 0], axis=-1))
        expected, deaths = mx[:, :2] * cells.population[a, ..., None], cells.deaths[a]
        lower, upper = np.quantile(
            rng.poisson(np.tile(expected, 5)), [0.025, 0.975], axis=-1, method="inverted_cdf"
        )
        mean, variance = expected.mean(axis=-1), expected.var(axis=-1)
        smooth = stats.nbinom(mean**2 / variance, mean / (mean + variance))
        ends = ((lower, upper), (smooth.ppf(0.025), smooth.ppf(0.975)))
        covered.append([np.mean((low <= deaths) & (deaths <= high)) for low, high in ends])
    print(f"  e0 less the median of its draws: {described(table.ex[..., 0] - medians)}")
    print(f"  cells covered by simulation and by a negative binomial: {np.mean(covered, axis=0)}")


def main(shared: str, *parts: str) -> None:
    for part in parts:
        {"direct": direct, "usmdb": usmdb}[part](Path(shared))


if __name__ == "__main__":
    main(*sys.argv[1:])
