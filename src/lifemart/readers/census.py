"""The Census Bureau's tables of county population estimates. Only 1 July estimates are read."""

import re

import pandas as pd

from lifemart.readers.layouts import (
    AGE_GROUPS_18,
    AGE_GROUPS_19,
    INTERCENSAL,
    POSTCENSAL,
    Batches,
    county_codes,
    decode,
)
from lifemart.readers.sources import FileError
from lifemart.readers.tables import Table
from lifemart.settings import Settings

_TOTAL_FIRST = {"0": "total"} | {str(i): label for i, label in enumerate(AGE_GROUPS_18, 1)}
_INFANTS_FIRST = {"99": "total"} | {str(i): label for i, label in enumerate(AGE_GROUPS_19)}
_CHARACTERISTICS = ("state", "county", "year", "agegrp", "totmale", "totfemale")
_AGE_SEX = ("state", "county", "sex", "agegrp")
_PE02 = ("yearofestimate", "fipsstateandcountycodes", "racesexindicator")


def matches(table: Table) -> bool:
    """Whether the header is one of the Bureau's."""
    keys = set(table.keys)
    by_year = any(key.startswith("popestimate") for key in keys)
    return (
        keys >= set(_CHARACTERISTICS) or keys >= set(_PE02) or (by_year and keys >= set(_AGE_SEX))
    )


def read(table: Table, settings: Settings) -> Batches:
    """Populations by county, year, sex and age."""
    if _PE02[0] in table.keys:
        return _read_pe02(table)
    if "totmale" in table.keys:
        return _read_characteristics(table, settings)
    return _read_age_sex(table)


def _named(table: Table, keys: tuple[str, ...]) -> Batches:
    names = {table.keys.index(key): key for key in (*keys, "ctyname") if key in table.keys}
    for cells in table.batches(list(names)):
        yield cells.rename(columns=names)


def _counties(cells: pd.DataFrame) -> pd.DataFrame:
    area = county_codes(cells["state"], cells["county"])
    return pd.DataFrame({"area": area, "name": cells.get("ctyname"), "county_codes": True})


def _read_characteristics(table: Table, settings: Settings) -> Batches:
    """The "alldata" files, where YEAR and AGEGRP are codes whose meaning depends on the series."""
    parts = [cells[cells["agegrp"].isin(["0", "99"])] for cells in _named(table, _CHARACTERISTICS)]
    if not parts:
        return
    totals = pd.concat(parts)
    if (totals["agegrp"] == "99").any() or "est00int" in table.file.lower():
        layout, ages = "Census intercensal 2000-2010", _INFANTS_FIRST
        years = {"1": "april", "12": "april", "13": "2010"}
        years |= {str(code): str(1998 + code) for code in range(2, 12)}
        vintage = None
    else:
        vintage = _vintage(table, totals, settings)
        layout, ages = f"Census vintage {vintage}", _TOTAL_FIRST
        base, aprils = (2010, 2) if vintage <= 2020 else (2020, 1)
        years = {str(code): "april" for code in range(1, aprils + 1)}
        years |= {str(y - base + aprils + 1): str(y) for y in range(base, vintage + 1)}
        if extra := sorted(set(totals["year"]) - set(years)):
            raise FileError(
                f"YEAR has the code {extra[0]}, which vintage {vintage} does not use. Give the "
                "file its original name, or correct the setting census_vintage."
            )

    for cells in _named(table, _CHARACTERISTICS):
        batch = _counties(cells).assign(
            year=decode(cells["year"], years), age=decode(cells["agegrp"], ages), layout=layout
        )
        batch["priority"] = POSTCENSAL + vintage if vintage else _priority_2000s(batch["year"])
        for sex, column in (("f", "totfemale"), ("m", "totmale")):
            yield batch.assign(sex=sex, population=cells[column])[batch["year"] != "april"]


def _vintage(table: Table, totals: pd.DataFrame, settings: Settings) -> int:
    if named := re.search(r"est(20\d\d)(int)?", table.file.lower()):
        if named[2] or not 2011 <= int(named[1]) <= 2030:
            raise FileError(
                "the YEAR codes of this Census series are not known here. Save its 1 July rows "
                "as a table of area, year, sex, age and population."
            )
        return int(named[1])
    if settings.census_vintage:
        return settings.census_vintage
    # Only the 2010s series starts with two April counts, which all but agree in most counties.
    men = pd.to_numeric(totals["totmale"], errors="coerce")
    census, base = (men[totals["year"] == code].to_numpy() for code in ("1", "2"))
    if len(census) == len(base) >= 3 and (abs(base - census) <= 1e-4 * census).mean() > 0.5:
        return 2007 + int(pd.to_numeric(totals["year"], errors="coerce").max())
    raise FileError(
        "YEAR is a code whose meaning depends on the vintage, and the file's name does not give "
        "it. Restore the name, such as cc-est2023-alldata.csv, or set census_vintage: 2023."
    )


def _priority_2000s(year: "pd.Series[str]") -> "pd.Series[int]":
    """July 2010 lies after the census that closes the series, so it is a postcensal estimate."""
    return (year == "2010").map({True: POSTCENSAL + 2010, False: INTERCENSAL + 2010})


def _read_age_sex(table: Table) -> Batches:
    """The 2000-2010 file with a column for each year."""
    estimates = tuple(key for key in table.keys if re.fullmatch(r"popestimate\d{4}", key))
    if "estimatesbase2000" not in table.keys and "popestimate2000" not in table.keys:
        raise FileError("this Census layout is known only for 2000-2010. Use an alldata file.")
    for cells in _named(table, _AGE_SEX + estimates):
        batch = _counties(cells).assign(
            sex=decode(cells["sex"], {"0": "b", "1": "m", "2": "f"}),
            age=decode(cells["agegrp"], _TOTAL_FIRST),
            layout="Census intercensal 2000-2010 by age and sex",
        )
        for column in estimates:
            one_year = batch.assign(year=column[-4:], population=cells[column])
            # One below the alldata file of the same series, which has infants apart.
            yield one_year.assign(priority=_priority_2000s(one_year["year"]) - 1)


def _read_pe02(table: Table) -> Batches:
    """The 1980s file, with race and sex in one label and a column for each age group."""
    year, area, race_sex = (table.keys.index(key) for key in _PE02)
    ages = [i for i, key in enumerate(table.keys) if key and key not in _PE02]
    for cells in table.batches([year, area, race_sex, *ages]):
        batch = pd.DataFrame(
            {
                "year": cells[year],
                "area": cells[area],
                "sex": cells[race_sex].str.replace(r"^.*\s", "", regex=True),
                "stratum": cells[race_sex].str.replace(r"\s*\S+$", "", regex=True),
            }
        ).assign(
            strata="race", county_codes=True, layout="Census PE-02", priority=INTERCENSAL + 1990
        )
        for column in ages:
            yield batch.assign(age=table.header[column].strip(), population=cells[column])
