"""Values of a saved life table that its other columns give to the last bit, and so are left out.

A value that differs from its formula in any way is saved, so the checks see what the method gave.
"""

import numpy as np
import pyarrow as pa

_YEARS = "(n / ((n - ax) * mx + 1))"
_FORMULAS = {
    "qx": f"{_YEARS} * mx",
    "dx": f"lx * ({_YEARS} * mx)",
    "person_years": f"lx * {_YEARS}",
    "person_years_above": "lx * ex",
}
#: A select list that undoes `leave_out`.
RESTORED = "* replace ({})".format(
    ", ".join(f"nullif(coalesce({c}, {sql}), 'nan') as {c}" for c, sql in _FORMULAS.items())
)


def leave_out(table: pa.Table) -> pa.Table:
    """A null stands for an implied value, and NaN for a null."""
    n, mx, ax, lx, ex = (table[name].to_numpy() for name in ("n", "mx", "ax", "lx", "ex"))
    with np.errstate(all="ignore"):
        years = n / ((n - ax) * mx + 1)
        implied = (years * mx, lx * (years * mx), lx * years, lx * ex)
    for name, formula in zip(_FORMULAS, implied, strict=True):
        values = table[name].to_numpy()
        saved = pa.array(values, mask=values == formula)
        table = table.set_column(table.column_names.index(name), name, saved)
    return table
