"""The room that an interval leaves for an old age of which the indicators say nothing."""

import numpy as np
from model_inputs import LOGQUAD, SEEDS

from lifemart.demography.lifetable import LifeTable, coale_demeny_ax, constant_hazard_ax
from lifemart.methods.model_tables import intervals, systems
from lifemart.methods.model_tables.measures import AGES

#: Of high mortality, and then of low.
GIVEN = {"q5_0": np.array([0.3, 0.005]), "q45_15": np.array([0.45, 0.06])}
TABLE = LOGQUAD["f"].table(*LOGQUAD["f"].solve(GIVEN))
BOUNDS = intervals.columns(
    TABLE, systems.published("logquad", SEEDS).errors("f", "q5_0+q45_15"), 0.95
)


def test_the_interval_holds_a_population_with_rates_30_percent_lower_from_60():
    mx = TABLE.mx * np.where(AGES >= 60, 0.7, 1)
    e0 = LifeTable(AGES, mx, coale_demeny_ax("f", constant_hazard_ax)).ex[:, 0]
    assert (e0 < BOUNDS["ex_upper"]).all()


def test_the_interval_stays_narrow_where_few_grow_old():
    high, low = BOUNDS["ex_upper"] - TABLE.ex[:, 0]
    assert high < 2 < 3 < low
