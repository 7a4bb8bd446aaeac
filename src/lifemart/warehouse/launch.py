"""The process in which dbt runs. It reads dbt's arguments from its input, as a JSON list.

It is dbt's command line with less waiting: see "The fixed cost" in docs/developing.md.
"""

import gc
import json
import os
import pickle
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lifemart.support.cache import cache_folder
from lifemart.support.project import packaged_project, read_files
from lifemart.warehouse import gate_process


def main() -> int:
    """Returns dbt's exit code."""
    # dbt makes millions of small objects, and few cycles. By default, looking for those is a
    # quarter of a small build.
    gc.disable()
    from dbt.cli.main import dbtRunner

    if not (given := sys.stdin.read()):
        return 2
    arguments = json.loads(given)
    gate_process.start()
    manifest = None
    # A user's own project may configure its models by vars, so dbt parses that as it always does.
    if f"--project-dir={packaged_project().resolve()}" in arguments:
        manifest = _parsed(arguments)
    gc.freeze()
    gc.set_threshold(200_000)
    gc.enable()
    result = dbtRunner(manifest).invoke(arguments)
    return 0 if result.success else 2 if result.exception else 1


def _parsed(arguments: list[str]) -> Any:
    """dbt's parse of the packaged project, which depends on no setting and holds no data."""
    from dbt.cli.main import dbtRunner

    project = packaged_project().resolve()
    files = read_files(project)
    about = [str(project), sys.version, *map(version, ("dbt-core", "dbt-duckdb", "dbt-adapters"))]
    saved = cache_folder("dbt", [*map(str.encode, [*about, *files]), *files.values()]) / "manifest"
    try:
        return pickle.loads(saved.read_bytes())
    except Exception:  # absent or damaged, in any of the ways that pickle has
        pass
    places = ("--project-dir=", "--profiles-dir=", "--target-path=", "--log-path=")
    quietly = ["parse", "--log-level=none", "--no-partial-parse", "--no-write-json"]
    manifest = dbtRunner().invoke(quietly + [a for a in arguments if a.startswith(places)]).result
    if manifest:
        draft = Path(f"{saved}.{os.getpid()}")
        draft.write_bytes(pickle.dumps(manifest))
        draft.replace(saved)
    return manifest


if __name__ == "__main__":
    sys.exit(main())
