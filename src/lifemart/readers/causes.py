"""Columns of causes of death: refused, or read with the setting `causes`."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lifemart.readers.layouts import Batches
from lifemart.readers.sources import FileError
from lifemart.readers.tables import Table

HEADER = re.compile(r"cause|icd(9|10|chapter|subchapter|code)|^icd$|injury|drugalcohol|^[um]cd")
ALL_CAUSES = r"all|total|all[- _]?(causes?|deaths)\b.*|"
_CELL = ("area", "year", "sex", "age", "stratum", "population")


def refuse(cells: pd.DataFrame, columns: Sequence[int], table: Table) -> None:
    for column in columns:
        some = cells[column][~cells[column].str.lower().str.fullmatch(ALL_CAUSES)]
        if len(some):
            raise FileError(
                f'the column "{table.header[column]}" gives a cause of death, "{some.iloc[0]}". '
                "A life table needs deaths from all causes together: use a file without causes, "
                "or set causes: as_given to keep them apart.",
                int(some.index[0]),
            )


def labels(cells: pd.DataFrame, columns: Sequence[int], table: Table) -> pd.DataFrame:
    """The columns cause and cause_code, which are null in a row for all causes."""
    keys = [table.keys[column] for column in columns]
    for column, key in zip(columns, keys, strict=True):
        if key.startswith(("mcd", "multiple")):
            raise FileError(
                f'the column "{table.header[column]}" gives contributing causes, which count a '
                "death more than once. Use the underlying cause.",
                table.header_line,
            )
    # Of a chapter and its parts, the last is the finest. WONDER puts a code after each name.
    name = code = columns[-1]
    if len(keys) > 1 and keys[-1].endswith("code") and not keys[-2].endswith("code"):
        name = columns[-2]
    elif len(keys) > 1 and keys[-2].endswith("code") and not keys[-1].endswith("code"):
        code = columns[-2]
    found = pd.DataFrame({"cause": cells[name], "cause_code": cells[code]})
    return found.mask(found["cause"].str.lower().str.fullmatch(ALL_CAUSES))


class OncePerCell:
    """Keeps one of the rows that repeat a population for each cause, in any number of files."""

    def __init__(self) -> None:
        self._seen = np.empty(0, np.uint64)

    def __call__(self, batches: Batches) -> Batches:
        for batch in batches:
            if "cause" in batch and "population" in batch:
                batch = batch.drop_duplicates(cell := [name for name in _CELL if name in batch])
                keys = pd.util.hash_pandas_object(batch[cell], index=False).to_numpy()
                batch, self._seen = batch[~np.isin(keys, self._seen)], np.union1d(self._seen, keys)
                # A file of all causes is preferred, since it has every cell.
                batch = batch.assign(priority=batch["priority"] - 1)
            yield batch
