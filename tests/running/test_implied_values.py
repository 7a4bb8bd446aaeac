import duckdb
import numpy as np
import pandas as pd

from lifemart.demography.lifetable import LifeTable
from lifemart.methods.results import PoolFit, table_rows
from lifemart.running import implied_values


def test_every_value_comes_back_even_if_it_is_wrong():
    mx = np.random.default_rng(0).uniform(0, 0.3, (50, 19))
    mx[0, 3], mx[1, -1], mx[2, 9] = np.nan, 0, 2
    table = LifeTable(np.array([0, 1, *range(5, 90, 5)]), mx)
    rows = table_rows(pd.DataFrame({"year": range(50)}), table, {})
    rows["dx"] = rows["dx"].mask(rows.index == 100).mask(rows.index == 101, 1.0)
    whole = PoolFit("direct", "all", rows).parts()["life_table"]
    saved = implied_values.leave_out(whole)
    assert saved["qx"].null_count > 0.9 * len(saved)
    with duckdb.connect() as db:
        db.register("saved", saved)
        back = db.sql(f"select {implied_values.RESTORED} from saved").to_arrow_table()
    assert back.to_pydict() == whole.to_pydict()
