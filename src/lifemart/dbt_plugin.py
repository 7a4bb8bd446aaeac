"""A dbt-duckdb plugin that makes the output folder, which DuckDB will not do for itself."""

from pathlib import Path
from typing import Any

from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.plugins import BasePlugin


class Plugin(BasePlugin):
    """Named in profiles.yml."""

    def update_connection_config(self, creds: DuckDBCredentials, config: dict[str, Any]) -> None:
        """Called just before the warehouse is opened."""
        Path(creds.path).parent.mkdir(parents=True, exist_ok=True)
