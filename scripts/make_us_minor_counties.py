"""Make the seed us_minor_counties from the Census Bureau's estimates of 2018.

Usage: python scripts/make_us_minor_counties.py COUNTIES.csv

The file has the columns area and population_2018.
"""

import sys
from pathlib import Path

import pandas as pd

SEEDS = Path(__file__).resolve().parents[1] / "seeds"
#: Without so few of its people, a state's e0 moves by 0.1 years if theirs is ten years away.
SHARE = 0.01


def main(path: str) -> None:
    """List each state's smallest counties, as far as they hold under SHARE of it together."""
    counties = pd.read_csv(path, dtype={"area": str}).sort_values(["population_2018", "area"])
    people = counties["population_2018"].groupby(counties["area"].str[:2])
    minor = counties.loc[people.cumsum() < SHARE * people.transform("sum"), "area"]
    minor.sort_values().rename("code").to_csv(SEEDS / "us_minor_counties.csv", index=False)


if __name__ == "__main__":
    main(sys.argv[1])
