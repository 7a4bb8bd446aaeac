"""The report's page, from what a build knows."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime

import pandas as pd
import pyarrow as pa

from lifemart import __version__
from lifemart.inference.convergence import HIGH_RHAT
from lifemart.publishing.report import templates
from lifemart.publishing.report.checks import gather
from lifemart.publishing.report.names import Names
from lifemart.publishing.report.results import Results, records
from lifemart.publishing.report.verdict import judge
from lifemart.settings import Settings


@dataclass(frozen=True)
class Inputs:
    """What is known before any fit. The figures' tables have had their small counts withheld."""

    settings: Settings
    files: pd.DataFrame
    checks: pd.DataFrame
    #: The areas as the files have them, and as they are once grouped.
    codes: pd.DataFrame
    areas: pd.DataFrame
    unknown_ages: pd.DataFrame
    infants: pd.DataFrame

    def names(self) -> Names:
        """For the codes in the checks' messages."""
        named = self.codes.dropna(subset="name")
        return Names(
            areas=dict(zip(self.areas["area"], self.areas["area_name"], strict=True))
            | dict(zip(named["code"], named["name"], strict=True)),
            pools=dict(zip(self.areas["pool"], self.areas["pool_label"], strict=True)),
        )


def render(inputs: Inputs, results: Results | None) -> str:
    """The whole page."""
    names = inputs.names()
    rows = pa.Table.from_pandas(inputs.checks, nthreads=1).to_pylist()
    checks = gather(rows, names)
    failed = [check for check in checks if not check.passed]
    # As at the gate: while a file cannot be read, the other failures may only be its echoes.
    unread = [c for c in failed if c.name == "readable_files" and c.severity == "error"]
    failed = unread or failed
    unknown_ages = records(inputs.unknown_ages)[0]
    area_labels = dict(zip(inputs.areas["area"], inputs.areas["area_label"], strict=True))
    data = {
        "unknownAges": json.loads(unknown_ages["histogram"] or "[]"),
        "infants": records(inputs.infants.sort_values(["year", "sex"])),
        **(results.for_figures(inputs.areas) if results else {}),
        "traces": results.traces(area_labels, names.pools) if results else [],
    }
    return templates.page().render(
        version=__version__,
        written=datetime.now(UTC).strftime("%d %B %Y, %H:%M UTC"),
        settings=inputs.settings,
        simulated=bool(inputs.files["simulated"].any()),
        files=records(inputs.files.dropna(subset="kind")[["file", "kind", "sha256"]]),
        high_rhat=HIGH_RHAT,
        verdict=judge(
            ((check.stage, check.severity) for check in failed),
            has_tables=results is not None and not results.fits.empty,
        ),
        checks=checks,
        failed=failed,
        is_unread=bool(unread),
        pools=names.pools,
        area_labels=area_labels,
        unknown_ages=unknown_ages,
        results=results.for_tables(inputs.areas) if results else None,
        data=data,
    )
