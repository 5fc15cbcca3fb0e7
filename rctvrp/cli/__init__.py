"""The `rctvrp` command. Each subcommand parses, calls the Python API, and prints."""

import sys
from typing import Annotated

import typer

import rctvrp
from rctvrp.cli import check, choose, convert, front, generate, report, solve, study, submit
from rctvrp.cli.terminal import reporting

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(reporting(solve.solve))
app.command()(reporting(check.check))
app.command()(reporting(front.front))
app.command()(reporting(choose.choose))
app.command()(reporting(study.study))
app.command()(reporting(report.report))
app.add_typer(submit.app, name="submit")
app.command()(reporting(generate.generate))
app.command()(reporting(convert.convert))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(rctvrp.__version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    """Route cash-in-transit vehicles so that each route's risk stays under a threshold."""


def main() -> None:
    try:
        app(prog_name="rctvrp")
    finally:  # Ray prints what it has held back as the process ends
        sys.stdout = sys.stderr
