"""How a sheet is to be read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from rctvrp.formats.sheets.numbers import Mark
from rctvrp.model.files import Place

Pairs = Mapping[str, object] | Iterable[str]  # or a list of NAME=VALUE


@dataclass(frozen=True)
class SheetOptions:
    """The keywords of `read` that only a sheet takes. `docs/sheets.md` says what each means."""

    column: Pairs | None = None
    where: Pairs | None = None
    decimal: Mark | None = None
    skip_bad_rows: bool | None = None
    depot: str | Iterable[str] | None = None
    depot_hours: str | None = None
    amounts: Place | None = None
    deliver: float | None = None
    service: float | str | None = None
    matrix: Place | None = None
    time_matrix: Place | None = None
    exposure_matrix: Place | None = None
    speed: float | None = None
