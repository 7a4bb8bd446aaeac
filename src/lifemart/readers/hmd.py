"""Text files of the Human Mortality Database and the USMDB, whose title says what they hold."""

import re

from lifemart.readers import ordinary
from lifemart.readers.kinds import Kind
from lifemart.readers.layouts import Batches
from lifemart.readers.sources import FileError
from lifemart.readers.tables import Table
from lifemart.settings import Settings

_HOLDS = {
    "Deaths": "deaths",
    "Exposure to risk": "population",
    "Population size": "population",
    "Births": "births",
    "Death rates": "reference",
    "Life tables": "reference",
    "Lifetables": "reference",
}
_TITLE = re.compile(
    rf"(?P<area>.+?), (?P<holds>{'|'.join(_HOLDS)}) \((?P<form>[^)]*)\)(, (?P<sex>Females|Males))?"
)


def _title(table: Table) -> re.Match[str] | None:
    # Splitting at spaces or commas has put commas between the words; these are not the title's.
    words = " ".join(table.title.replace(",", " ").split())
    return _TITLE.match(re.sub(rf" (?=({'|'.join(_HOLDS)}) \(|(Females|Males)\b)", ", ", words))


def matches(table: Table) -> bool:
    """Whether the title and the header are those of such a file."""
    return table.keys[0] == "year" and _title(table) is not None


def read(table: Table, kind: Kind, settings: Settings) -> Batches:
    """Deaths, exposures, births, or the rates of a life table."""
    title = _title(table)
    assert title is not None
    holds = _HOLDS[title["holds"]]
    if holds != kind.name:
        raise FileError(
            f'its title says "{title["holds"]}", but its name makes it a {kind.name} file. '
            f'Put "{holds}" in its name.'
        )
    if title["holds"] == "Population size":
        raise FileError(
            "it holds populations on 1 January, which do not match a year's deaths. "
            "Use the Exposures file in its place."
        )
    if "cohort" in title["form"]:
        raise FileError("it holds cohort data. Use the period file in its place.")

    known = {"area": title["area"].split(":")[0]}
    if "mx" in table.keys:
        known["sex"] = title["sex"] or "b"
    for batch in ordinary.read(table, kind, settings, known=known):
        yield batch.assign(**known, layout="HMD", person_years=True)
