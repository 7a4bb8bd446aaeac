"""Make seeds/us_state_moments.csv from the USMDB's state life tables.

Usage: python scripts/make_state_moments.py FOLDER_OF_5x1_CSV_FILES
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

SEED = Path(__file__).resolve().parents[1] / "seeds" / "us_state_moments.csv"


def main(folder: Path) -> None:
    """Write the mean and covariance, by sex, of the states' log rates in the protocol's groups."""
    tables = pd.concat(pd.read_csv(path) for path in sorted(folder.glob("*.csv")))
    tables["age"] = tables["Age"].str.extract(r"(\d+)")[0].astype(int)
    tables["mx"] = tables["mx"].where(tables["age"] != 85, 1 / tables["ex"])
    mx = tables[tables["age"] <= 85].pivot(index=["Sex", "PopName", "Year"], columns="age")["mx"]
    log_mx = np.log(mx[(mx > 0).all(axis=1)].astype(float))
    rows = [
        (sex, age, other_age, curves[age].mean(), covariance)
        for sex, curves in log_mx.groupby("Sex")
        for (age, other_age), covariance in curves.cov(ddof=0).stack().items()
    ]
    moments = pd.DataFrame(rows, columns=["sex", "age", "other_age", "mean", "covariance"])
    moments.round(8).to_csv(SEED, index=False)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
