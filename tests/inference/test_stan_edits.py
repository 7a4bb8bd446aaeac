"""The native engines do not read the Stan programs, so an edit to one must not pass in silence."""

import json
import shutil

import pandas as pd
import pytest
from folders import cells, write_cells
from pipeline import ROOT, Warehouse

from lifemart.inference import stan_edits

EDIT = "\ngenerated quantities { real extra = 1; }\n"


@pytest.fixture
def project(tmp_path):
    for part in ("stan", "expectations"):
        shutil.copytree(ROOT / part, tmp_path / "project" / part)
    shutil.copy(ROOT / "dbt_project.yml", tmp_path / "project")
    return tmp_path / "project"


def edit(path):
    path.write_text(path.read_text() + EDIT)


def warned(project, **settings):
    methods = pd.DataFrame(
        {"method": ["direct", "usmdb", "persistent", "topals"], "obstacle": None}
    )
    warehouse = Warehouse(project=project, **settings).given("int_methods", methods)
    return list(warehouse["edited_programs"]["method"])


def test_the_recorded_digests_are_those_of_the_programs():
    recorded = json.loads(stan_edits.DIGESTS.read_text())
    assert recorded == stan_edits.digests(ROOT), "run scripts/make_stan_digests.py"
    assert len(recorded) == len(list((ROOT / "stan").rglob("*.stan")))


@pytest.mark.parametrize(
    ("file", "engine", "methods"),
    [
        ("usmdb.stan", None, ["usmdb"]),
        ("usmdb.stan", "stan", []),
        ("county/data.stan", None, ["persistent", "usmdb"]),
        ("topals.stan", None, []),
        ("topals.stan", "native", ["topals"]),
    ],
)
def test_an_edit_is_reported_for_the_methods_that_ignore_it(project, file, engine, methods):
    edit(project / "stan" / file)
    assert warned(project, engine=engine) == methods


def test_an_edit_to_the_joint_program_matters_only_with_subgroups(project):
    edit(project / "stan/subgroups.stan")
    assert warned(project) == []
    assert warned(project, subgroups="race") == ["persistent"]


def test_comments_and_line_endings_are_no_edit(project):
    for path in (project / "stan").rglob("*.stan"):
        path.write_bytes(b"// mine\n/* and\nmore */\n" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert warned(project, engine="native") == []


def test_the_gate_warns_and_names_the_setting(project, tmp_path):
    edit(project / "stan/usmdb.stan")
    warehouse = Warehouse(write_cells(tmp_path / "data", cells()), project=project)
    detail = warehouse.failed("warning")["edited_stan_programs"]
    assert "stan/usmdb.stan has been edited" in detail
    assert "engine: stan" in detail
