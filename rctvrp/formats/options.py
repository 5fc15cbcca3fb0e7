"""The options for reading an instance or a sheet. See `docs/sheets.md` and `docs/day.md`."""

import codecs
import json
import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from rctvrp.formats.cells import CellError, folded, plain, units
from rctvrp.formats.cells.clock import parse_duration
from rctvrp.formats.cells.numbers import DecimalMark
from rctvrp.formats.cells.raw_sheet import Source
from rctvrp.formats.declaration import (
    Count,
    Duration,
    Number,
    Options,
    Pairs,
    Text,
    Texts,
    files_among,
    option,
)
from rctvrp.model.features import Objective

ACCEPTABLE = ("far-stops", "snapped", "estimates", "order", "speed", "rates")
STOP_TYPES = ("collection", "delivery", "depot", "skip")
UNITS = {
    "cash": units.SCALES,
    "hours": {word: unit for word, unit in units.TIMES.items() if unit != "mmss"},
    "service": units.TIMES,
    "matrix": units.LENGTHS,
    "time_matrix": units.TIMES,
}


class InstanceOptions(Options):
    """The options that apply to any file."""

    risk_threshold: Number | None = option("T", "The most risk that a route may run.", ge=0)
    risk_level: Number | None = option(
        "X", "Set the threshold to X × the largest risk of serving one stop alone.", gt=0
    )
    distances: Literal["declared", "exact"] = option(
        "declared|exact", "Round distances as the file declares, or not at all.", "declared"
    )
    cash: Number | None = option("AMOUNT", "The cash of each stop that has none given.", ge=0)
    waiting: bool | None = option("", "Let a vehicle wait for a window.", off="--no-waiting")
    objective: Objective | None = option(
        "distance|vehicles|cost|arrival-times",
        "What to minimise. The default depends on the input.",
    )
    vehicles: Count | None = option("K", "The most vehicles.", ge=1)
    chain: bool | None = option("", "Start each route where the last ended.", off="--no-chain")
    chain_start: Text | None = option("ID", "Start a chain at this depot, not at the first.")
    front: bool = option("", "Read it as rctvrp front does, without the file's threshold.", False)
    capacity: Number | None = option("AMOUNT", "The most cash on board at any time.", ge=0)
    max_duration: Duration | None = option("TIME", "A vehicle's whole day: 8h, 7:30 or 450.")
    turnaround: Duration | None = option("TIME", "Minutes at the depot between two trips.")
    max_trips: Count | None = option("N", "The most trips of one vehicle.", ge=1)
    fixed_cost: Number | None = option("X", "The cost of each vehicle that is used.", ge=0)
    cost_per_km: Number | None = option("X", "The cost of each unit of distance.", ge=0)
    cost_per_hour: Number | None = option("X", "The cost of each hour of a vehicle's day.", ge=0)
    max_wait: Duration | None = option("TIME", "Let a vehicle wait at a stop, for at most so long.")
    standing_exposure: Number | None = option(
        "X", "Each minute of waiting or service adds X × the cash on board to the risk.", ge=0
    )
    finish_by_closing: bool = option("", "Service must also end within the hours.", False)
    time_margin: Duration | None = option("TIME", "Start service at least so long before closing.")
    cash_margin: Number | None = option("P", "Keep the limits for amounts P percent higher.", ge=0)
    partial: bool = option("", "If not all stops fit, serve as many as possible.", False)
    history: Texts = option(
        "PLAN", "An earlier plan, from which this one must differ. Repeat it.", []
    )
    spread: Duration | None = option("TIME", "Keep each stop so far from its times in the history.")
    max_overlap: Number | None = option(
        "SHARE",
        "The largest share of edges between stops that an earlier plan may have too.",
        ge=0,
        le=1,
    )
    past: dict[str, Any] | Text | None = option("PLAN", "Keep what this plan of replan has locked.")
    skip_impossible: bool = option("", "Leave out, and list, stops that no route serves.", False)
    encoding: Text | None = option("NAME", "Of text that is not Unicode; by default cp1252.")
    sheet: Texts = option("NAME", "The worksheet to read. For another file: matrix=NAME.", [])
    hidden_rows: Literal["include", "skip"] | None = option(
        "include|skip", "Whether the hidden rows of a workbook count."
    )

    def minutes(self, name: str) -> float | None:
        """Give the option of this name, which is a duration, in minutes."""
        return None if (value := getattr(self, name)) is None else parse_duration(str(value), ".")

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            "".encode(name)
            return codecs.lookup(name).name
        except (LookupError, ValueError):
            raise CellError(f"{name} is not an encoding such as cp1250 or latin-1") from None

    @model_validator(mode="after")
    def _without_contradictions(self) -> Self:
        if self.risk_threshold is not None and self.risk_level is not None:
            raise ValueError("give a risk threshold or a risk level, not both")
        if self.chain is False and self.chain_start is not None:
            raise ValueError("--chain-start and --no-chain contradict each other")
        if self.waiting is False and self.minutes("max_wait"):
            raise ValueError("--max-wait and --no-waiting contradict each other")
        return self


class SheetOptions(Options):
    """The options that only a sheet of stops takes."""

    fleet: Text | None = option("FILE", "A sheet with a row for each type of vehicle.")
    optional: bool = option("", "A stop may be left out, at the cost in its column penalty.", False)
    matrix: Text | None = option("FILE", "Road distances by id, or a routing service's reply.")
    time_matrix: Text | None = option("FILE", "Travel times, in minutes.")
    exposure_matrix: Text | None = option("FILE", "What replaces distance in the risk.")
    speed: Number | None = option(
        "V", "Distance an hour; for lat and lon, 30 km.", gt=0, lt=math.inf
    )
    depot: Texts = option("ID|LAT,LON", "A depot. Repeat it for several.", [])
    depot_hours: Text | None = option("HH:MM-HH:MM", "When the depots are open.")
    amounts: Text | None = option("FILE", "Today's amounts, joined by id.")
    only_listed: bool = option("", "Visit only the stops that --amounts lists.", False)
    deliver: Number | None = option("AMOUNT", "The delivery of each stop that has none.", ge=0)
    service: Duration | None = option("TIME", "Minutes at each stop that has none given.")
    column: Pairs = option("FIELD=HEADING", "Take a column for a field, as in cash=Amount.", {})
    ignore: Texts = option("HEADING[,…]", "Columns that are not to be read.", [])
    where: Pairs = option("HEADING=A,B", "Only the rows with A or B.", {})
    date: Text | None = option("DAY", "The day to print on the pages, and whose rows to read.")
    carry: Texts = option("HEADING[,…]", "Columns to copy onto the crews' pages and sheets.", [])
    type: Pairs = option("WORD=MEANING", f"What a type means: {', '.join(STOP_TYPES)}.", {})
    unit: Pairs = option("FIELD=UNIT", "As in service=s, cash=thousands or matrix=mi.", {})
    decimal: DecimalMark | None = option(".|,", "The decimal separator, if it is in doubt.")
    plane: bool = option("", "The coordinates are a plane, though they look like degrees.", False)
    zero_cells: Literal["forbidden", "free"] | None = option(
        "forbidden|free", "What a matrix's 0 between distant locations means."
    )
    accept: Texts = option("WHAT", f"Plan despite a doubt: {', '.join(ACCEPTABLE)}.", [])
    skip_bad_rows: bool = option("", "Leave out, and list, rows with faults.", False)

    @field_validator("accept")
    @classmethod
    def _known_doubts(cls, values: list[str]) -> list[str]:
        doubts = [folded(doubt) for value in values for doubt in value.split(",")]
        for doubt in set(doubts).difference(ACCEPTABLE):
            raise CellError(f"takes {', '.join(ACCEPTABLE)}, and not {doubt}")
        return doubts

    @field_validator("type")
    @classmethod
    def _known_types(cls, pairs: dict[str, str]) -> dict[str, str]:
        synonyms = {"collect": "collection", "deliver": "delivery"}
        types = {folded(word): synonyms.get(folded(to), folded(to)) for word, to in pairs.items()}
        for meaning in set(types.values()).difference(STOP_TYPES):
            raise CellError(f"maps a word to {', '.join(STOP_TYPES)}, and not to {meaning}")
        return types

    @field_validator("unit")
    @classmethod
    def _known_units(cls, pairs: dict[str, str]) -> dict[str, str]:
        stated = {}
        for name, unit in pairs.items():
            if (field := name.lower().replace("-", "_")) not in UNITS:
                raise CellError(f"{name}={unit}: the fields are {', '.join(UNITS)}")
            if plain(unit) not in (known := UNITS[field]):
                choices = ", ".join(dict.fromkeys(known.values()))
                raise CellError(f"{name}={unit}: the units of {field} are {choices}")
            stated[field] = known[plain(unit)]
        return stated


class ReadOptions(SheetOptions, InstanceOptions):
    def source(self, path: str | Path, role: str = "") -> Source:
        """Give one of the files, with the options that say how to open it."""
        return Source(Path(path), role, self.encoding, self.sheet, self.plane)

    @property
    def has_matrix(self) -> bool:
        return bool(self.matrix or self.time_matrix or self.exposure_matrix)

    def as_json(self, path: str | Path) -> str:
        """Give the arguments of `read`, as they are stored. JSON has no infinite number."""
        arguments: dict[str, Any] = {"path": str(path), **self.given()}
        return json.dumps({k: "inf" if v == math.inf else v for k, v in arguments.items()})


class PageOptions(Options):
    """The options that say what pages and crew sheets show. They do not change the plan."""

    hide_amounts: bool = option(
        "", "Keep cash and risk off the planner's sheets and maps too.", False
    )
    show_amounts: bool = option("", "Put the amounts on the crews' pages.", False)
    basemap: Text | None = option("FILE", "Streets or districts in GeoJSON, to draw under maps.")

    @model_validator(mode="after")
    def _one_way_with_amounts(self) -> Self:
        if self.hide_amounts and self.show_amounts:
            raise ValueError("--hide-amounts and --show-amounts contradict each other")
        return self


class ExportOptions(PageOptions):
    """The options for writing a plan that has been made before."""

    date: Text | None = option("DAY", "The day to print, in place of the plan's own.")
    overwrite: bool = option("", "Replace files that exist.", False)


class ReplanOptions(Options):
    """The options that say how the day has gone."""

    now: Annotated[float, Field(ge=0, allow_inf_nan=False)] | Text = option(
        "TIME", "The time of day, such as 11:00.", ...
    )
    progress: Text | None = option(
        "FILE", "A sheet of the stops served: id, time and perhaps amount."
    )
    without: Texts = option("VEHICLE[,…]", "A vehicle that is out of service.", [])
    change_cost: Number | None = option(
        "X",
        "The cost of giving a stop another vehicle; by default that of a mean arc.",
        ge=0,
        lt=math.inf,
    )


FILES = files_among(ReadOptions)
