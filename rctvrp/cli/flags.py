"""Arguments that several commands take."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_origin

import typer
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from rctvrp.formats.declaration import as_flag, detail
from rctvrp.formats.instances import writing
from rctvrp.formats.options import InstanceOptions, SheetOptions
from rctvrp.formats.plans import exporting

Command = Callable[..., None]

PANELS: dict[str, type[BaseModel]] = {"Instance": InstanceOptions, "Sheet": SheetOptions}

Instance = Annotated[
    Path,
    typer.Argument(help="A sheet of stops (CSV, XLSX, GeoJSON), or a benchmark instance."),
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
Export = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help=f"Write the plan, as {', '.join(exporting.SUFFIXES)}."),
]


def with_options(
    *models: type[BaseModel], but: tuple[str, ...] = ()
) -> Callable[[Command], Command]:
    """Give the command a flag for each option of the models, as its `**` parameter.

    The values arrive as they were typed, or as None, since the models parse them.
    """
    fields = {name: field for model in models for name, field in model.model_fields.items()}
    return _extending([_flag(name, field) for name, field in fields.items() if name not in but])


def with_option(model: type[BaseModel], name: str) -> Callable[[Command], Command]:
    return _extending([_flag(name, model.model_fields[name])])


def with_flags_of(other: Command, *but: str) -> Callable[[Command], Command]:
    """Give the command another command's flags, as its `**` parameter."""
    return _extending(
        [p for p in inspect.signature(other).parameters.values() if p.name not in but]
    )


def _flag(name: str, field: FieldInfo) -> inspect.Parameter:
    metavar, off = detail(field, "metavar"), detail(field, "off")
    panel = next((panel for panel, model in PANELS.items() if name in model.model_fields), None)
    kind: Any = (
        list[str] if get_origin(field.annotation) in (list, dict) else str if metavar else bool
    )
    spelling = f"{as_flag(name)}/{off}" if off else as_flag(name)
    option = typer.Option(
        spelling, metavar=metavar or None, help=field.description, rich_help_panel=panel
    )
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _extending(more: list[inspect.Parameter]) -> Callable[[Command], Command]:
    def extend(command: Any) -> Command:
        both = {each.name: each for each in more} | dict(inspect.signature(command).parameters)
        kept = [each for each in both.values() if each.kind != each.VAR_KEYWORD]
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in kept]
        command.__signature__ = inspect.Signature(parameters)
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return extend
