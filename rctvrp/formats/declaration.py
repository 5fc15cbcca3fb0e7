"""Options are declared once, as fields of a model. The API, flags, studies and jobs use those."""

import inspect
import json
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic.fields import FieldInfo

from rctvrp.formats.cells import CellError, as_text
from rctvrp.formats.cells.clock import parse_duration
from rctvrp.formats.cells.numbers import parse_number
from rctvrp.model.errors import InputError

Model = TypeVar("Model", bound=BaseModel)
Function = TypeVar("Function", bound=Callable[..., Any])


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    def given(self) -> dict[str, Any]:
        """Give the options that are not at their defaults."""
        return self.model_dump(exclude_defaults=True)


def option(metavar: str, text: str, default: Any = None, off: str = "", **limits: Any) -> Any:
    """Declare an option, with the name of its value and its help. `off` is its negative flag."""
    extra: Any = {"metavar": metavar, "off": off}
    return Field(default, description=text, json_schema_extra=extra, **limits)


def detail(field: FieldInfo, name: str) -> str:
    """Give the `metavar` or the `off` of an option."""
    extra = field.json_schema_extra
    return str(extra[name]) if isinstance(extra, dict) else ""


def files_among(model: type[BaseModel]) -> tuple[str, ...]:
    """Give the options that name an input file. A config resolves these, and a job uploads them."""
    fields = model.model_fields.items()
    return tuple(name for name, field in fields if detail(field, "metavar") in ("FILE", "PLAN"))


def as_flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def as_words(options: Options, *but: str) -> list[str]:
    """Spell the options that were given as flags. A list or a mapping is its flag repeated."""
    words = []
    for name, value in options.given().items():
        if name in but:
            continue
        if isinstance(value, bool):
            field = type(options).model_fields[name]
            words.append(as_flag(name) if value else detail(field, "off"))
            continue
        if isinstance(value, dict):
            value = [f"{key}={item}" for key, item in value.items()]
        elif isinstance(value, tuple):
            value = ",".join(map(as_text, value))
        items = value if isinstance(value, list) else [value]
        words += [f"{as_flag(name)}={as_text(item)}" for item in items]
    return words


def native(value: Any) -> Any:
    """Convert NumPy's numbers, such as a loop over seeds may give, to Python's."""
    return value.tolist() if hasattr(value, "tolist") else value


def _number(value: Any) -> Any:
    """Parse a number, which may have commas between its thousands, as it is printed."""
    if not isinstance(value, str):
        return native(value)
    if re.fullmatch(r"[1-9]\d{0,2}\.\d\d0", value.strip()):
        whole, small = value.replace(".", ""), float(value)
        raise CellError(f"is {value}, whose point may be for thousands: write {whole} or {small:g}")
    is_infinite = value.lower() in ("inf", "infinity")
    return float(value) if is_infinite else parse_number(value.replace("_", ""), ".")


def _count(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"\d{1,30}", value):
        return int(value)
    number = _number(value)
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _duration(value: Any) -> Any:
    try:
        parse_duration(str(value := native(value)), ".")
    except CellError as fault:
        raise CellError(f"{fault}: write minutes, 8h or 7:30") from None
    return value


def _text(value: Any) -> Any:
    """Convert a value to text, so that an id may be a number, a day a date, and a file a path."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if isinstance(value, Mapping | list | tuple | bool) else str(value)


def _texts(value: Any) -> list[Any]:
    is_one = isinstance(value := native(value), str) or not isinstance(value, Iterable)
    return list(map(_text, [value] if is_one else value))


def _pairs(value: Any) -> dict[str, str]:
    """Parse pairs, which come as a mapping or, as in flags, as NAME=VALUE."""
    if isinstance(value, Mapping):
        return {str(key): ",".join(_texts(item)) for key, item in value.items()}
    pairs: dict[str, str] = {}
    for pair in _texts(value):
        key, sign, item = map(str.strip, str(pair).partition("="))
        if not (key and sign) or key in pairs:
            cause = f"{key} is given twice" if key in pairs else "expected NAME=VALUE"
            raise CellError(f"{pair}: {cause}")
        pairs[key] = item
    return pairs


Number = Annotated[float, BeforeValidator(_number)]
Count = Annotated[int, BeforeValidator(_count)]
Duration = Annotated[float | str, BeforeValidator(_duration)]
Text = Annotated[str, BeforeValidator(_text)]
Texts = Annotated[list[str], BeforeValidator(_texts)]
Pairs = Annotated[dict[str, str], BeforeValidator(_pairs)]


def parse_arguments(model: type[Model], arguments: Mapping[str, Any]) -> Model:
    """Parse the keywords of a call, or the flags of a command. None is an option not given."""
    return validate(model, {k: native(v) for k, v in arguments.items() if v is not None}, "")


def taken(arguments: dict[str, Any], model: type[BaseModel]) -> dict[str, Any]:
    """Remove the model's options from the arguments, and give them."""
    return {name: arguments.pop(name) for name in model.model_fields if name in arguments}


def parse_as_json(model: type[Model], values: object) -> Model:
    """Validate values as JSON, so that a list may stand for a tuple and text for an enum."""
    return model.model_validate_json(json.dumps(values, default=str))


def validate(model: type[Model], values: object, where: str, as_json: bool = False) -> Model:
    """Validate the values, and raise one error that names every fault.

    A fault is named by `where` in a config and its key or, if `where` is empty, by its flag.
    """
    try:
        return parse_as_json(model, values) if as_json else model.model_validate(values)
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            key = ".".join(part for part in fault["loc"] if isinstance(part, str)) or "table"
            name = key if where else as_flag(key)
            if fault["type"] == "extra_forbidden":
                known = ", ".join(model.model_fields) or "none"
                faults.append(f"unknown setting {key!r} (known: {known})")
            elif fault["type"] == "missing":
                faults.append(f"{name} is missing")
            elif fault["type"] == "value_error":
                cause = fault["ctx"]["error"]
                faults.append(f"{name} {cause}" if isinstance(cause, CellError) else str(cause))
            elif fault["type"] == "too_short":  # if it has items, they are at fault
                faults += [] if fault["input"] else [f"{name} is empty"]
            else:
                cause = fault["msg"].removeprefix("Input ")
                faults.append(f"{name} {cause}, not {fault['input']!r}")
        raise InputError(where + "; ".join(faults)) from None


def with_keywords(*models: type[BaseModel]) -> Callable[[Function], Function]:
    """Show the models' options in a function's signature, in place of its `**` parameter."""

    def extend(function: Any) -> Any:
        signature = inspect.signature(function)
        own = {n: p for n, p in signature.parameters.items() if p.kind != p.VAR_KEYWORD}
        fields = {name: field for model in models for name, field in model.model_fields.items()}
        keywords = (
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=field.default)
            for name, field in fields.items()
            if name not in own
        )
        function.__signature__ = signature.replace(parameters=[*own.values(), *keywords])
        return function

    return extend


def each_file(value: Any, change: Callable[[str], Any]) -> Any:
    """Change the file, or each of the files, that an option names. A content in its place stays."""
    if isinstance(value, list):
        return list(map(change, value))
    return change(str(value)) if isinstance(value, str | os.PathLike) else value
