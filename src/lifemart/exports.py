"""The life tables as files to publish, in the format of the county protocol's Appendix C."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv
import rdata

from lifemart.readers.folder import SIMULATED_LABEL

#: The 22 headers, in their order, and the mart column behind each.
HEADERS = {
    "fips": "area",
    **{name: name for name in ("year", "age", "sex", "mx", "n", "ax", "qx", "lx", "dx")},
    "Lx": "person_years",
    "Tx": "person_years_above",
    "ex": "ex",
    **{
        header: f"{name}_{part}"
        for name in ("mx", "qx", "ex")
        for header, part in (
            (f"var_{name}", "var"),
            (f"{name}_CI_lower", "lower"),
            (f"{name}_CI_upper", "upper"),
        )
    },
}
_OURS = re.compile(
    rf".+_[fmb]_county_lt\.(csv|rds|parquet)|groups\.csv|{re.escape(SIMULATED_LABEL)}"
)
_SCHEMA = pa.schema({"file": pa.string(), "bytes": pa.int64()})


def is_export(name: str) -> bool:
    """Whether a build writes files of this name, and so may replace them."""
    return _OURS.fullmatch(name) is not None


def write_exports(
    folder: Path,
    tables: Mapping[str, Iterable[tuple[str, pd.DataFrame]]],
    groups: pd.DataFrame,
    simulated: bool,
) -> pa.Table:
    """Write each state's tables under each subfolder named in `tables`, and list the files."""
    for subfolder, states in tables.items():
        prefixes: set[str] = set()
        for state, rows in states:
            prefix = re.sub(r"[^\w-]+", "_", state).lstrip("-")[:80]
            while prefix.lower() in prefixes:
                prefix += "_"
            prefixes.add(prefix.lower())
            (folder / subfolder).mkdir(exist_ok=True)
            for sex, table in rows.groupby("sex"):
                _write_table(appendix_c(table), folder / subfolder / f"{prefix}_{sex}_county_lt")
    _write_groups(groups, folder / "groups.csv")
    if simulated:
        label = "These life tables were built from simulated data. They describe no real place.\n"
        (folder / SIMULATED_LABEL).write_text(label, encoding="utf-8")
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    names = [path.relative_to(folder).as_posix() for path in paths]
    return pa.table([names, [path.stat().st_size for path in paths]], schema=_SCHEMA)


def appendix_c(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of marts.life_tables, under the protocol's headers and in its order."""
    rows = rows.sort_values(["area", "year", "age"], ignore_index=True)
    table = pd.DataFrame({header: rows[column] for header, column in HEADERS.items()})
    return table.astype({"year": "int32", "age": "int32", "n": "Int32"})


def _write_groups(groups: pd.DataFrame, path: Path) -> None:
    """The grouping, as a groups file to edit and hand back."""
    table = groups.sort_values("county").rename(columns={"county": "area", "area": "group"})
    table[["area", "group", "name", "reason"]].astype("str").apply(_inert).to_csv(path, index=False)


def _inert(text: "pd.Series[str]") -> "pd.Series[str]":
    """Marks text that a spreadsheet would run as a formula."""
    return text.str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)


def _write_table(table: pd.DataFrame, stem: Path) -> None:
    table.to_parquet(f"{stem}.parquet", index=False)
    rdata.write_rds(f"{stem}.rds", table.astype(dict.fromkeys(["fips", "sex"], "string[python]")))
    codes = _inert(table["fips"])
    plain = not codes.str.contains(r'[",\n\r]').any()
    options = pyarrow.csv.WriteOptions(
        quoting_style="none" if plain else "needed", quoting_header="none", null_string="NA"
    )
    pyarrow.csv.write_csv(pa.Table.from_pandas(table.assign(fips=codes)), f"{stem}.csv", options)
