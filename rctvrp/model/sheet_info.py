"""What a planner's sheet says beyond the numbers, and what was left out of it."""

import math
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class SheetInfo:
    """The labels, units and faults of the sheet from which a problem was read."""

    names: tuple[str, ...]  # one for each row of the problem, and so are the addresses
    addresses: tuple[str, ...]
    geographic: bool = False  # the coordinates are longitude and latitude
    clock: bool = False  # times are minutes: after midnight if there are hours, else from the start
    unit: str = ""  # of distance, if it is known
    basis: str = ""  # where distances and travel times come from
    bad_rows: tuple[str, ...] = ()  # the faults for which rows were skipped
    real_times: bool = False  # travel times come from lat and lon, a speed or a time matrix
    swapped: tuple[str, ...] = ()  # the locations whose latitude and longitude look swapped
    far_stops_accepted: bool = False
    date: str = ""  # of the day, as its user wrote it
    carried: tuple[str, ...] = ()  # the headings of the columns that crews are to see
    notes: dict[str, dict[str, str]] = field(default_factory=dict)  # their cells, by id and heading


@dataclass(frozen=True)
class UnservedStop:
    """A stop that was left out of the problem or of its plan, and the reason."""

    stop: str
    reason: str
    proved: bool  # that no route can serve it; false if merely none was found
    number: int  # among the instance's stops, from 1
    is_optional: bool = False  # it was left out for its penalty
    name: str = ""  # in the sheet

    def to_dict(self) -> dict[str, Any]:
        return {
            "stop": self.stop,
            "reason": self.reason,
            "proved": self.proved,
            "number": self.number,
        }

    @property
    def explanation(self) -> str:
        kind = (
            "proved impossible" if self.proved else "optional" if self.is_optional else "not found"
        )
        return f"{kind}: {self.reason}"


def as_clock(minutes: float) -> str:
    """Format minutes after midnight as HH:MM. On the next day, the hours go on from 24."""
    if minutes == math.inf:
        return "any time"
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))


def tell_time(minutes: float, has_hours: bool) -> str:
    """Give a time of day, or the time from the start if no input has given any hours."""
    return as_clock(minutes) if has_hours else "+{}:{:02}".format(*divmod(round(minutes), 60))
