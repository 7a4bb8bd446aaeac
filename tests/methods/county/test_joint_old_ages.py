"""A simulated subgroup whose areas differ mostly at the oldest ages."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pipeline import ROOT
from simulated_pools import simulated_pool

from lifemart.methods.county import joint
from lifemart.settings import Settings

SEED = pd.read_csv(ROOT / "seeds/us_state_components.csv")
COMPONENTS = SEED.pivot(index="component", columns="age", values="loading").iloc[:3]


def coverage_at_80(folder, seed):
    rng, ages = np.random.default_rng(seed), COMPONENTS.columns.to_numpy()
    pool = simulated_pool(np.full(40, 20_000), years=3, ages=ages)
    usual, rise = pool.mx.mean(axis=(0, 1)), np.interp(ages, (40, 75), (0, 1))
    truth = usual * np.exp(rng.normal(0, 0.25, (40, 1, 1, 1)) * rise)
    people = pool.cells.population
    large, small = (
        replace(pool.cells, deaths=1.0 * rng.poisson(mx * own), population=own)
        for mx, own in ((usual, 5 * people), (truth, people / 2))
    )
    whole = replace(large, deaths=large.deaths + small.deaths, population=5.5 * people)
    settings = Settings(out=str(folder), workers=1, chains=2, draws=150, seed=seed)
    parts = [("large", large), ("small", small)]
    rows = joint.fit_together(
        "persistent", whole, COMPONENTS.to_numpy(), parts, settings
    ).life_tables
    rows = rows[rows["area"].str.endswith("small")].query("sex != 'b' and age == 80")
    mx = truth[..., -2].repeat(3, axis=1).ravel()
    return ((rows["mx_lower"] < mx) & (mx < rows["mx_upper"])).mean()


@pytest.mark.xdist_group("sampler")
def test_the_joint_fit_follows_areas_that_differ_in_old_age(tmp_path):
    # Over seeds, one pool's coverage has a mean of 0.97 and an sd of 0.02.
    assert np.mean([coverage_at_80(tmp_path, seed) for seed in range(4)]) > 0.92
