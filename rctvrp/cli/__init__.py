"""The `rctvrp` command. Each subcommand parses, calls the Python API, and prints."""

import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

import rctvrp

COMMANDS = {
    "solve": "Find the cheapest plan that keeps every limit.",
    "replan": "Plan the rest of a day again, and keep what has been driven.",
    "check": "Score anybody's plan, and list every rule that it breaks.",
    "compare": "Score one plan or two, even if they break rules, for a manager or an insurer.",
    "front": "Find what each step of safety costs: the plans that trade cost against risk.",
    "choose": "Choose again from a stored front, or export any of its plans.",
    "study": "Run a grid of instances, methods, settings and seeds.",
    "report": "Turn stored runs into statistics, plots and a page.",
    "generate": "Make an instance.",
    "convert": "Write an instance in another format.",
    "submit": "Send a solve, a front or a study to a Ray cluster as a job.",
    "examples": "Copy the manual and its example files into a folder.",
}


class Commands(TyperGroup):
    """The subcommands. Only the one that is run is imported, so that `--help` is quick."""

    def __init__(self, **settings: Any) -> None:
        settings["commands"] = [TyperCommand(name, help=text) for name, text in COMMANDS.items()]
        super().__init__(**settings)

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if (name := args[0]) in COMMANDS:
            from rctvrp.cli.terminal import reporting

            module = import_module(f"{__package__}.{name}")
            if (own := getattr(module, "app", None)) is None:
                own = typer.Typer(add_completion=False)
                own.command()(reporting(getattr(module, name)))
            self.add_command(typer.main.get_command(own), name)
        return super().resolve_command(ctx, args)


app = typer.Typer(
    cls=Commands, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(rctvrp.__version__)
        raise typer.Exit


VERSION_FLAG = typer.Option("--version", help="Show the version.", callback=_show_version)


@app.callback()
def _root(version: Annotated[bool, VERSION_FLAG] = False) -> None:
    """Route cash-in-transit vehicles so that each route's risk stays under a threshold."""


def main() -> None:
    try:
        app(prog_name="rctvrp")
    finally:  # Ray prints what it has held back as the process ends
        sys.stdout = sys.stderr
