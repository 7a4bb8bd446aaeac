"""A project that was copied with an earlier `lifemart init` keeps working, with its edits."""

import subprocess

import duckdb
import pandas as pd
import pytest
import yaml
from folders import cells, write_cells
from pipeline import BIN, ROOT, Warehouse
from typer.testing import CliRunner

from lifemart.cli import app
from lifemart.errors import InputError
from lifemart.support import merging
from lifemart.support.project import ORIGINAL, read_files, unzip, write_files, zipped
from lifemart.support.upgrade import FIRST_RELEASE, is_outdated, upgraded

TODAYS = read_files(ROOT)
NEW_CHANGE = "Simulated merger,2001,99001,99003,merger,true,false\n"


@pytest.fixture
def old(tmp_path):
    write_files(tmp_path / "old", unzip(FIRST_RELEASE))
    return tmp_path / "old"


def edit(path, before, after):
    assert before in path.read_text()
    path.write_text(path.read_text().replace(before, after, 1))


def append(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        file.write(text)


def checks(suite):
    return {check["kwargs"]["column"]: check for check in yaml.safe_load(suite)["expectations"]}


def lifemart(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
def test_an_unedited_copy_becomes_todays_project(old, ending):
    write_files(old, {name: text.replace(b"\n", ending) for name, text in read_files(old).items()})
    append(old / "my_state/deaths.csv", "confidential")
    assert is_outdated(old)
    assert upgraded(old) == TODAYS


def test_a_clone_and_a_new_copy_run_as_they_are(tmp_path):
    assert lifemart("init", tmp_path).exit_code == 0
    append(tmp_path / "models/marts/counts.sql", "-- mine\n")
    assert not is_outdated(tmp_path)
    assert not is_outdated(ROOT)


def test_a_new_copy_records_what_a_later_version_needs(tmp_path):
    lifemart("init", tmp_path)
    earlier = unzip(tmp_path / ORIGINAL) | {"models/dropped.sql": b"select 1"}
    write_files(tmp_path, earlier | {ORIGINAL: zipped(earlier), "models/mine.sql": b"select 2"})
    assert is_outdated(tmp_path)
    assert upgraded(tmp_path) == TODAYS | {"models/mine.sql": b"select 2"}
    (tmp_path / ORIGINAL).write_text("cut short")
    with pytest.raises(InputError, match=f"{ORIGINAL} is damaged"):
        is_outdated(tmp_path)


def test_thresholds_and_severities_stay_with_their_checks(old):
    edit(old / "expectations/output.yml", "max_value: 1.05}", "max_value: 1.2}")
    line = "{column: high_rhats, max_value: 10}\n    severity: "
    edit(old / "expectations/output.yml", f"{line}warning", f"{line}critical")
    expected = checks(TODAYS["expectations/output.yml"])
    expected["convergence"]["kwargs"]["max_value"] = 1.2
    expected["high_rhats"]["severity"] = "critical"
    assert checks(upgraded(old)["expectations/output.yml"]) == expected


def test_a_profile_keeps_its_edits_and_comments_and_gets_todays_plugin(old):
    edit(old / "profiles.yml", "2500MB", "9GB")
    append(old / "profiles.yml", "    big:\n      plugins: [{module: lifemart.dbt_plugin}]\n")
    profile = upgraded(old)["profiles.yml"]
    assert profile.startswith(TODAYS["profiles.yml"].replace(b"2500MB", b"9GB"))
    assert profile.endswith(b"[{module: lifemart.warehouse.plugin}]\n")


@pytest.mark.parametrize(
    ("name", "today", "line"),
    [
        ("seeds/us_county_changes.csv", None, NEW_CHANGE),
        ("seeds/us_adjacency.csv", None, "99001,99003,true\n"),
        ("stan/county/data.stan", None, "int mine;\n"),
        ("stan/usmdb.stan", None, "// mine\n"),
        ("models/diagnostics/input_gate.sql", "models/checks/input/input_gate.sql", "-- mine\n"),
    ],
)
def test_an_edit_joins_the_corrections_made_since(old, name, today, line):
    append(old / name, line)
    assert upgraded(old) == TODAYS | {today or name: TODAYS[today or name] + line.encode()}


def test_added_and_removed_files_carry_over(old):
    edit(old / "dbt_project.yml", "[models, python_models]", "[models, python_models, ours]")
    added = ["ours/a.sql", "macros/b.sql", "seeds/c.csv", "tests/dbt/d.sql", "snapshots/e.sql"]
    for name in added:
        append(old / name, name)
    (old / "tests/dbt/every_resident_death_is_accounted_for.sql").unlink()
    files = upgraded(old)
    assert {name: files[name].decode() for name in files.keys() - TODAYS} == {n: n for n in added}
    assert TODAYS.keys() - files == {"tests/dbt/every_resident_death_is_accounted_for.sql"}
    assert "ours" in yaml.safe_load(files["dbt_project.yml"])["model-paths"]


@pytest.mark.parametrize(
    ("name", "before", "after", "message"),
    [
        ("stan/county/data.stan", "vector<lower=0>[N * X] deaths", "real d", "near line 11"),
        ("models/intermediate/int_hidden_rows.sql", "select", "select 1,", "no longer has it"),
        ("models/int_series.sql", None, "select 1", "Rename yours"),
        (
            "dbt_project.yml",
            "diagnostics:\n",
            "diagnostics:\n      +tags: a\n",
            "cs, which is gone",
        ),
        ("dbt_project.yml", "[tests/dbt]", "[../tests]", "link that folder"),
        ("dbt_project.yml", "name: lifemart", "name: [", "not valid YAML"),
        ("expectations/output.yml", "name: output", "name: [", "not valid YAML"),
        ("expectations/output.yml", "column: energy", "column: convergence", "one thing twice"),
    ],
)
def test_what_cannot_be_carried_over_stops_with_its_file(old, name, before, after, message):
    edit(old / name, before, after) if before else append(old / name, after)
    new = old.with_name("new")
    for command in (["build", "--project", old, "--out", new], ["init", new, "--from", old]):
        result = lifemart(*command)
        assert result.exit_code == 2
        assert str(old / name) in result.output
        assert message in result.output
        assert not new.exists()


def test_changes_to_neighbouring_lines_of_code_are_not_merged():
    assert merging.merge_lines(b"a\nb\nc", b"A\nb\nc", b"a\nb\nC") == b"A\nb\nC\n"
    with pytest.raises(merging.ConflictError):
        merging.merge_lines(b"a\nb\nc", b"A\nb\nc", b"a\nB\nc")


def test_init_from_an_old_copy_gives_a_current_one(old):
    append(old / "models/mine.sql", "select 1")
    new = old.with_name("new")
    assert lifemart("init", new, "--from", old).exit_code == 0
    assert read_files(new) == TODAYS | {"models/mine.sql": b"select 1"}
    assert not is_outdated(new)
    assert "Name a project" in lifemart("init", old / "a", "--from", old / "b").output


@pytest.mark.slow
def test_plain_dbt_in_an_old_copy_names_the_command_that_upgrades_it(old):
    done = subprocess.run([BIN / "dbt", "run"], cwd=old, capture_output=True, text=True)
    assert done.returncode != 0
    assert "lifemart init NEW --from" in done.stdout
    assert "Traceback" not in done.stdout + done.stderr
    assert not (old / "build").exists()


@pytest.mark.slow
def test_an_old_copy_builds_todays_tables_with_the_users_changes(old, tmp_path):
    append(old / "dbt_project.yml", "vars: {methods: [direct], interval: 0.8, factor: 3}\n")
    append(
        old / "macros/mine.sql", "{% macro times(x) %}{{ x }} * {{ var('factor') }}{% endmacro %}"
    )
    append(old / "seeds/my_seed.csv", "n\n7\n")
    append(
        old / "models/public/mine.sql",
        "select {{ times('n') }} as n, current_setting('memory_limit') as memory "
        "from {{ ref('my_seed') }} where exists (from {{ ref('life_tables') }})",
    )
    append(old / "tests/dbt/my_test.sql", "select * from {{ ref('mine') }} where n != 21")
    edit(old / "profiles.yml", "2500MB", "2GiB")
    edit(old / "expectations/output.yml", "max_value: 1.05}", "max_value: 1.2}")
    before = read_files(old, ["."])
    data, out = write_cells(tmp_path / "data", cells()), tmp_path / "out"
    command = [BIN / "lifemart", "build", "--project", old, "--data", data, "--out", out]
    done = subprocess.run([*command, "--verbose"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("copied from another version") == 1
    assert "PASS my_test" in done.stdout
    assert read_files(old, ["."]) == before
    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as db:
        assert db.sql("from outputs.mine").fetchall() == [(21, "2.0 GiB")]
        limit = "select threshold from marts.quality_checks where check_name = 'convergence'"
        assert db.sql(limit).fetchall() == [(1.2,)]
        built = db.sql("from marts.life_expectancy").df()
    expected = Warehouse(data, methods="direct", interval=0.8)["life_expectancy"]
    built, expected = (
        table.set_index(["area", "year", "sex"]).sort_index().filter(like="e0")
        for table in (built, expected)
    )
    assert built.size
    pd.testing.assert_frame_equal(built, expected)
