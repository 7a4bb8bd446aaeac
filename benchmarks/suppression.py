"""How far e0 moves when one state's counts of 1-9 are hidden, in both county models."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from county_sampler import read_components, read_state

from lifemart.county.fit import fit_pool
from lifemart.project import packaged_project
from lifemart.running.job import Job
from lifemart.settings import Settings


def main(folder: str) -> None:
    whole = read_state(Path(folder), 1982, 2018)
    components = read_components(packaged_project() / "seeds/us_state_components.csv", 3)
    small = (whole.deaths >= 1) & (whole.deaths <= 9)
    hidden = replace(whole, deaths=np.where(small, 1.0, whole.deaths), hidden=8.0 * small)
    print(f"{small.mean():.0%} of the cells are hidden.")
    for method in ("usmdb", "persistent"):
        jobs = (
            Job(method, "", fit_pool, (method, cells, components), 0) for cells in (whole, hidden)
        )
        fits = [job.run(Settings(), lambda _: None) for job in jobs]
        full, partial = (fit.life_tables.query("age == 0 and sex != 'b'") for fit in fits)
        widths = [(rows["ex_upper"] - rows["ex_lower"]).mean() for rows in (full, partial)]
        print(
            f"{method}: e0 moves by "
            f"{np.sqrt(np.mean((full['ex'] - partial['ex']) ** 2)):.3f} years RMS"
        )
        print(
            f"  its intervals are {widths[0]:.3f} years wide on average, and then {widths[1]:.3f}"
        )
        for fit in fits:
            print(
                " ",
                {
                    name: fit.diagnostics[name]
                    for name in ("seconds", "draws", "min_ess", "max_rhat")
                },
            )


if __name__ == "__main__":
    main(sys.argv[1])
