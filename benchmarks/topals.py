"""Both engines of topals on a data folder, with their agreement with published quantiles of e0."""

import argparse
import tempfile
from pathlib import Path

import duckdb
import pandas as pd
from measure import run_models


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "published", type=Path, help="area, sex, and e0_median or pct10, pct50, pct90"
    )
    parser.add_argument("--pool-years", type=int, default=1)
    parser.add_argument("--engines", nargs="+", default=["native", "stan"])
    args = parser.parse_args()
    published = pd.read_csv(args.published, dtype={"area": str}).rename(
        columns={"e0_median": "pct50"}
    )
    for engine in args.engines:
        with tempfile.TemporaryDirectory() as out:
            settings = {"methods": "topals", "engine": engine, "pool_years": args.pool_years}
            settings |= {"kannisto_ages": [70, 89], "tie_sexes": True}
            run = run_models("+publish", args.data.resolve(), Path(out), **settings)
            with duckdb.connect(Path(out, "warehouse.duckdb"), read_only=True) as db:
                print(db.sql("select * exclude (saved_fit) from marts.fit_diagnostics").df().T)
                print(
                    db.sql(
                        "select name, max(rhat) from marts.parameters where rhat > 0 group by all"
                    )
                )
                print(
                    db.sql(
                        "select check_name, detail from marts.quality_checks where not passed"
                    ).fetchall()
                )
                ours = db.sql("from marts.life_expectancy").df()
        both = ours.merge(published.assign(sex=published["sex"].str[0]), on=["area", "sex"])
        print(f"{engine}: the fit took {run.seconds['fits']:.0f} s, in {run.peak:.0f} MB")
        print(f"{len(both)} medians are within {both.eval('abs(e0 - pct50)').max():.3f} years")
        if "pct10" in both:
            widths = both.eval("(e0_p90 - e0_p10) / (pct90 - pct10)")
            print(f"80% widths are {widths.min():.2f} to {widths.max():.2f} of the published")


if __name__ == "__main__":
    main()
