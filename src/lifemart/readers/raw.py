"""The raw tables: the rows of one kind from all files, as text, streamed.

A file that cannot be read adds a row with a `problem`, so that the input gate can report all faults
at once.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa

from lifemart.readers import causes, nchs, subgroups, us_races
from lifemart.readers.files import read_file, sexes_in_names
from lifemart.readers.folder import RECORD_KINDS
from lifemart.readers.kinds import KINDS, OWN_TABLES
from lifemart.readers.layouts import Batches
from lifemart.readers.sources import FileError, Source
from lifemart.settings import Settings

_PLACE = {"file": pa.string(), "line": pa.int64(), "problem": pa.string()}
_NUMBER_FACTS = {"decimal_mark": pa.string()}
_COUNT_FACTS = {
    **dict.fromkeys(["stratum", "strata", "layout", "limited_to", "absent_rows"], pa.string()),
    **dict.fromkeys(["county_codes", "person_years", "marked_total"], pa.bool_()),
    "priority": pa.int32(),
}
_RECORD_FACTS = {"records": pa.int64(), "year_from": pa.int32(), "year_to": pa.int32()}


def read_kind(files: pd.DataFrame, wanted: str, settings: Settings) -> pa.RecordBatchReader:
    """The rows of the tables of one kind. Populations may also stand beside deaths."""
    kind = KINDS[wanted]
    facts = _NUMBER_FACTS | (_COUNT_FACTS if kind.holds_counts else {})
    if wanted in ("deaths", "population"):
        facts |= {"scale": pa.float64(), "remark_check": pa.string(), "remark": pa.string()}
        facts |= {"subgroup": pa.string(), "scheme": pa.string()}
        facts |= {"is_provisional": pa.bool_(), "is_break": pa.bool_()}
    if wanted == "deaths":
        facts |= {"cause": pa.string(), "cause_code": pa.string(), "of_some_causes": pa.bool_()}
    if wanted == "population":
        facts |= {"stated_date": pa.string()}
    if wanted in OWN_TABLES:
        facts |= {"unused_columns": pa.string()}
    schema = pa.schema(_PLACE | dict.fromkeys(kind.fields, pa.string()) | facts)
    named = [wanted, "deaths"] if wanted == "population" else [wanted]
    own = files[files["kind"].isin(named)]
    sexes = {
        name: sex
        for _, alike in own.groupby("kind")
        for name, sex in sexes_in_names(list(alike["file"]), settings).items()
    }
    once = causes.OncePerCell()

    def read(source: Source, its_kind: str) -> Batches:
        batches = read_file(source, its_kind, wanted, settings, sexes.get(source.name))
        return once(batches) if wanted == "population" else batches

    return _stream(own, schema, read)


def read_records(
    files: pd.DataFrame,
    wanted: str,
    layouts: pd.DataFrame,
    age_units: pd.DataFrame,
    settings: Settings | None = None,
) -> pa.RecordBatchReader:
    """NCHS records of deaths or of births, with records that are alike counted in one row."""
    scheme = subgroups.us_scheme(settings) if settings else None
    fields = [*nchs.FIELDS, *nchs.SUBGROUP_FIELDS.get(scheme, ())]
    layouts = layouts[
        layouts["field"].isin(fields + ["cause"] * bool(settings and settings.causes))
    ]
    infant_units = age_units.loc[age_units["days"].notna(), "code"].tolist()

    def read(source: Source, _: str) -> Batches:
        if settings and settings.subgroups and not scheme:
            raise FileError(
                "NCHS records are split only by subgroups: race or race_origin. Set one."
            )
        layout = nchs.find_layout(source, wanted, layouts)
        yield nchs.tally(source, layout, infant_units).assign(file=source.name)

    more = (*nchs.SUBGROUP_FIELDS[us_races.RACE_ORIGIN], "cause") if wanted == "deaths" else ()
    schema = pa.schema(_PLACE | dict.fromkeys(nchs.FIELDS + more, pa.string()) | _RECORD_FACTS)
    return _stream(files[files["kind"] == RECORD_KINDS[wanted]], schema, read)


def _stream(
    files: pd.DataFrame, schema: pa.Schema, read: Callable[[Source, str], Batches]
) -> pa.RecordBatchReader:
    def batches() -> Iterator[pa.RecordBatch]:
        for file in files.to_dict("records"):
            member = file["member"] if isinstance(file["member"], str) else None
            source = Source(file["file"], Path(file["path"]), member)
            try:
                for batch in read(source, file["kind"]):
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
