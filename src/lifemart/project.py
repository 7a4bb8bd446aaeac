"""Where the dbt project that ships with the library is."""

from pathlib import Path

#: What makes up the dbt project: the wheel carries these, and `lifemart init` copies them.
PARTS = (
    "dbt_project.yml",
    "profiles.yml",
    "expectations",
    "macros",
    "models",
    "python_models",
    "seeds",
    "stan",
    "tests/dbt",
)


def packaged_project() -> Path:
    """The project inside the installed wheel, or the checkout that this module runs from."""
    package = Path(__file__).resolve().parent
    bundled = package / "_project"
    return bundled if bundled.is_dir() else package.parents[1]
