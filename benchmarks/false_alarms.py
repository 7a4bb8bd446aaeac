"""How often each check of both gates fires on simulated states, which have no faults."""

import argparse
import sys
from pathlib import Path

import duckdb
import numpy as np
import yaml

from lifemart.simulation.folder import write_folder
from lifemart.simulation.states import nation
from lifemart.warehouse.build import run_build

CONVERGENCE_OR_JUMP = (
    *("convergence", "unexplained_rhats", "effective_sample_size", "divergences"),
    *("treedepth_hits", "energy", "unexplained_jumps", "death_jumps", "population_jumps"),
)

# A scope is "all", a state, or a method and a state.
FIRED = """
    create temporary view fired as
    with states as (select distinct pool from marts.fit_diagnostics)

    select stage, severity, check_name, pool
    from marts.quality_checks
    inner join states on split_part(scope, ' ', -1) = pool or split_part(scope, ' ', -1) not in (
        from states
    )
    where not passed
    union
    select 'fit', 'warning', 'status ' || status, pool from marts.fit_diagnostics
    where status != 'ok'
"""


def show_rates(warehouse: Path) -> None:
    with duckdb.connect(warehouse, read_only=True) as db:
        db.execute(FIRED)
        fired = db.sql("from fired").df()
        fits = db.sql("from marts.fit_diagnostics").df()
        areas = db.sql("select distinct area from marts.life_expectancy").df()
    states = fits["pool"].nunique()
    print(f"\n{states} states, {len(areas)} areas. States in which each check fired, if any did:")
    print(fired.groupby(["severity", "stage", "check_name"])["pool"].nunique().to_string())
    print(f"Fits with an R-hat above 1.01: {(fits['max_rhat'] > 1.01).sum()}")
    warned = fired[fired["severity"] != "info"]
    is_counted = warned["check_name"].isin(CONVERGENCE_OR_JUMP) | (warned["stage"] == "fit")
    for name, rows in {"A convergence or jump": warned[is_counted], "Any": warned}.items():
        count = rows["pool"].nunique()
        print(f"{name} warning: {count} of {states} states ({count / states:.0%}).")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the data and the build; fits are reused")
    parser.add_argument("--states", type=int, default=51, help="those with the fewest counties")
    parser.add_argument("--years", type=int, default=38)
    parser.add_argument("--seed", type=int, default=1, help="of the simulation")
    parser.add_argument("--vars", default="{}", help="settings, as for lifemart build")
    args = parser.parse_args()
    write_folder(args.folder / "data", years=args.years, seed=args.seed, national=1)
    states = [state.codes[0][:2] for state in nation(np.random.default_rng(), 1)[: args.states]]
    settings = {"states": states} | yaml.safe_load(args.vars)
    code, out = run_build(args.folder / "data", args.folder / "build", settings, None)
    if code:
        sys.exit("The build failed.")
    show_rates(out / "warehouse.duckdb")


if __name__ == "__main__":
    main()
