"""What the dbt Python models share: the only part of the library that handles DuckDB relations."""

import json
import platform
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pyarrow as pa
from duckdb import ColumnExpression, ConstantExpression, DuckDBPyConnection, DuckDBPyRelation

from lifemart import publish
from lifemart.cells import Cells
from lifemart.errors import InputError
from lifemart.readers import folder
from lifemart.settings import Settings, merge_vars
from lifemart.simulation.folder import write_demo

_PACKAGES = ("lifemart", "dbt-core", "dbt-duckdb", "duckdb", "numba", "numpy", "stanli")


def check_settings(invocation: DuckDBPyRelation) -> pa.Table:
    """One row with the settings as JSON, or else with the problem that stops the build."""
    given, project, warehouse = invocation.fetchall()[0]
    row = {"settings": None, "problem": None, "versions": json.dumps(_versions())}
    try:
        chosen = merge_vars(json.loads(given), Path(project), Path(warehouse).parent)
        row["settings"] = chosen.model_dump_json()
    except InputError as error:
        row["problem"] = str(error)
    return pa.Table.from_pylist([row], schema=pa.schema(dict.fromkeys(row, pa.string())))


def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def settings(staged: DuckDBPyRelation) -> Settings:
    """The settings of this build."""
    return Settings.model_validate_json(staged.select("settings").fetchall()[0][0])


def list_files(chosen: Settings) -> pa.Table:
    """The files of the data folder. With none named, the demo is simulated into the output."""
    out = Path(chosen.out)
    if chosen.data is not None:
        return folder.list_files(Path(chosen.data), out)
    write_demo(out / "demo_data")
    return folder.list_files(out / "demo_data", out)


def pools(counts: DuckDBPyRelation) -> Iterator[Cells]:
    """The cells of each pool in turn."""
    for _, rows in _split(counts, "pool"):
        yield Cells.from_frame(rows)


def by_state(
    life_tables: DuckDBPyRelation, areas: DuckDBPyRelation, method: str
) -> Iterator[tuple[str, pd.DataFrame]]:
    """One method's life tables, for each state in turn."""
    tables = _where(life_tables, "method", method)
    return _split(tables.join(areas.select("area, state").set_alias("areas"), "area"), "state")


def publish_build(session: DuckDBPyConnection, marts: Iterable[str], chosen: Settings) -> pa.Table:
    """Publish on a connection of its own, since dbt may have a transaction open on `session`."""
    with session.cursor() as db:
        db.execute("use warehouse")
        return pa.table({"build": [publish.publish(db, marts, Path(chosen.out))]})


def _split(relation: DuckDBPyRelation, column: str) -> Iterator[tuple[str, pd.DataFrame]]:
    for (value,) in sorted(relation.select(column).distinct().fetchall()):
        yield value, _where(relation, column, value).df()


def _where(relation: DuckDBPyRelation, column: str, value: str) -> DuckDBPyRelation:
    return relation.filter(ColumnExpression(column) == ConstantExpression(value))
