"""Hands each method's tables and cells to `lifemart.disclosure`."""

from collections.abc import Iterator

import pandas as pd
import pyarrow as pa

from lifemart.disclosure import tables as public
from lifemart.methods import results
from lifemart.methods.registry import METHODS
from lifemart.settings import Settings
from lifemart.warehouse.glue import Tables, as_areas, cells_of, frame, where

_SCHEMA = results.LARGE_PARTS["life_table"]
_OF_CELLS = "pool, area, year, year_last, sex, age, deaths, population"


def life_tables(tables: Tables, settings: Settings) -> pa.Table:
    """Those of the methods for counts, if any counts are to be withheld."""
    found = [
        results.widen(results.typed(rows), _SCHEMA, method=method, pool=pool)
        for method, pool, rows in (
            _by_fit(tables, settings) if settings.disclosure_threshold else ()
        )
    ]
    return pa.concat_tables([_SCHEMA.empty_table(), *found]).rename_columns({"area": "series"})


def _by_fit(tables: Tables, settings: Settings) -> Iterator[tuple[str, str, pd.DataFrame]]:
    fits = tables["life_tables"].filter("n is null").select("method, pool").distinct()
    for name, pool in sorted(fits.fetchall()):
        if (method := METHODS[name]).needs == "indicators":
            continue
        cells = cells_of(method, tables)
        cells = cells if method.is_hierarchical else where(cells, "pool", pool)
        if method.observed_rates == "all":
            yield name, pool, public.of_counts(frame(cells.select(_OF_CELLS)), settings)
            continue
        withheld = "age_end, deaths is null as is_withheld"
        if method.needs == "protocol":
            withheld = (
                f"age + 1 as age_end, least_deaths < {settings.disclosure_threshold} as is_withheld"
            )
        rows = as_areas(where(where(tables["life_tables"], "method", name), "pool", pool))
        given = frame(rows.select(*public.COLUMNS)), frame(cells.select(f"{_OF_CELLS}, {withheld}"))
        yield name, pool, public.of_model(*given, method, settings)
