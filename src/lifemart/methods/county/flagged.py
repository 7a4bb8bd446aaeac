"""The draws of the log rates that have the highest R-hats, gathered as the rates go by."""

import threading

import numpy as np
import pandas as pd

from lifemart.inference.convergence import HIGH_RHAT
from lifemart.methods import parameters, traces
from lifemart.methods.cells import Cells
from lifemart.methods.county.model import Observations
from lifemart.support.arrays import FloatArray


class FlaggedRates:
    """Which are kept does not depend on the order in which threads offer them."""

    def __init__(self, cells: Cells, data: Observations) -> None:
        self._cells, self._data, self._lock = cells, data, threading.Lock()
        #: By minus the R-hat, area-year, sex and age, so that the worst sort first.
        self._draws: dict[tuple[float, int, int, int], FloatArray] = {}

    def offer(self, area_year: int, log_rates: FloatArray, rhat: FloatArray) -> None:
        """Both arrays have the leading axes (age, sex)."""
        if (is_low := rhat <= HIGH_RHAT).all():
            return
        rhat, offsets = np.nan_to_num(rhat, nan=np.inf), self._data.offsets
        with self._lock:
            for x, s in np.argwhere(~is_low):
                offset = offsets[self._data.year[area_year], s, x]
                self._draws[-rhat[x, s], area_year, s, x] = log_rates[x, s] + offset
            for key in sorted(self._draws)[traces.MOST_FLAGGED :]:
                del self._draws[key]

    def worst(self) -> traces.Traces | None:
        if not (keys := sorted(self._draws)):
            return None
        cells, data = self._cells, self._data
        places = pd.DataFrame(
            [
                (
                    cells.areas[data.area[n]],
                    cells.years[data.year[n]],
                    cells.sexes[s],
                    cells.ages[x],
                )
                for _, n, s, x in keys
            ],
            columns=["area", "year", "sex", "age"],
        )
        rows = parameters.rows("log_mx", places, rhat=[-key[0] for key in keys])
        draws = np.array([self._draws[key] for key in keys])
        return traces.of(rows, draws, are_hyperparameters=False)
