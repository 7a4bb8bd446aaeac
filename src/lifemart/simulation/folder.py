"""Writing a simulated data folder."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from lifemart.errors import InputError
from lifemart.readers.folder import SIMULATED_LABEL, TRUE_RATES
from lifemart.simulation import records as raw
from lifemart.simulation.states import (
    UNKNOWN_AGE_SHARE,
    geography,
    nation,
    small_states,
    state_cells,
)
from lifemart.support.checksum import checksum

LAST_YEAR = 2019


def write_demo(folder: Path) -> None:
    """The demo: one small state, from raw records."""
    write_folder(folder, areas=10, years=10, records=True)


def write_folder(
    folder: Path,
    *,
    states: int = 1,
    areas: int = 10,
    years: int = 10,
    seed: int = 1,
    records: bool = False,
    national: float | None = None,
) -> None:
    """Write the protocol's files, or else raw records.

    `national` is a share of a nation like the United States, in place of `states` and `areas`.
    An earlier simulation in the folder is replaced. A folder with anything else is refused.
    """
    if records and raw.FIRST_YEAR + years - 1 > raw.LAST_YEAR:
        raise InputError(
            f"Simulated records run from {raw.FIRST_YEAR} to {raw.LAST_YEAR} at most, since later "
            "ones name a real state. Ask for fewer years."
        )
    if records and national:
        raise InputError("A nation is simulated as tables only. Leave out --records.")
    _clear(folder)
    rng = np.random.default_rng(seed)
    first = raw.FIRST_YEAR if records else LAST_YEAR - years + 1
    span = range(first - records, first + years)
    plan = nation(rng, national) if national else small_states(states, areas)
    cells = pd.concat(state_cells(rng, state, span) for state in plan)
    extent = f"--national {national:g}" if national else f"--states {states} --areas {areas}"
    names = {"PopCode": "area", "Year": "year", "Sex": "sex", "Age": "age", "mx": "mx"}
    files: dict[str, pd.DataFrame | bytes] = {
        TRUE_RATES: cells.loc[cells["Year"] >= first, list(names)].rename(columns=names),
        **geography(rng, cells),
        **(raw.files(rng, cells) if records else _protocol_files(rng, cells)),
    }
    label = [
        "These data are simulated. They describe no real people or place.",
        f"Made by: lifemart simulate {extent} --years {years} "
        f"--seed {seed}{' --records' * records}",
        f"The rates that the deaths were drawn from are in {TRUE_RATES}.",
        "Files:",
    ]
    (folder / SIMULATED_LABEL).write_text("\n".join([*label, *files, ""]), encoding="utf-8")
    options = pyarrow.csv.WriteOptions(quoting_style="none", quoting_header="none")
    for name, content in files.items():
        if isinstance(content, bytes):
            (folder / name).write_bytes(content)
        else:
            text = content.astype({c: "str" for c in content if content[c].dtype == object})
            pyarrow.csv.write_csv(
                pa.Table.from_pandas(text, preserve_index=False), folder / name, options
            )
    listed = [f"{name} {checksum(folder / name)}" for name in files]
    (folder / SIMULATED_LABEL).write_text("\n".join([*label, *listed, ""]), encoding="utf-8")


def _clear(folder: Path) -> None:
    label = folder / SIMULATED_LABEL
    ours = set()
    if label.is_file():
        ours = {SIMULATED_LABEL, *label.read_text(encoding="utf-8").splitlines()}
    # A name stands without a checksum until its file is written.
    others = [p for p in folder.glob("*") if not ours & {p.name, f"{p.name} {checksum(p)}"}]
    if folder.is_file() or others:
        raise InputError(
            f"{folder} holds files that were not simulated, or were changed since, such as "
            f"{min(others, default=folder).name}. Move them, or name a new folder."
        )
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.iterdir():
        if path != label:
            path.unlink()


def _protocol_files(rng: np.random.Generator, cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    files = {}
    for state, rows in cells.groupby("State"):
        files[f"{state}deaths.csv"] = _deaths(rng, rows)
        files[f"{state}pop.csv"] = rows.assign(Day=1, Month=7)[
            ["PopCode", "Sex", "Age", "AgeInterval", "Day", "Month", "Year", "Population"]
        ]
    return files


def _deaths(rng: np.random.Generator, cells: pd.DataFrame) -> pd.DataFrame:
    """Poisson deaths. A few lose their age, and zeros have no row, as in real files."""
    deaths = rng.poisson(cells["mx"] * cells["Population"])
    ageless = rng.binomial(deaths, UNKNOWN_AGE_SHARE)
    keys = ["Year", "State", "PopCode", "Sex"]
    unknown = cells.assign(Deaths=ageless).groupby(keys, as_index=False)[["Deaths"]].sum()
    rows = pd.concat([cells.assign(Deaths=deaths - ageless), unknown.assign(Age="UNK")])
    rows = rows[rows["Deaths"] > 0].sort_values(keys, kind="stable")
    return rows[[*keys, "Age", "AgeInterval", "Deaths"]]
