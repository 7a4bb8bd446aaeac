"""Running dbt on the packaged project, from any directory."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from lifemart.errors import InputError
from lifemart.support import upgrade
from lifemart.support.progress import note, show
from lifemart.support.project import packaged_project, write_files
from lifemart.warehouse import events, summary, unrecorded, written
from lifemart.warehouse.reading import read_only

# Unit tests check the SQL against fixed rows, and say nothing about the user's data.
BUILD = (
    "build",
    "--exclude-resource-type=unit_test",
    "--log-level-file=info",
    "--no-write-json",
    "--no-use-colors-file",
)


class Outcome(NamedTuple):
    code: int
    #: Why dbt failed, unless its own log was shown.
    cause: str = ""


def run_build(
    data: Path | None,
    out: Path | None,
    values: dict[str, Any],
    project: Path | None,
    verbose: bool = False,
) -> tuple[int, Path]:
    """Build, for a person at a terminal. Returns the exit code and the output folder."""
    out = Path(out or str(values.get("out") or "build")).expanduser().resolve()
    began = time.time()
    code, cause = run_dbt(BUILD, data, out, values, project, verbose, note)
    report, paths = out / "report" / "index.html", {}
    if code == 0:
        for text in filter(None, (summary.verdict(out), summary.results(out))):
            show(f"\n{text}")
        paths = {"Warehouse": out / "warehouse.duckdb", "Exports": out / "exports"}
        paths["Results"] = report.with_name("results.html")
    elif cause:
        show(f"\n{cause}")
    if report.is_file() and report.stat().st_mtime >= began:
        paths["Report"] = report
    if code:
        paths["Full log"] = out / ".dbt" / "logs" / "dbt.log"
    show("".join(f"\n{name + ':':<11}{path}" for name, path in paths.items()))
    return code, out


def run_dbt(
    task: Sequence[str],
    data: Path | None,
    out: Path,
    values: dict[str, Any],
    project: Path | None,
    verbose: bool = False,
    say: Callable[[str], None] | None = None,
    temporary: Path | None = None,
) -> Outcome:
    """Run one of dbt's commands into `out`, and `say` its stages. Faulty settings raise at once.

    `temporary` is a folder for dbt's temporary files, in place of the system's.
    """
    # The matrices are small, and BLAS's idle threads would take a core from the imports.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ} | {
        "LIFEMART_OUT": str(out),
        "DO_NOT_TRACK": "1",
        "PYTHONIOENCODING": "utf-8",
    }
    environment |= {"TMPDIR": str(temporary)} if temporary else {}
    # In a process of its own, because dbt would keep its lock on the warehouse in this one. It
    # imports dbt while the settings are checked here.
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "lifemart.warehouse.launch"],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=None if verbose else subprocess.PIPE,
        encoding="utf-8",
    ) as dbt:
        assert dbt.stdin
        try:
            arguments = _arguments(task, data, out, values, project)
            with suppress(BrokenPipeError), dbt.stdin:
                json.dump(arguments + [events.SILENT] * (not verbose), dbt.stdin)
            cause = events.follow(dbt.stdout or (), say)
            dbt.wait()
        except BaseException:
            # dbt must not go on writing the warehouse once this program has gone.
            dbt.terminate()
            raise
    if dbt.returncode < 0:
        return Outcome(
            1, "The build was killed, perhaps for lack of memory. Finished fits are saved."
        )
    return Outcome(dbt.returncode, cause or "dbt failed." * bool(dbt.returncode and not verbose))


def _arguments(
    task: Sequence[str], data: Path | None, out: Path, values: dict[str, Any], project: Path | None
) -> list[str]:
    """For dbt's command line, once the project and the settings are found to be sound."""
    from lifemart.warehouse.variables import merge_vars

    project = (project or packaged_project()).resolve()
    if not (project / "dbt_project.yml").is_file():
        raise InputError(f"{project} holds no dbt project. Make one with `lifemart init`.")
    values = {name: value for name, value in values.items() if name != "out"}
    if data:
        values["data"] = str(data)
    scratch = out / ".dbt"
    project = _up_to_date(project, out)
    settings = merge_vars(values, project, out)
    if settings.data is not None:
        if not Path(settings.data).is_dir():
            raise InputError(f"{settings.data} is not a folder. --data names the data folder.")
        values["data"] = settings.data

    written.claim(scratch, unrecorded.was_used(out))
    options = {
        "--project-dir": project,
        "--profiles-dir": project,
        "--target-path": scratch / "target",
        "--log-path": scratch / "logs",
        "--vars": json.dumps(values, default=str, ensure_ascii=False),
    }
    if project == packaged_project().resolve() and task == BUILD:
        # The hook `load_seeds` then loads them all in one statement.
        options["--exclude-resource-type"] = "seed"
    return [*task, *(f"{name}={value}" for name, value in options.items())]


def _up_to_date(project: Path, out: Path) -> Path:
    """The project to run: the user's own, unless it was copied from another version."""
    if not upgrade.is_outdated(project):
        return project
    files = upgrade.upgraded(project)
    merged = written.claim(out / ".dbt", unrecorded.was_used(out)) / "project"
    write_files(merged, files)
    show(
        f"{project} was copied from another version of lifemart, so this build applies your "
        f"changes to the current project. `lifemart init NEW --from {project}` does so for good."
    )
    return merged


def mart_as_text(out: Path, mart: str) -> str:
    """A small mart of a finished build, to print."""
    with read_only(out) as db:
        rows = db.table(f"marts.{mart}").df()
    return str(rows.to_string(index=False, float_format="%.3f", na_rep=""))
