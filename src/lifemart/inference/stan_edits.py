"""Finds edits to the Stan programs, which the native engines do not read.

In a clone the project's files are the only copy, so they are compared with recorded digests.
scripts/make_stan_digests.py renews those.
"""

import hashlib
import json
import re
from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa

DIGESTS = Path(__file__).with_name("stan_digests.json")

_WITH_SUBGROUPS = {"persistent": "subgroups", "spatial": "subgroups"}
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_INCLUDE = re.compile(r"""#include\s*["'<]?([^\s"'>]+)""")
_SCHEMA = pa.schema({"method": pa.string(), "file": pa.string()})


def ignored_edits(methods: Iterable[str], project: Path, has_subgroups: bool) -> pa.Table:
    """Each edited file of each of these methods, which are to be fitted without Stan."""
    recorded = json.loads(DIGESTS.read_text(encoding="utf-8"))
    programs = _WITH_SUBGROUPS if has_subgroups else {}
    rows = [
        {"method": method, "file": f"stan/{name}"}
        for method in sorted(set(methods))
        for name, digest in digests(project, [programs.get(method, method)]).items()
        if digest != recorded.get(name)
    ]
    return pa.Table.from_pylist(rows, schema=_SCHEMA)


def digests(project: Path, methods: Iterable[str] | None = None) -> dict[str, str]:
    """Of the methods' programs and all that they include. Comments and spacing do not count."""
    found: dict[str, str] = {}
    every = (path.stem for path in (project / "stan").glob("*.stan"))
    names = [f"{method}.stan" for method in (every if methods is None else methods)]
    while names:
        path = project / "stan" / (name := names.pop())
        if name not in found and path.is_file():
            code = _COMMENT.sub(" ", path.read_text("utf-8-sig", errors="replace"))
            found[name] = hashlib.sha256("".join(code.split()).encode()).hexdigest()[:16]
            names += _INCLUDE.findall(code)
    return dict(sorted(found.items()))
