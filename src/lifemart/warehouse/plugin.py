"""A dbt-duckdb plugin that readies the output folder before dbt opens the warehouse in it."""

import logging
import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from dbt_common.events.event_manager_client import add_callback_to_manager
from dbt_common.exceptions import DbtRuntimeError

from lifemart.errors import InputError
from lifemart.running import saved_fits
from lifemart.support.privacy import hide, privately
from lifemart.warehouse import events, publish, unrecorded, written


class Plugin(BasePlugin):
    """Named in profiles.yml."""

    _is_ready = _is_guarding = False

    def update_connection_config(self, creds: DuckDBCredentials, config: dict[str, Any]) -> None:
        """Called each time that the warehouse is about to be opened."""
        if not self._is_ready:
            # Others must be able to reach the exports, so this folder is not private.
            Path(creds.path).parent.mkdir(parents=True, exist_ok=True)
            self._guard_command()
            try:
                prepare(Path(creds.path))
                if get_flags().WHICH in ("build", "run", "retry"):
                    publish.look_ahead(Path(creds.path).parent)
            except InputError as error:
                raise DbtRuntimeError(str(error)) from None
            self._is_ready = True
        self._guard_command()

    def configure_cursor(self, cursor: Any) -> None:
        """A program that runs dbt twice finds the warehouse still open."""
        self._guard_command()

    def _guard_command(self) -> None:
        """Until dbt's command ends, new files are private and its log is fit to print."""
        if self._is_guarding:
            return
        self._is_guarding, undo, flags = True, ExitStack(), get_flags()
        undo.callback(setattr, self, "_is_guarding", False)
        undo.enter_context(privately())
        for log in map(logging.getLogger, ("stdout_log", "file_log")):
            log.addFilter(events.make_printable)
            undo.callback(log.removeFilter, events.make_printable)
        add_callback_to_manager(lambda e: undo.close() if e.info.name == events.LAST else None)
        # dbt has written these already. A folder that the user chose may hold other things too.
        target = Path(flags.PROJECT_DIR, getattr(flags, "TARGET_PATH", None) or "target")
        hide(target if target.name == "target" else target / "run_results.json")
        for path in Path(flags.LOG_PATH).glob("dbt.log*"):
            hide(path)


def prepare(warehouse: Path) -> None:
    """See that the warehouse is free, make all private, and finish an interrupted publication."""
    out = warehouse.parent
    was_used = unrecorded.was_used(out)
    try:
        db = duckdb.connect(warehouse)
    except duckdb.IOException as error:
        raise InputError(_explain(warehouse, str(error))) from None
    with db:
        version = publish.published(db, "format_version")
        if isinstance(version, int) and version > publish.FORMAT_VERSION:
            raise InputError(
                f"{warehouse} was made by a newer lifemart (format {version}). Upgrade, or build "
                "into another folder. Nothing was changed."
            )
        if was_used:
            unrecorded.adopt(db, out)
        elif not (out / written.RECORD).exists():
            written.save(out, {})
        written.ignore_in_git(out)
        for path in (warehouse, Path(f"{warehouse}.wal"), out / ".dbt"):
            if path.is_file() or written.is_marked(path):
                hide(path)
        # DuckDB spills here for any program that opens the warehouse, whatever its umask.
        Path(f"{warehouse}.tmp").mkdir(exist_ok=True)
        hide(Path(f"{warehouse}.tmp"))
        written.claim(out / saved_fits.FOLDER, saved_fits.has_fits(out))
        publish.recover(db, out)


def _explain(warehouse: Path, error: str) -> str:
    if not re.search(r"\block\b|another process", error):
        return f"{warehouse} cannot be opened: {error} Move it aside, or build into another folder."
    holder = re.search(r"PID \d+", error)
    return (
        f"{warehouse} is open in another program{f' ({holder[0]})' if holder else ''}. Close that "
        "program or its connection, and build again. Nothing was changed."
    )
