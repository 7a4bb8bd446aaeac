"""Judging the figures that SQL computed, against a suite of Great Expectations."""

import os
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import yaml

from lifemart.errors import InputError
from lifemart.settings import Settings

_SEVERITIES = {"critical": "error", "warning": "warning", "info": "info"}
_SCHEMA = pa.schema(
    dict.fromkeys(["check_name", "scope", "stage", "severity", "detail"], pa.string())
    | {"passed": pa.bool_(), "observed": pa.float64(), "threshold": pa.float64()}
)


def run_suite(stage: str, figures: pd.DataFrame, settings: Settings) -> pa.Table:
    """One result per check and scope, from figures of check_name, scope, observed and detail.

    The suite sees a frame with a column for each check and a row for each scope. A check with no
    figure found nothing, and is judged on a zero.
    """
    path = settings.project / "expectations" / f"{stage}.yml"
    try:
        rows = _judge(path, figures)
    except InputError as error:
        detail = f"expectations/{path.name}: {error}"
        fault = {"check_name": "valid_suite", "scope": "all", "severity": "error", "passed": False}
        rows = [fault | {"detail": detail}]
    return pa.Table.from_pylist([row | {"stage": stage} for row in rows], schema=_SCHEMA)


def _judge(path: Path, figures: pd.DataFrame) -> list[dict[str, Any]]:
    # Imported here because it takes seconds, and after its usage reports are turned off.
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import (
        DataContextConfig,
        InMemoryStoreBackendDefaults,
        ProgressBarsConfig,
    )

    offline = DataContextConfig(
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
    )
    context = gx.get_context(project_config=offline, mode="ephemeral")
    try:
        suite = gx.ExpectationSuite(**yaml.safe_load(path.read_text(encoding="utf-8")))
        checks = [expectation.dict()["column"] for expectation in suite.expectations]
    except Exception as error:  # YAML, pydantic and GX each have their own
        raise InputError(f"it cannot be read: {error}") from None
    if unjudged := sorted(set(figures["check_name"]) - set(checks)):
        raise InputError(
            f"it has no expectation for {', '.join(unjudged)}. To relax a check, keep it and "
            "change its severity or its max_value."
        )

    clean = [name for name in dict.fromkeys(checks) if name not in set(figures["check_name"])]
    zeros = pd.DataFrame({"check_name": clean, "scope": "all", "observed": 0.0, "detail": None})
    figures = pd.concat([figures, zeros]).set_index(["check_name", "scope"])
    frame = figures["observed"].unstack("check_name")
    asset = context.data_sources.add_pandas("warehouse").add_dataframe_asset("figures")
    definition = asset.add_batch_definition_whole_dataframe("all")
    batch = definition.get_batch({"dataframe": frame.reset_index(drop=True)})

    rows = []
    for result in batch.validate(suite, result_format="COMPLETE").results:
        config = result.expectation_config
        assert config is not None
        name = config.kwargs["column"]
        if not result.success and not result.result:
            raise InputError(f"the expectation for {name} cannot run. Its bounds must be numbers.")
        found = figures.xs(name, level="check_name")
        # An expectation on the column as a whole names no rows, and fails for all of them.
        positions = result.result.get("unexpected_index_list") or slice(None)
        failed = [] if result.success else list(frame.index[positions])
        for scope, observed, detail in found[["observed", "detail"]].itertuples():
            parts = [detail, config.meta.get("fix")] if scope in failed else [detail]
            rows.append(
                {
                    "check_name": name,
                    "scope": scope,
                    "severity": _SEVERITIES[config.severity.value],
                    "passed": scope not in failed,
                    "observed": observed,
                    "threshold": config.kwargs.get("max_value", config.kwargs.get("min_value")),
                    "detail": "\n".join(p for p in parts if isinstance(p, str)) or None,
                }
            )
    return rows
