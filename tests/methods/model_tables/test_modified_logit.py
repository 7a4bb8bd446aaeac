import numpy as np
import pandas as pd
import pytest
from model_inputs import MODIFIED_LOGIT, SEEDS, read, real, staged
from numpy.testing import assert_allclose

from lifemart.methods.model_tables import references, scores
from lifemart.methods.model_tables.measures import AGES, matches, measure
from lifemart.methods.model_tables.modified_logit import (
    HIGHEST_INFANT_SHARE,
    LOGIT_AGES,
    ModifiedLogit,
    SideModel,
)

GIVEN = {
    "q5_0": np.array([0.005, 0.02, 0.02, 0.1, 0.2, 0.4]),
    "q45_15": np.array([0.15, 0.15, 0.4, 0.25, 0.5, 0.5]),
}


@pytest.mark.parametrize("sex", "fmb")
@pytest.mark.parametrize("names", [("q5_0",), ("q5_0", "q45_15")], ids="+".join)
def test_the_indicators_come_back_exactly(sex, names):
    model = MODIFIED_LOGIT[sex]
    table = model.table(*model.solve({name: GIVEN[name] for name in names}))
    assert (table.mx > 0).all()
    for name in names:
        assert_allclose(measure(table, name), GIVEN[name], rtol=1e-10)


def test_survivors_follow_the_equation():
    model = MODIFIED_LOGIT["f"]
    solved = model.solve(GIVEN)
    lx = model.table(*solved).lx[:, 1:] / 100_000
    logits = pd.DataFrame(np.log((1 - lx) / lx) / 2, columns=LOGIT_AGES)
    s, g, t = (pd.Series(v, LOGIT_AGES) for v in (model.standard, model.g, model.t))
    a, b = model.line(*solved)
    for x in LOGIT_AGES:
        corrections = g[x] * (1 - logits[5] / s[5]) + t[x] * (1 - logits[60] / s[60])
        assert_allclose(logits[x], a + b * s[x] + corrections, atol=1e-7)


def test_children_still_die_after_infancy_where_mortality_is_very_low():
    model = MODIFIED_LOGIT["m"]
    given = {"q5_0": np.array([0.0025, 0.05]), "q45_15": np.array([0.055, 0.25])}
    solved = model.solve(given)
    assert list(model.caps_infants(*solved)) == [True, False]
    assert matches(model.table(*solved), given).all()
    assert model.table(*solved).qx[0, 0] == pytest.approx(HIGHEST_INFANT_SHARE * 0.0025)


def test_a_table_whose_survivors_would_rise_is_not_passed_off_as_solved():
    model = MODIFIED_LOGIT["f"]
    given = {"q5_0": np.array([0.3, 0.3]), "q45_15": np.array([0.4, 0.05])}
    assert list(matches(model.table(*model.solve(given)), given)) == [True, False]


@pytest.mark.parametrize("sex", "fmb")
def test_life_expectancy_falls_as_child_mortality_rises(sex):
    model = MODIFIED_LOGIT[sex]
    e0 = model.table(*model.solve({"q5_0": np.geomspace(0.001, 0.6, 200)})).ex[:, 0]
    assert (np.diff(e0) < 0).all()


def test_the_side_model_is_straight_beyond_its_tables():
    y5 = np.linspace(-2, -1, 50)
    side = SideModel.fit(y5, y5**3)
    assert_allclose(side.predict(y5), y5**3)
    beyond = side.predict(np.array([[-4.0, -3, -2], [-1, 0, 1]]))
    assert_allclose(np.diff(beyond), np.polyfit(y5, y5**3, 1)[0])


def test_a_refit_to_the_systems_own_tables_makes_them_again():
    model = MODIFIED_LOGIT["f"]
    solved = model.solve(GIVEN)
    mx = model.table(*solved).mx
    places = {"area": np.arange(len(mx)).repeat(len(AGES)), "age": np.tile(AGES, len(mx))}
    rows = pd.DataFrame(places | {"period": 2000, "sex": "f", "mx": mx.ravel()})
    refitted = ModifiedLogit.refit("f", references.read(staged(rows))[0]["f"])
    assert_allclose(ModifiedLogit.by_sex(refitted.to_rows())["f"].table(*solved).mx, mx, rtol=1e-6)


@pytest.mark.realdata
def test_the_seed_is_a_refit_to_wilmoths_tables(shared):
    for sex, tables in real(shared / "data/hmd719/reference.csv.gz").items():
        refitted, shipped = ModifiedLogit.refit(sex, tables), MODIFIED_LOGIT[sex]
        assert_allclose(shipped.to_rows()["estimate"], refitted.to_rows()["estimate"], atol=1e-6)


@pytest.mark.realdata
def test_the_errors_are_those_of_table_4s_reestimated_rows(shared):
    reference = staged(read(shared / "data/hmd719/reference.csv.gz").query("sex != 'b'"))
    no_families = pd.DataFrame(columns=["sex"])
    ours = scores.score(["modified_logit"], reference, no_families, SEEDS, 1).to_pandas()
    ours = ours.query("sample != 'out_of_sample'")
    assert set(ours["tables"]) == {719}
    rmse = ours.pivot(index=["sample", "given", "sex"], columns="measure", values="rmse")
    paper = read(shared / "expected/logquad/paper_table_4.csv").set_index(["model", "given", "sex"])
    kinds = {"q5_0": "5q0 only", "q5_0+q45_15": "5q0 and 45q15"}
    assert len(rmse) == 8
    for (_, given, sex), own in rmse.iterrows():
        gaps = (own - paper.loc["Modified logit (re-est.)", kinds[given], sex]).abs()
        assert gaps["e0"] < 0.08, (given, sex)
        assert gaps[["q1_0", "q45_15", "q20_60"]].max() < 0.002, (given, sex)
