"""Arguments that several commands take."""

from collections.abc import Callable
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from typer import Argument, Option

from rctvrp.formats.declaration import as_flag, detail
from rctvrp.formats.instances import writing
from rctvrp.formats.options import InstanceOptions, PageOptions, SheetOptions
from rctvrp.formats.plans import exporting

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

PANELS: dict[str, type[BaseModel]] = {
    "Instance": InstanceOptions,
    "Sheet": SheetOptions,
    "Pages": PageOptions,
}

WRITTEN_SUFFIXES = " ".join(writing.SUFFIXES)

Instance = Annotated[
    Path, Argument(help="A sheet of stops (CSV, XLSX, GeoJSON), or a benchmark instance.")
]
Output = Annotated[
    Path, Argument(help=f"The file to write. Its suffix gives the format: {WRITTEN_SUFFIXES}")
]
Format = Annotated[writing.Format | None, Option(help="The format, whatever the suffix.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace files that exist.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]
Export = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        help=f"Write the plan as {', '.join(exporting.SUFFIXES)}, or crews' pages to a folder.",
    ),
]
FlagsOnly = Annotated[
    bool, Option("--flags-only", help="Use none of the rules that a plan.json records.")
]


def with_options(*models: type[BaseModel], but: tuple[str, ...] = ()) -> Decorator:
    """Give the command a flag for each option of the models, as its `**` parameter.

    The values arrive as they were typed, or as None, since the models parse them.
    """
    fields = {name: field for model in models for name, field in model.model_fields.items()}
    return _adding([_flag(name, field) for name, field in fields.items() if name not in but])


def with_flags_of(other: Command, *but: str) -> Decorator:
    """Give the command another command's flags, as its `**` parameter."""
    return _adding([p for p in signature(other).parameters.values() if p.name not in but])


def _flag(name: str, field: FieldInfo) -> Parameter:
    """Give the parameter from which Typer makes the option's flag."""
    metavar, off = detail(field, "metavar"), detail(field, "off")
    panel = next((panel for panel, model in PANELS.items() if name in model.model_fields), None)
    is_repeatable = get_origin(field.annotation) in (list, dict)
    kind: Any = list[str] if is_repeatable else str if metavar else bool
    spelling = f"{as_flag(name)}/{off}" if off else as_flag(name)
    flag = Option(spelling, metavar=metavar or None, help=field.description, rich_help_panel=panel)
    annotation = Annotated[kind | None, flag]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _adding(more: list[Parameter]) -> Decorator:
    """Give a decorator that puts these parameters in place of a command's `**` parameter."""

    def extend(command: Any) -> Command:
        both = {each.name: each for each in more} | dict(signature(command).parameters)
        kept = [each for each in both.values() if each.kind != each.VAR_KEYWORD]
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in kept]
        command.__signature__ = Signature(parameters)
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return extend
