"""From dbt's vars, on the command line and in the project file, to the settings of a build."""

from pathlib import Path
from typing import Any

import yaml

from lifemart.errors import InputError
from lifemart.methods.registry import settings_from
from lifemart.settings import NAMES, Settings, nearest


def merge_vars(given: dict[str, Any], project: Path, out: Path) -> Settings:
    """Settings from --vars, over those in the project file.

    A var that the project file declares is the user's own, unless it looks like a misspelt setting.
    """
    text = (project / "dbt_project.yml").read_text(encoding="utf-8")
    declared = yaml.safe_load(text).get("vars") or {}
    if "out" in declared:
        raise InputError(
            "dbt opens the warehouse before it reads the vars in dbt_project.yml, so out cannot "
            "be set there. Pass it in --vars."
        )
    own = {name for name in declared if name not in NAMES and not nearest(name, NAMES, 0.8)}
    values = {name: value for name, value in (declared | given).items() if name not in own}
    chosen = settings_from(values)
    data = chosen.data and str(Path(chosen.data).expanduser().resolve())
    paths = {"data": data, "out": str(out.resolve()), "project": project.resolve()}
    return chosen.model_copy(update=paths)
