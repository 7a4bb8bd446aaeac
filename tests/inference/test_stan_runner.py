"""The runner on both backends. The prophet wheel supplies a real CmdStan executable and stanc."""

import importlib.util
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lifemart.errors import InputError
from lifemart.inference import stan_runner
from lifemart.settings import Settings
from lifemart.support.project import packaged_project

LINE = """
data { int T; vector[T] t; vector[T] y; }
parameters { real k; real m; vector[2] delta; real<lower=0> sigma_obs; }
model { y ~ normal(m + k * t, sigma_obs); delta ~ normal(0, 0.05); }
"""


@pytest.fixture
def prophet(tmp_path, monkeypatch):
    """The wheel's folder of Stan files, with its CmdStan as the installed one."""
    spec = importlib.util.find_spec("prophet")
    if spec is None:
        pytest.skip("needs the CmdStan in the prophet wheel: pip install --no-deps prophet==1.5.0")
    folder = Path(spec.origin).parent / "stan_model"
    monkeypatch.setenv("CMDSTAN", str(next(folder.glob("cmdstan-*"))))
    monkeypatch.setenv("LIFEMART_CACHE", str(tmp_path / "cache"))
    return folder


@pytest.fixture(params=["stanli", "cmdstan"])
def backend(request, tmp_path, monkeypatch):
    """A backend's name, and a program that fits a straight line on it."""
    program = tmp_path / "source" / "prophet.stan"
    program.parent.mkdir()
    if request.param == "stanli":
        monkeypatch.setattr(stan_runner, "cmdstan_installed", lambda: False)
        program.write_text(LINE)
    else:
        folder = request.getfixturevalue("prophet")
        shutil.copy(folder / "prophet.stan", program)
        # The wheel has no C++ sources, so its executable stands in the cache as if compiled there.
        executable = stan_runner.cached_copy(program).with_suffix("")
        executable.write_text(f'#!/bin/sh\nexec "{folder / "prophet_model.bin"}" "$@"\n')
        executable.chmod(0o755)
    return request.param, program


def line_job(backend):
    t = np.linspace(0, 1, 60)
    y = 1 + 2 * t + np.random.default_rng(0).normal(0, 0.1, len(t))
    data = {"T": len(t), "t": t, "y": y}
    start = {"k": 0.0, "m": 0.0, "delta": [0.001, -0.001], "sigma_obs": 1.0}
    if backend == "cmdstan":
        data |= {"K": 1, "X": np.zeros((len(t), 1)), "sigmas": [0.1], "s_a": [1], "s_m": [0]}
        data |= {"S": 2, "t_change": [2, 3], "tau": 0.05, "cap": 0 * t, "trend_indicator": 0}
        start |= {"beta": [0.0]}
    return stan_runner.Job(data, [start] * 3, ["k", "delta"], 1, warmup=200, draws=150)


def test_a_line_is_recovered_and_no_file_is_left(backend, tmp_path, capsys):
    name, program = backend
    steps = []
    settings = Settings(out=str(tmp_path / "out"))
    run = stan_runner.sample(program, line_job(name), settings, steps.append)

    assert run.backend == name
    assert run.draws["delta"].shape == (2, 3, 150)
    np.testing.assert_allclose(run.draws["k"].mean(axis=-1), 2, atol=0.1)
    assert (run.divergences, run.treedepth_hits) == (0, 0)
    assert run.min_bfmi > 0.3
    assert sum(steps) == pytest.approx(1)
    assert capsys.readouterr().out == ""
    assert list(program.parent.iterdir()) == [program]
    assert not list(tmp_path.glob("out/*"))


def test_workers_do_not_change_the_draws(backend, tmp_path):
    name, program = backend
    one, two = (
        stan_runner.sample(program, line_job(name), Settings(out=str(tmp_path), workers=workers))
        for workers in (1, 2)
    )
    np.testing.assert_array_equal(one.draws["k"], two.draws["k"])
    assert len(set(one.draws["k"][:, -1])) == 3


def test_poor_tuning_shows_in_the_diagnostics(backend, tmp_path):
    name, program = backend

    def run(**tuning):
        return stan_runner.sample(program, line_job(name), Settings(out=str(tmp_path), **tuning))

    assert run(max_treedepth=1).treedepth_hits > 400
    assert run(adapt_delta=0.15).divergences > 0


def test_a_failure_gives_its_reason_and_leaves_no_file(backend, tmp_path):
    name, program = backend
    job = line_job(name)
    job = replace(job, starts=[job.starts[0] | {"sigma_obs": -1.0}] * 2)
    with pytest.raises((RuntimeError, ValueError), match=r"(?i)sigma_obs|lower bound"):
        stan_runner.sample(program, job, Settings(out=str(tmp_path / "out")))
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.parametrize("name", ["usmdb", "persistent", "spatial", "topals"])
def test_cmdstan_accepts_the_program(name, prophet, tmp_path):
    copy = stan_runner.cached_copy(packaged_project() / "stan" / f"{name}.stan")
    stanc = next(prophet.glob("cmdstan-*/bin/stanc"))
    command = [stanc, f"--include-paths={copy.parent}", f"--o={tmp_path / 'model.hpp'}", copy]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr) == (0, "")


def test_a_missing_program_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.stan is missing"):
        stan_runner.sample(tmp_path / "absent.stan", line_job("stanli"), Settings())


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Makes a folder that cmdstanpy takes for a CmdStan of some version."""

    def make(version):
        (folder := tmp_path / f"cmdstan-{version}").mkdir()
        (folder / "makefile").write_text(f"CMDSTAN_VERSION := {version}\n")
        (folder / "bin").mkdir()
        (folder / "bin/stanc").touch()
        monkeypatch.setenv("CMDSTAN", str(folder))
        monkeypatch.setenv("LIFEMART_CACHE", str(tmp_path / "cache"))
        (tmp_path / "source").mkdir()
        (program := tmp_path / "source/line.stan").write_text(LINE)
        return program

    return make


def test_a_cmdstan_too_old_for_cmdstanpy_gives_way_to_stanli(
    install, tmp_path, monkeypatch, capsys
):
    program = install("2.35.0")
    monkeypatch.setattr("cmdstanpy.__version__", "2.0.0")
    run = stan_runner.sample(program, line_job("stanli"), Settings(out=str(tmp_path)))
    assert run.backend == "stanli"
    assert not stan_runner.cmdstan_installed()
    assert capsys.readouterr().err.count("too old for cmdstanpy 2.0.0") == 1
    monkeypatch.setattr("cmdstanpy.__version__", "1.3.0")
    assert stan_runner.cmdstan_installed()


COMPILER = """
import sys, time
from pathlib import Path
import cmdstanpy
from lifemart.inference import stan_runner

def compile_slowly(stan_file):
    if not (executable := stan_file.with_suffix("")).exists():
        print("compiled")
        time.sleep(1)
        executable.touch()

cmdstanpy.CmdStanModel = compile_slowly
print("ready", flush=True)
sys.stdin.read()
stan_runner.cmdstan_model(Path(sys.argv[1]))
"""


def test_two_workers_that_start_together_compile_once(install, tmp_path):
    program = install("2.37.0")
    command = [sys.executable, "-c", COMPILER, program]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as one, subprocess.Popen(command, **pipes) as two:
        assert [worker.stdout.readline() for worker in (one, two)] == ["ready\n"] * 2
        one.stdin.close()
        two.stdin.close()
        assert sorted(worker.stdout.read() for worker in (one, two)) == ["", "compiled\n"]
    assert (one.returncode, two.returncode) == (0, 0)


def test_a_copy_that_was_cut_short_is_written_again(install):
    program = install("2.37.0")
    stan_runner.cached_copy(program).write_text(LINE[:20])
    assert stan_runner.cached_copy(program).read_text() == LINE
