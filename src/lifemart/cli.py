"""The `lifemart` command."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from lifemart import __version__, project
from lifemart.errors import InputError

app = typer.Typer(
    help="Life tables with honest intervals, from death and population counts.",
    no_args_is_help=True,
    add_completion=False,
    # A traceback must not print local variables: they may hold confidential counts.
    pretty_exceptions_enable=False,
)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        typer.echo(error, err=True)
        raise typer.Exit(2) from None
    except OSError as error:
        typer.echo(f"{error.filename}: {error.strerror}.", err=True)
        raise typer.Exit(2) from None


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"lifemart {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Options for every command."""


@app.command()
def build(
    data: Annotated[Path | None, typer.Option(help="The data folder. Default: the demo.")] = None,
    out: Annotated[Path | None, typer.Option(help="The output folder. Default: build.")] = None,
    variables: Annotated[
        str, typer.Option("--vars", metavar="YAML", help="Settings, such as '{components: 4}'.")
    ] = "{}",
    project_folder: Annotated[
        Path | None, typer.Option("--project", help="A project made by `lifemart init`.")
    ] = None,
) -> None:
    """Build the warehouse, the exports and the report from a data folder."""
    from lifemart.build import run_build

    with _plain_errors():
        raise typer.Exit(run_build(data, out, variables, project_folder))


@app.command()
def init(folder: Annotated[Path, typer.Argument(help="A new or empty folder.")]) -> None:
    """Copy the dbt project, to edit its checks or add models."""
    with _plain_errors():
        project.copy_project(folder)
    typer.echo(f"Copied the project. Run `dbt build` in {folder}, or pass it as --project.")


@app.command()
def simulate(
    folder: Annotated[Path, typer.Argument(help="A new folder, or an earlier simulation.")],
    states: Annotated[int, typer.Option(min=1, max=20, help="How many states.")] = 1,
    areas: Annotated[int, typer.Option(min=1, max=499, help="Counties in each state.")] = 10,
    years: Annotated[int, typer.Option(min=1, max=60, help="How many years.")] = 10,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same files.")] = 1,
    records: Annotated[
        bool, typer.Option("--records", help="Write NCHS records from 1981, in place of tables.")
    ] = False,
) -> None:
    """Write a data folder of simulated counts, with their true rates."""
    from lifemart.simulation.folder import write_folder

    with _plain_errors():
        write_folder(folder, states=states, areas=areas, years=years, seed=seed, records=records)
    typer.echo(f"Wrote simulated data to {folder}.")
