"""Arguments that several commands take."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, cast

import typer

from rctvrp.formats import writing
from rctvrp.model.preferences import Preferences
from rctvrp.model.problem import Objective
from rctvrp.runner import cluster

WAIT_SECONDS = cluster.WAIT_SECONDS

Command = Callable[..., None]


def _instance_option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Instance", **settings)


Instance = Annotated[
    Path,
    typer.Argument(help="An instance in the papers' own format, VRPLIB, Solomon's or Cordeau's."),
]
Address = Annotated[
    str | None, typer.Option(metavar="HOST:PORT", help="The head of an existing Ray cluster.")
]
Wait = Annotated[
    float, typer.Option(metavar="S", min=0, help="How long to wait if the cluster has no free CPU.")
]
Output = Annotated[
    Path,
    typer.Argument(
        help=f"The file to write. Its suffix gives the format: {' '.join(writing.SUFFIXES)}"
    ),
]
Format = Annotated[writing.Format | None, typer.Option(help="The format, whatever the suffix.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")]
Weights = Annotated[
    str | None, typer.Option(metavar="COST,RISK", help="How much each matters; at first 0.5,0.5.")
]
Scaled = Annotated[
    bool | None,
    typer.Option("--scaled/--unscaled", help="Unscaled compares raw units, as the paper does."),
]


def parse_weights(text: str | None) -> tuple[float, float] | None:
    return None if text is None else Preferences(cast(Any, text.split(","))).weights


def reading(
    risk_threshold: Annotated[
        float | None, _instance_option(metavar="T", help="The most risk that a route may run.")
    ] = None,
    risk_level: Annotated[
        float | None,
        _instance_option(
            metavar="X", help="Set the threshold to X × the largest risk of serving one stop alone."
        ),
    ] = None,
    distances: Annotated[
        Literal["declared", "exact"],
        _instance_option(help="Round distances as the file declares, or not at all."),
    ] = "declared",
    cash: Annotated[
        float | None,
        _instance_option(metavar="AMOUNT", help="Each stop's cash, for a file without demands."),
    ] = None,
    waiting: Annotated[
        bool | None,
        _instance_option("--waiting/--no-waiting", help="Whether a vehicle may wait for a window."),
    ] = None,
    objective: Annotated[
        Objective | None, _instance_option(help="What to minimise; by default as the file says.")
    ] = None,
    vehicles: Annotated[
        int | None, _instance_option(metavar="K", min=1, help="The most vehicles, a route each.")
    ] = None,
    chain: Annotated[
        bool | None,
        _instance_option(
            "--chain/--no-chain", help="Each route starts where the last ended, or returns home."
        ),
    ] = None,
    chain_start: Annotated[
        str | None, _instance_option(metavar="ID", help="A chain from this depot, not the first.")
    ] = None,
) -> None:
    """The keywords of `rctvrp.read`, as flags."""


def with_flags_of(model: Command, *but: str) -> Callable[[Command], Command]:
    """The command also takes the model's flags, as its `**` parameter."""

    def extend(command: Any) -> Command:
        both = {**inspect.signature(model).parameters, **inspect.signature(command).parameters}
        kept = [p for p in both.values() if p.name not in but and p.kind != p.VAR_KEYWORD]
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in kept]
        command.__signature__ = inspect.Signature(parameters)
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return extend
