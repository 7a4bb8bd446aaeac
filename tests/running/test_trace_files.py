import numpy as np
import pandas as pd

from lifemart.methods.traces import Traces
from lifemart.running import trace_files


def saved_and_read(draws):
    quantities = pd.DataFrame({"name": "mu", "rhat": np.ones(len(draws))})
    found = trace_files.decode(trace_files.encode(Traces(quantities, draws.astype(np.float32))))
    assert found.quantities["rhat"].equals(quantities["rhat"])
    return found.draws


def test_draws_of_any_scale_come_back_within_a_ten_thousandth_of_their_spread():
    means, spreads = np.array([[-25, 0, 1e-4], [0.3, 1, 1e-5]])[..., None, None]
    draws = np.random.default_rng(0).normal(means, spreads, (3, 4, 400))
    assert (np.abs(saved_and_read(draws) - draws) < 1e-4 * spreads).all()


def test_a_stuck_quantity_is_kept_and_a_broken_one_does_not_look_sound():
    found = saved_and_read(np.array([[[2.5, 2.5]], [[1, np.nan]], [[1, np.inf]], [[1, -np.inf]]]))
    assert (found[0] == 2.5).all()
    assert not np.isfinite(found[1:]).any()


def test_a_fit_may_have_nothing_to_keep():
    assert saved_and_read(np.empty((0, 4, 10))).shape == (0, 4, 10)
