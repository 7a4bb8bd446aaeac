"""The user's real life tables, on the models' age groups."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lifemart.demography.lifetable import LifeTable, coale_demeny_ax, constant_hazard_ax, regroup
from lifemart.errors import InputError
from lifemart.methods.model_tables.measures import AGES, SPANS, measure
from lifemart.support.arrays import BoolArray, FloatArray, IntArray

#: With fewer tables of each sex, no model is refitted.
FEWEST_TABLES = 40


@dataclass(frozen=True)
class Reference:
    """The tables of one sex."""

    #: Each table's area and period.
    names: pd.MultiIndex
    mx: FloatArray
    #: From the printed lx and ex where there are any, and otherwise from the rates.
    measures: pd.DataFrame

    def __getitem__(self, name: str) -> FloatArray:
        return self.measures[name].to_numpy()

    def __len__(self) -> int:
        return len(self.names)

    def only(self, kept: BoolArray | IntArray) -> "Reference":
        return Reference(self.names[kept], self.mx[kept], self.measures.iloc[kept])


def read(rows: pd.DataFrame) -> tuple[dict[str, Reference], int]:
    """By sex, from staged reference rows; and how many tables had a zero or missing rate."""
    keys = ["area", "period"]
    if len(twice := rows[rows.duplicated([*keys, "sex", "age"])]):
        row = twice.iloc[0]
        raise InputError(
            f"{row['file']}, line {row['line']}: the table for {row['area']}, {row['period']}, sex "
            f"{row['sex']} has age {row['age']} already. Give each table once."
        )
    references, dropped = {}, 0
    for sex, of_sex in rows.groupby("sex"):
        names, rates, measures = [], [], []
        for file, some in of_sex.groupby("file"):
            wide = some.pivot(index=keys, columns="age", values=["mx", "lx", "ex"]).astype(float)
            mx, lx, ex = (wide.xs(c, axis=1).sort_index(axis=1) for c in ("mx", "lx", "ex"))
            if lacking := sorted(set(AGES.tolist()) - set(mx.columns)):
                raise InputError(
                    f"{file}: no age group starts at {lacking[0]}. Model life tables need the "
                    "groups 0, 1-4, 5-9 and so on to 110+, or finer ones."
                )
            names += wide.index.tolist()
            finer = len(mx.columns) > len(AGES)
            given = mx.to_numpy()
            rates.append(regroup(mx.columns.to_numpy(int), given, AGES) if finer else given)
            measures.append(_measures(str(sex), rates[-1], lx[AGES].to_numpy(), ex[0].to_numpy()))
        index = pd.MultiIndex.from_tuples(names, names=keys)
        every = Reference(index, np.concatenate(rates), pd.concat(measures, ignore_index=True))
        usable = np.asarray((every.mx > 0).all(axis=1))
        dropped += int(np.sum(~usable))
        if usable.any():
            references[str(sex)] = every.only(usable)
    return references, dropped


def _measures(sex: str, mx: FloatArray, lx: FloatArray, e0: FloatArray) -> pd.DataFrame:
    table = LifeTable(AGES, mx, coale_demeny_ax(sex, constant_hazard_ax))
    own = pd.DataFrame({name: measure(table, name) for name in (*SPANS, "e0", "m1_0", "m5_0")})
    survivors = np.where(lx > 0, lx, np.nan)
    printed = {name: 1 - survivors[:, s.stop] / survivors[:, s.start] for name, s in SPANS.items()}
    given = pd.DataFrame(printed | {"e0": e0})
    return given.where(given > 0).combine_first(own)
