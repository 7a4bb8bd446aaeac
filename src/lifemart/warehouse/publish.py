"""Putting a finished build in place of the last one, so that a failure at any point loses nothing.

The new marts are ready in the schema `draft`, and the new exports and report in `OUT/.draft`. One
transaction replaces the marts, and that commit is the moment of publication. The folders follow by
renaming. If the build dies in between, the next one to open the warehouse finishes the job.
"""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from duckdb import CatalogException, ConstraintException, DuckDBPyConnection

from lifemart.publishing import exports

#: The layout of the marts that this version writes, and the newest that it will replace.
FORMAT_VERSION = 1
#: The large marts are drafted as views, so that they are stored once. A view has no constraints, so
#: these are the columns in which publishing allows no null.
KEYS_OF_VIEWS = {
    "counts": ("area", "year", "sex", "age"),
    "life_tables": ("method", "area", "year", "sex", "age"),
    "measures": ("method", "area", "year", "year_last", "sex", "measure"),
    "parameters": ("method", "pool", "name", "position"),
    "subgroup_life_tables": ("method", "area", "subgroup", "year", "sex", "age"),
}
RESULTS_PAGE = "results.html"
_AREAS_AT_ONCE = 250


def draft_folder(out: Path, name: str) -> Path:
    """An empty folder in which to write the next `exports`, `report` or `results`."""
    folder = out / ".draft" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def publish(db: DuckDBPyConnection, marts: Iterable[str], out: Path) -> str:
    """Replace the marts, then the exports and the report. Returns the id of the build."""
    build: str = db.sql("select build from draft.build_info").fetchall()[0][0]
    _keep_users_files(out)
    (out / ".draft" / "build").write_text(build, encoding="utf-8")
    for path in (out / ".draft").rglob("*"):
        _flush(path)
    db.execute("begin; create schema if not exists marts")
    try:
        for name in marts:
            _copy(db, name)
    except BaseException:
        db.execute("rollback")
        raise
    db.execute("commit")
    _move_folders(out)
    return build


def recover(db: DuckDBPyConnection, out: Path) -> None:
    """Finish a publication whose marts were committed, and clear away any other draft."""
    marker = out / ".draft" / "build"
    if marker.is_file() and marker.read_text(encoding="utf-8") == published(db, "build"):
        _move_folders(out)
    shutil.rmtree(out / ".draft", ignore_errors=True)


def published(db: DuckDBPyConnection, column: str) -> str | int | None:
    """A column of marts.build_info, or None if nothing has been published."""
    try:
        value: str | int | None = db.sql(f"select max({column}) from marts.build_info").fetchall()[
            0
        ][0]
    except CatalogException:
        return None
    return value


def move_report(out: Path) -> None:
    """Put the draft report in place."""
    (out / "report").mkdir(exist_ok=True)
    (out / ".draft" / "report" / "index.html").replace(out / "report" / "index.html")


def _copy(db: DuckDBPyConnection, name: str) -> None:
    mart, draft = f'marts."{name}"', f'draft."{name}"'
    if name not in KEYS_OF_VIEWS:
        db.execute(f"create or replace table {mart} as from {draft}")
        return
    shape = db.sql(f"from {draft}")
    columns = ", ".join(
        f'"{column}" {kind}' + " not null" * (column in KEYS_OF_VIEWS[name])
        for column, kind in zip(shape.columns, shape.types, strict=True)
    )
    db.execute(f"create or replace table {mart} ({columns})")
    if not name.endswith("life_tables"):
        db.execute(f"insert into {mart} from {draft}")
        return
    # In pieces, since sorting a nation's tables at once would spill them all to disk.
    for method, areas in db.sql(
        "select method, list(distinct area order by area) "
        f"from draft.{name.replace('tables', 'expectancy')} "
        "group by method order by method"
    ).fetchall():
        if method is None or None in areas:
            raise ConstraintException("A life table has no method or no area.")
        for start in range(0, len(areas), _AREAS_AT_ONCE):
            some = areas[start : start + _AREAS_AT_ONCE]
            db.execute(
                f"insert into {mart} from {draft} where method = ? and area between ? and ? "
                f"order by {', '.join(KEYS_OF_VIEWS[name])}",
                [method, some[0], some[-1]],
            )


def _keep_users_files(out: Path) -> None:
    old, new = out / "exports", out / ".draft" / "exports"
    if old.is_dir():
        shutil.copytree(
            old,
            new,
            symlinks=True,
            ignore=lambda _, names: [name for name in names if exports.is_export(name)],
            dirs_exist_ok=True,
        )


def _move_folders(out: Path) -> None:
    """Each step can be repeated, so this can start again from wherever it stopped."""
    draft = out / ".draft"
    if (draft / "exports").is_dir():
        if (out / "exports").exists():
            (out / "exports").rename(draft / "replaced")
        (draft / "exports").rename(out / "exports")
    if (page := draft / "results" / RESULTS_PAGE).is_file():
        (out / "report").mkdir(exist_ok=True)
        page.replace(out / "report" / RESULTS_PAGE)
    if (draft / "report" / "index.html").is_file():
        move_report(out)
    shutil.rmtree(draft, ignore_errors=True)


def _flush(path: Path) -> None:
    """Marts that survive a power cut must find their files written too."""
    if os.name == "posix" and not path.is_symlink():
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
