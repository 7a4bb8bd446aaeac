"""What keeps the fixed cost of a build down, and that none of it changes a result."""

import os
import subprocess
import sys

import pytest

from lifemart.support.project import packaged_project
from lifemart.warehouse import gate_process


def test_the_python_models_import_nothing_that_only_some_methods_need():
    program = """
import runpy, sys
for path in sys.argv[1:]:
    runpy.run_path(path)
print(*{"numba", "sklearn", "scipy.stats", "great_expectations"} & set(sys.modules))
"""
    models = sorted((packaged_project() / "python_models").rglob("*.py"))
    done = subprocess.run([sys.executable, "-c", program, *models], capture_output=True, text=True)
    assert models
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr


def test_a_gate_is_judged_here_if_the_second_process_fails_or_has_gone(monkeypatch):
    monkeypatch.setattr(gate_process, "_started", [])
    gate_process.start()
    other = gate_process.call(os.getpid)
    assert other != os.getpid()
    with pytest.raises(ValueError, match="invalid literal"):
        gate_process.call(int, "x")
    os.kill(other, 9)
    assert gate_process.call(os.getpid) == os.getpid()


def test_the_parse_is_kept_and_a_damaged_one_is_made_again(tmp_path):
    def parse():
        program = """
import sys
from lifemart.warehouse.launch import _parsed
print(len(_parsed(sys.argv[1:]).nodes))
"""
        places = [f"--{name}-dir={packaged_project()}" for name in ("project", "profiles")]
        places += [f"--{name}-path={tmp_path / name}" for name in ("target", "log")]
        where = {"LIFEMART_CACHE": str(tmp_path / "cache"), "LIFEMART_OUT": str(tmp_path / "out")}
        command = [sys.executable, "-c", program, *places, '--vars={"data": "a secret"}']
        return int(subprocess.check_output(command, env=os.environ | where))

    nodes = parse()
    (kept,) = (tmp_path / "cache").glob("dbt-*/manifest")
    made, content = kept.stat().st_mtime_ns, kept.read_bytes()
    assert nodes > 100
    assert b"a secret" not in content
    assert str(tmp_path).encode() not in content
    assert parse() == nodes
    assert kept.stat().st_mtime_ns == made
    kept.write_bytes(content[:1000])
    assert parse() == nodes
    assert kept.stat().st_size > 1000
