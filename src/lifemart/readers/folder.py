"""The files of a data folder, each with its kind."""

import hashlib
import os
import re
from pathlib import Path

import pyarrow as pa

from lifemart.readers import nchs
from lifemart.readers.kinds import kind_of
from lifemart.readers.sources import FileError, Source, archive_members

#: A folder that holds this file holds simulated data, and everything built from it says so.
SIMULATED_LABEL = "SIMULATED.txt"
TRUE_RATES = "true_rates.csv"

#: The kinds that may turn out, from their contents, to be NCHS records.
RECORD_KINDS = {"deaths": "death_records", "births": "birth_records"}

_FILES = pa.schema(
    dict.fromkeys(["file", "path", "member", "kind", "sha256", "problem"], pa.string())
    | {"bytes": pa.int64(), "simulated": pa.bool_()}
)
_OUTPUTS = ("exports", "report", "fits", ".dbt", ".draft")
_NOT_DATA = re.compile(
    r"(^|/)(\.|~\$|__macosx/)|readme[^/]*$|layout\.txt$|\.(md|pdf|docx?|html?|r|py|do|sas|bak)$|~$"
)


def list_files(folder: Path, out: Path) -> pa.Table:
    """Every file in a data folder, with its kind and hash."""
    if not folder.is_dir():
        return _only_problem(folder, "there is no such folder. Correct the setting data.")
    rows = []
    for path in _walk(folder, out):
        source = Source(path.relative_to(folder).as_posix(), path)
        try:
            members = None if _NOT_DATA.search(source.name.lower()) else archive_members(source)
            rows += [_describe(member) for member in members or [source]]
        except FileError as error:
            kind = kind_of(source.name)
            problem = str(error) if kind or path.suffix.lower() == ".zip" else None
            rows.append({"file": source.name, "problem": problem, "simulated": False})
    kinds = {row.get("kind") for row in rows}
    has_deaths = bool(kinds & {"deaths", "death_records"})
    needs_deaths = "population" in kinds or not kinds & {"indicators", "reference"}
    if needs_deaths and not has_deaths and not any(row.get("problem") for row in rows):
        return _only_problem(
            folder,
            'it holds no deaths. Put "deaths" in the name of the file that has them. For model '
            'life tables, give a file named "indicators", and no populations.',
        )
    return pa.Table.from_pylist(rows, schema=_FILES)


def _only_problem(folder: Path, problem: str) -> pa.Table:
    return pa.Table.from_pylist([{"file": str(folder), "problem": problem}], schema=_FILES)


def _walk(folder: Path, out: Path) -> list[Path]:
    """The files under a folder, following links once, less a build's own output."""
    seen = {out.resolve(), *((out / name).resolve() for name in _OUTPUTS)}
    paths = []
    for root, folders, files in os.walk(folder, followlinks=True):
        seen.add(Path(root).resolve())
        folders[:] = [name for name in folders if Path(root, name).resolve() not in seen]
        paths += [Path(root, name) for name in files if not name.startswith("warehouse.duckdb")]
    return sorted(paths)


def _describe(source: Source) -> dict[str, str | int | bool | None]:
    kind = None if _NOT_DATA.search(source.name.lower()) else kind_of(source.name)
    simulated = Path(source.name).name == SIMULATED_LABEL or (
        source.path.name == TRUE_RATES and source.path.with_name(SIMULATED_LABEL).exists()
    )
    row: dict[str, str | int | bool | None] = {"file": source.name, "simulated": simulated}
    if kind is None:
        return row
    if kind in RECORD_KINDS and nchs.holds_records(source):
        kind = RECORD_KINDS[kind]
    with source.path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    return row | {
        "path": str(source.path.resolve()),
        "member": source.member,
        "kind": kind,
        "sha256": digest,
        "bytes": source.path.stat().st_size,
    }
