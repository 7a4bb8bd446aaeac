"""Follows dbt's log, to say which stage a build is at and why it stopped."""

import json
import re
import time
from collections.abc import Callable, Iterable
from typing import Any

#: Each stage in order, with the schema or model whose start begins it.
_STAGES = {
    "Reading the files": "raw",
    "Preparing and checking the counts": "int_unavailable_counts",
    "Making the life tables": "fits",
    "Checking the results": "fit_life_tables",
    "Writing the exports and the report": "output_gate",
}
#: What dbt and DuckDB put before a message that is meant for the user.
_WRAPPING = re.compile(
    r"^\s*(Encountered an error:|(Runtime|Database) Error( in \w+ \S+ \(.*\))?|Python model failed:"
    r"|Invalid Input Error:|InputError:)\s*"
)


def follow(lines: Iterable[str], say: Callable[[str], None] | None) -> str:
    """Reads JSON events to their end. Returns the causes of any failure."""
    began, waiting, causes = time.monotonic(), list(_STAGES.items()), []
    for line in lines:
        info, data = _event(line)
        node = data.get("node_info", {})
        names = node.get("node_name"), node.get("node_relation", {}).get("schema")
        is_model = node.get("resource_type") == "model"
        if info.get("name") == "LogStartLine" and is_model and waiting:
            reached = [i for i, (_, mark) in enumerate(waiting) if mark == names[mark == "raw"]]
            if reached and say:
                say(f"{time.monotonic() - began:4.0f} s  {waiting[reached[0]][0]}")
            del waiting[: reached[0] + 1 if reached else 0]
        elif info.get("name") in ("RunResultError", "MainEncounteredError"):
            causes.append(_unwrapped(info["msg"]))
        elif info.get("name") == "RunResultFailure" and data.get("resource_type") == "test":
            causes.append(f"The dbt test {data.get('node_name')} failed.")
    return "\n".join(dict.fromkeys(causes))


def _event(line: str) -> tuple[dict[str, Any], dict[str, Any]]:
    try:
        event = json.loads(line)
        return event["info"], event.get("data", {})
    except (ValueError, TypeError, KeyError):
        return {}, {}


def _unwrapped(message: str) -> str:
    message = re.sub(r"\x1b\[\d+m", "", message)
    while (shorter := _WRAPPING.sub("", message)) != message:
        message = shorter
    return "\n".join(line.strip() for line in message.strip().splitlines())
