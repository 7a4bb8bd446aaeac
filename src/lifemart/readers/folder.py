"""A data folder: the list of its files, and the raw table of each kind."""

import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa

from lifemart.readers.files import read_file
from lifemart.readers.kinds import KINDS, kind_of
from lifemart.readers.sources import FileError, Source, archive_members
from lifemart.settings import Settings

#: A folder that holds this file holds simulated data, and everything built from it says so.
SIMULATED_LABEL = "SIMULATED.txt"
TRUE_RATES = "true_rates.csv"

_FILES = pa.schema(
    dict.fromkeys(["file", "path", "member", "kind", "sha256", "problem"], pa.string())
    | {"bytes": pa.int64(), "simulated": pa.bool_()}
)
_PLACE = {"file": pa.string(), "line": pa.int64(), "problem": pa.string()}
_NUMBER_FACTS = {"decimal_mark": pa.string()}
_COUNT_FACTS = {
    **dict.fromkeys(["stratum", "strata", "layout", "subgroup", "absent_rows"], pa.string()),
    **dict.fromkeys(["county_codes", "person_years", "marked_total"], pa.bool_()),
    "priority": pa.int32(),
}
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
    if not any(row.get("kind") == "deaths" or row.get("problem") for row in rows):
        return _only_problem(
            folder, 'it holds no deaths. Put "deaths" in the name of the file that has them.'
        )
    return pa.Table.from_pylist(rows, schema=_FILES)


def _only_problem(folder: Path, problem: str) -> pa.Table:
    return pa.Table.from_pylist([{"file": str(folder), "problem": problem}], schema=_FILES)


def _walk(folder: Path, out: Path) -> list[Path]:
    """The files under a folder, following links once, less a build's own output."""
    seen = {out.resolve(), (out / "exports").resolve(), (out / ".dbt").resolve()}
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
    with source.path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    return row | {
        "path": str(source.path.resolve()),
        "member": source.member,
        "kind": kind,
        "sha256": digest,
        "bytes": source.path.stat().st_size,
    }


def read_kind(files: pd.DataFrame, wanted: str, settings: Settings) -> pa.RecordBatchReader:
    """The rows of one kind from all files, as text, streamed.

    A file that cannot be read adds a row with a `problem`, so that the input gate can report all
    faults at once.
    """
    kind = KINDS[wanted]
    facts = _NUMBER_FACTS | (_COUNT_FACTS if kind.holds_counts else {})
    schema = pa.schema(_PLACE | dict.fromkeys(kind.fields, pa.string()) | facts)
    named = [wanted, "deaths"] if wanted == "population" else [wanted]

    def batches() -> Iterator[pa.RecordBatch]:
        for file in files[files["kind"].isin(named)].to_dict("records"):
            member = file["member"] if isinstance(file["member"], str) else None
            source = Source(file["file"], Path(file["path"]), member)
            try:
                for batch in read_file(source, file["kind"], wanted, settings):
                    yield from _conform(batch.assign(line=batch.index), schema)
            except FileError as error:
                fault = {"file": source.name, "line": error.line, "problem": str(error)}
                yield pa.RecordBatch.from_pylist([fault], schema=schema)

    return pa.RecordBatchReader.from_batches(schema, batches())


def _conform(batch: pd.DataFrame, schema: pa.Schema) -> list[pa.RecordBatch]:
    columns = [
        pa.array(batch[column.name], from_pandas=True).cast(column.type)
        if column.name in batch
        else pa.nulls(len(batch), column.type)
        for column in schema
    ]
    return list(pa.table(columns, schema=schema).to_batches())
