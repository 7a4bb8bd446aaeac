"""The intervals of e0, on real tables that set neither them nor the model."""

from itertools import product

import pandas as pd
import pytest
from model_inputs import SEEDS, real
from numpy.testing import assert_allclose

from lifemart.methods.model_tables import intervals, systems
from lifemart.settings import Settings

pytestmark = pytest.mark.realdata

METHODS = ("logquad", "modified_logit")
KINDS = ("q5_0", "q5_0+q45_15")


def held_out_coverage(method, sex, tables):
    """Each country's tables are scored by a model and intervals made from the other countries'."""
    # The first three letters keep the two Germanies together, and New Zealand's two series.
    countries = tables.names.get_level_values("area").str[:3]
    scored = []
    for country in countries.unique():
        others, own = tables.only(countries != country), tables.only(countries == country)
        system = systems.refitted(method, {sex: others}, Settings())
        model = system.models[sex]
        for given in KINDS:
            table = model.table(*model.solve({name: own[name] for name in given.split("+")}))
            misses = system.errors(sex, given)
            for level in (0.8, 0.95):
                bounds = intervals.columns(table, misses, level)
                inside = (bounds["ex_lower"] <= own["e0"]) & (own["e0"] <= bounds["ex_upper"])
                scored += [(given, level, is_inside) for is_inside in inside]
    rows = pd.DataFrame(scored, columns=["given", "level", "inside"])
    return rows.groupby(["given", "level"])["inside"].mean()


@pytest.fixture
def hmd719(shared):
    return real(shared / "data/hmd719/reference.csv.gz")


@pytest.mark.slow
@pytest.mark.parametrize(("method", "sex"), list(product(METHODS, "fm")))
def test_intervals_cover_the_tables_of_a_country_that_was_left_out(
    hmd719, method, sex, monkeypatch
):
    coverage = held_out_coverage(method, sex, hmd719[sex])
    print(method, sex, coverage.round(3).to_dict())
    levels = coverage.index.get_level_values("level")
    assert (coverage >= levels - 0.01).all()
    # These tables are like the models' own, and so need no allowance for a longer old age.
    monkeypatch.setattr(intervals, "LONGER_OLD_AGE", 0)
    assert_allclose(held_out_coverage(method, sex, hmd719[sex]), levels, atol=0.04)


@pytest.mark.parametrize(("method", "sex"), list(product(METHODS, "fm")))
def test_intervals_cover_the_us_states(shared, method, sex):
    files = sorted((shared / "data/us_states/reference").glob(f"*_{sex}ltper_5x1.csv"))
    rows = pd.concat(map(pd.read_csv, files))
    lx, ex = (rows.pivot(index=["PopName", "Year"], columns="Age", values=v) for v in ("lx", "ex"))
    given = {"q5_0": 1 - lx["5-9"] / lx["0"], "q45_15": 1 - lx["60-64"] / lx["15-19"]}
    system = systems.published(method, SEEDS)
    model = system.models[sex]
    table = model.table(*model.solve({name: q.to_numpy() for name, q in given.items()}))
    bounds = intervals.columns(table, system.errors(sex, "q5_0+q45_15"), 0.95)
    assert ex["0"].between(bounds["ex_lower"], bounds["ex_upper"]).mean() >= 0.9


@pytest.mark.parametrize("method", METHODS)
def test_the_packaged_intervals_are_made_as_the_held_out_ones_are(hmd719, method):
    packaged, refitted = (
        systems.published(method, SEEDS),
        systems.refitted(method, hmd719, Settings()),
    )
    for sex, given in product("fmb", KINDS):
        ours, anew = (system.errors(sex, given)["error"] for system in (packaged, refitted))
        assert_allclose(ours, anew, atol=0.01)
