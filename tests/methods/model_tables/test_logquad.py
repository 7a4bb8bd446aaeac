from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from model_inputs import LOGQUAD, SEEDS, read, real, staged
from numpy.testing import assert_allclose

from lifemart.methods.model_tables import scores
from lifemart.methods.model_tables.logquad import INPUTS, LogQuad, inputs_used
from lifemart.methods.model_tables.measures import matches, measure

PAIRS = [pair for pair in combinations(INPUTS, 2) if inputs_used(list(pair))]


def test_only_two_pairs_fail_to_identify_the_model():
    assert set(combinations(INPUTS, 2)) - set(PAIRS) == {("q5_0", "q1_0"), ("q45_15", "q35_15")}
    assert inputs_used(["k"]) == ()
    assert inputs_used(list(INPUTS)[:2] + list(INPUTS)[3:]) == ("q5_0", "q45_15")


@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
def test_any_valid_pair_comes_back_exactly(pair):
    rng, model = np.random.default_rng(0), LOGQUAD["fmb"[PAIRS.index(pair) % 3]]
    h, k = np.log(10) * rng.uniform(-2.4, -0.4, 40), rng.uniform(-3, 3, 40)
    given = {name: k if name == "k" else measure(model.table(h, k), name) for name in pair}
    solved = model.solve(given)
    assert_allclose(solved, [h, k], atol=1e-6)
    assert matches(model.table(*solved), given).all()
    assert_allclose(measure(model.table(h, k), "q5_0"), np.exp(h), rtol=1e-12)


def test_an_impossible_target_is_not_passed_off_as_solved():
    given = {"q5_0": np.array([0.3, 0.3, 0.99]), "e0": np.array([40.0, 80, 20])}
    assert list(matches(LOGQUAD["f"].table(*LOGQUAD["f"].solve(given)), given)) == [
        True,
        False,
        False,
    ]


@pytest.mark.realdata
def test_the_authors_tables_and_solved_cases_reproduce(shared):
    exact = LogQuad.by_sex(read(shared / "expected/logquad/coefficients.csv"))
    tables = read(shared / "expected/logquad/authors_code_life_tables.csv").groupby(
        ["sex", "q5_0", "k"]
    )
    assert len(tables) == 60
    for (sex, q5_0, k), theirs in tables:
        # Table 3 has four decimals, and the residual at ages 1-4 magnifies their rounding.
        for models, tolerance in ((exact, 1e-6), (LOGQUAD, 1e-2)):
            ours = models[sex].table(np.log([q5_0]), np.array([float(k)]))
            assert_allclose(np.vstack([ours.qx, ours.ex]).T, theirs[["qx", "ex"]], rtol=tolerance)
    for case in read(shared / "expected/logquad/authors_code_two_inputs.csv").to_dict("records"):
        # Their 1q0 does not come back as it was given, so the one that did is given here.
        given = {case[name]: np.array([float(case[case[name]])]) for name in ("input1", "input2")}
        h, k = exact[case["sex"]].solve(given)
        assert_allclose([np.exp(h[0]), k[0]], [case["q5_0"], case["k"]], atol=1e-5)


@pytest.mark.realdata
def test_a_refit_gives_the_authors_coefficients(shared):
    tables = real(shared / "data/hmd719/reference.csv.gz")
    for sex, theirs in LogQuad.by_sex(read(shared / "expected/logquad/coefficients.csv")).items():
        assert_allclose(
            LogQuad.refit(sex, tables[sex]).coefficients, theirs.coefficients, atol=1e-5
        )
        assert_allclose(LOGQUAD[sex].coefficients, theirs.coefficients, atol=6e-5)


@pytest.mark.realdata
def test_table_4_reproduces(shared):
    lx = read(shared / "data/model_life_tables/coale_demeny_un.csv").pivot(
        index=["type", "sex", "e0"], columns="age", values="lx"
    )
    spans = {"q1_0": (0, 1), "q5_0": (0, 5), "q45_15": (15, 60), "q20_60": (60, 80)}
    older = pd.DataFrame({name: 1 - lx[b] / lx[a] for name, (a, b) in spans.items()})
    reference = staged(read(shared / "data/hmd719/reference.csv.gz").query("sex != 'b'"))
    ours = scores.score(
        ["logquad"], reference, older.reset_index(names=["family", "sex", "e0"]), SEEDS, 1
    ).to_pandas()
    ours = ours.set_index(["sample", "model", "variant", "given", "sex", "measure"])[
        "rmse"
    ].sort_index()
    paper = read(shared / "expected/logquad/paper_table_4.csv").set_index(["given", "model", "sex"])
    rows = {
        ("5q0 only", "Log-quadratic (bi-weight)"): ("quadratic_biweight", "q5_0"),
        ("5q0 only", "Log-quadratic (OLS)"): ("quadratic_least_squares", "q5_0"),
        ("5q0 and 45q15", "Log-quadratic (bi-weight)"): ("quadratic_biweight", "q5_0+q45_15"),
        ("5q0 and 45q15", "Log-quadratic (OLS)"): ("quadratic_least_squares", "q5_0+q45_15"),
        ("best family given 5q0", "Log-quadratic (5 families)"): (
            "quadratic_biweight",
            "q5_0+best_family",
        ),
        ("best family given 45q15", "Log-quadratic (5 families)"): (
            "quadratic_biweight",
            "q45_15+best_family",
        ),
    }
    for sex in "fm":
        for theirs, own in rows.items():
            gaps = (ours["in_sample", "logquad", *own, sex] - paper.loc[*theirs, sex]).abs()
            assert gaps["e0"] < 0.006, theirs
            assert gaps[["q1_0", "q45_15", "q20_60"]].max() < 0.001, theirs
        e0 = ours.xs((sex, "e0"), level=["sex", "measure"])
        given_5q0 = [
            ("logquad", "quadratic_biweight"),
            ("coale_demeny", "CD_West"),
            ("un", "UN_General"),
        ]
        assert e0[[("published", *model, "q5_0") for model in given_5q0]].is_monotonic_increasing
        forms = [
            ("in_sample", "logquad", f"{form}_biweight", "q5_0+q45_15")
            for form in ("quadratic", "linear")
        ]
        assert e0[forms].is_monotonic_increasing
