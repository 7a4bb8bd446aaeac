"""How often clean simulated areas are doubted, and faults found, by the rule of human mortality."""

import argparse
import time

import numpy as np
import pandas as pd

from lifemart.demography.plausibility import OPEN_END, findings
from lifemart.simulation.states import State, state_cells

SIZES = (500, 1_000, 2_000, 5_000, 20_000, 100_000, 1_000_000)
#: Factors on the simulated rates, which are like those of the United States.
LEVELS = (0.6, 1, 2)


def simulated(
    rng: np.random.Generator, size: int, level: float, areas: int, years: int
) -> pd.DataFrame:
    state = State("ZZ", [f"area {i}" for i in range(areas)], np.full(areas, size))
    cells = state_cells(rng, state, range(2020 - years, 2020))
    cells = cells.rename(columns=str.lower).rename(columns={"popcode": "place"})
    deaths = rng.poisson(level * cells["mx"] * cells["population"])
    width = pd.to_numeric(cells["ageinterval"], errors="coerce")
    return cells.assign(
        whole="all",
        year_last=cells["year"],
        age_end=(cells["age"] + width).fillna(OPEN_END).astype(int),
        deaths_lower=deaths,
        deaths_upper=deaths,
    )


def named(found: pd.DataFrame) -> int:
    """The number of areas that the findings name."""
    return found["message"].str.extract(r"^Area (\d+)")[0].nunique()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--areas", type=int, default=200, help="of each size and level")
    parser.add_argument("--years", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng, rows, seconds = np.random.default_rng(args.seed), [], 0.0
    for size in SIZES:
        row = {"people": size}
        for level in LEVELS:
            cells = simulated(rng, size, level, args.areas, args.years)
            seconds -= time.process_time()
            row[f"doubted, rates x {level}"] = named(findings(cells))
            seconds += time.process_time()
        last = simulated(rng, size, 1, args.areas, 1)
        for fault, faulty in {
            "people x 10": last.assign(population=10 * last["population"]),
            "85+ lost": last.assign(deaths_upper=last["deaths_upper"].where(last["age"] < 85, 0)),
        }.items():
            found = findings(faulty)
            row[f"{fault}: refused"] = named(found[found["is_error"]])
            row[f"{fault}: named"] = named(found)
        rows.append(row)
    print(f"Areas, of {args.areas}. Clean ones have {args.years} years, and faulty ones have one.")
    print(pd.DataFrame(rows).to_string(index=False))
    count = args.areas * len(SIZES) * len(LEVELS)
    print(f"The {count} clean areas took {seconds:.1f} s of processor time.")


if __name__ == "__main__":
    main()
