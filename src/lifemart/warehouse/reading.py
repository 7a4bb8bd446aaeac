"""Opening a finished build's warehouse, to read it."""

from pathlib import Path

import duckdb


def read_only(out: Path) -> duckdb.DuckDBPyConnection:
    """Close it soon: no build can start in `out` while it is open."""
    return duckdb.connect(out / "warehouse.duckdb", read_only=True)
