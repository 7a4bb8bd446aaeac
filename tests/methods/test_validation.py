import numpy as np
import pytest
from folders import KEYS, cells, write_cells
from numpy.testing import assert_allclose
from pipeline import Warehouse

from lifemart.methods import validation
from lifemart.methods.cells import Cells
from lifemart.methods.county.fit import fit_pool
from lifemart.methods.county.method import USMDB
from lifemart.settings import Settings
from lifemart.simulation.states import components, small_states, state_cells


def test_thinning_keeps_every_death_and_leaves_small_areas_whole():
    whole = Cells.from_frame(cells().eval("deaths = deaths * 1.01").assign(pool="p"))
    whole.population[1] /= 100
    kept, rest = validation.thin(whole, 50_000, np.random.default_rng(0))
    assert_allclose(kept.deaths + rest.deaths, whole.deaths)
    assert_allclose(kept.population + rest.population, whole.population)
    assert min(kept.deaths.min(), rest.deaths.min()) >= 0
    assert kept.population[0].sum() / 3 == pytest.approx(50_000)
    assert not rest.deaths[1].any()


def test_the_noise_of_the_reference_is_allowed_for(tmp_path):
    """The reference is as noisy as the estimate, and Chiang's variance is known to be right."""
    frame = cells([f"099{i:02}" for i in range(1, 40)], range(2000, 2010), size=60_000)
    size = int(frame["population"].sum() / 390 / 2.01)
    warehouse = Warehouse(
        write_cells(tmp_path, frame), methods="direct", thin_to=size, thin_repeats=1
    )
    (score,) = warehouse["validation"].itertuples()
    assert (score.test, score.size, score.estimates) == ("thinned_e0", size, 780)
    assert score.rmse == pytest.approx(score.width / 2 / 1.96, rel=0.12)
    assert score.coverage == pytest.approx(0.95, abs=0.025)
    assert abs(score.bias) < 0.05


@pytest.mark.xdist_group("sampler")
def test_held_out_deaths_are_predicted_without_being_seen():
    rng = np.random.default_rng(0)
    frame = state_cells(rng, small_states(1, 8)[0], range(2000, 2004))
    frame = frame.rename(columns=str.lower).rename(columns={"popcode": "area"})
    frame = frame.assign(pool="p", deaths=rng.poisson(frame.eval("mx * population")))
    settings = Settings(chains=2, warmup=60, draws=100)

    def trial(counts):
        arguments = "usmdb", Cells.from_frame(counts), components().to_numpy()
        job = USMDB.job(settings, "p", fit_pool, *arguments, cost=1)
        return validation.run_trial(job, arguments[1], None, 0, settings).trials.set_index(KEYS)

    rows = trial(frame)
    assert len(rows) == pytest.approx(len(frame) / 10, rel=0.25)
    assert rows["is_covered"].mean() > 0.9
    is_held = frame.set_index(KEYS).index.isin(rows.index)
    spoilt = trial(frame.assign(deaths=frame["deaths"] + 50 * is_held))
    assert_allclose(spoilt["estimate"], rows["estimate"])
    assert spoilt["log_score"].mean() < rows["log_score"].mean() - 10
