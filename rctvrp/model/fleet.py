"""Types of vehicle, and the fleet that they make up."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from rctvrp.model.arrays import amount_or_none, count_or_none, limit_or_none
from rctvrp.model.errors import InputError
from rctvrp.model.windows import ALL_DAY, Window

MAX_TYPES, MAX_VEHICLES = 1_000, 100_000
HOUR = 60  # units of time

LIMITS = ("capacity", "max_weight", "risk_threshold", "max_duration", "max_distance", "break_after")
COSTS = ("fixed_cost", "cost_per_km", "cost_per_hour")


@dataclass(frozen=True)
class VehicleType:
    """A number of identical vehicles. Pass a list of these as `Problem(fleet=...)`.

    The fields are the columns of a fleet's sheet, with `break_duration` for `break`. Where a field
    is None, the problem's own limit or cost of that name applies, if it has one. `math.inf` lifts
    a limit. Times are minutes, and hours are pairs of them.
    """

    id: str
    count: int = 1
    capacity: float | None = None
    max_weight: float | None = None
    risk_threshold: float | None = None
    depot: str | None = None  # None lets each vehicle choose one, and keep to it
    end_depot: str | None = None  # where its last trip ends, if not at its depot
    hours: Window | None = None  # the earliest departure and the latest return
    max_duration: float | None = None  # from the first departure to the last return
    max_distance: float | None = None
    max_trips: int | None = None
    skills: frozenset[str] = frozenset()
    fixed_cost: float | None = None
    cost_per_km: float | None = None  # for each unit of distance
    cost_per_hour: float | None = None  # from the first departure to the last return
    break_duration: float | None = None  # of one break at its depot
    break_hours: Window | None = None  # within which the break starts
    break_after: float | None = None  # the longest work before the break, and after it
    names: tuple[str, ...] = ()  # of its vehicles, in place of id-1, id-2, …

    def __post_init__(self) -> None:
        own = vars(self)
        own.update(id=str(self.id), skills=skill_set(self.skills), names=(*map(str, self.names),))
        own.update({n: str(own[n]) for n in ("depot", "end_depot") if own[n] is not None})
        try:
            own.update(count=self.count and count_or_none(self.count, "count"))
            own.update(max_trips=count_or_none(self.max_trips, "max_trips"))
            own.update(
                {name: amount_or_none(own[name], name) for name in (*COSTS, "break_duration")}
            )
            own.update({name: _hours(own[name], name) for name in ("hours", "break_hours")})
            for name in (name for name in LIMITS if limit_or_none(own[name], name) is not None):
                own[name] = float(own[name])
            if cause := self._contradiction():
                raise InputError(cause)
        except InputError as error:
            raise InputError(
                f"vehicle type {self.id}: {error}" if self.id else f"{error}"
            ) from None

    def _contradiction(self) -> str | None:
        if self.count is None or len(self.names) not in (0, self.count):
            return "it needs a count, and as many names or none"
        if not self.break_duration:
            has_rule = self.break_hours or self.break_after is not None
            return "it has a rule for its break, but no break" if has_rule else None
        (opens, closes), (first, last) = self.hours or ALL_DAY, self.break_hours or ALL_DAY
        if max(opens, first) > min(closes - self.break_duration, last):
            return "its break does not fit into its hours"
        if self.max_duration is not None and self.break_duration >= self.max_duration:
            return "its break takes all of its longest day"
        return None

    def name(self, number: int) -> str:
        """Name its vehicle of this number, from 0. A type without an id just numbers them."""
        if self.names:
            return self.names[number]
        if not self.id:
            return str(number + 1)
        return self.id if self.count == 1 else f"{self.id}-{number + 1}"

    def with_defaults(self, **defaults: float | None) -> "VehicleType":
        """Give a copy in which these values replace the fields that are None."""
        blanks = {name: value for name, value in defaults.items() if getattr(self, name) is None}
        return replace(self, **blanks)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Fleet:
    """A problem's vehicle types, with its own limits and costs filled in.

    A problem without a fleet has one type without an id, whose vehicles may have any name.
    """

    types: tuple[VehicleType, ...]

    def __post_init__(self) -> None:
        if len(self.types) > MAX_TYPES or sum(each.count for each in self.types) > MAX_VEHICLES:
            limits = f"{MAX_TYPES:,} types and {MAX_VEHICLES:,} vehicles"
            raise InputError(f"the fleet is over the limits of {limits}")
        if not self.is_uniform:
            ids, names = [each.id for each in self.types], [name for name, _ in self._named()]
            for noun, texts in (("vehicle types", ids), ("vehicles", names)):
                for text, times in Counter(map(str.casefold, texts)).items():
                    if times > 1:
                        raise InputError(f"{times} {noun} are called {text}")

    @property
    def is_uniform(self) -> bool:
        return not self.types[0].id

    @property
    def available(self) -> list[VehicleType]:
        """Give the types of which there is at least one vehicle."""
        return [each for each in self.types if each.count]

    def _named(self) -> Iterable[tuple[str, int]]:
        return ((t.name(n), index) for index, t in enumerate(self.types) for n in range(t.count))

    @cached_property
    def _vehicles(self) -> dict[str, tuple[str, int]]:
        """Give each vehicle by its name, and by that without leading zeros where it is clear."""
        exact = {name.casefold(): (name, index) for name, index in self._named()}
        short = Counter(name.lstrip("0") for name in exact)
        return {
            n.lstrip("0"): own
            for n, own in exact.items()
            if short[n.lstrip("0")] == 1 and n.strip("0")
        } | exact

    def index_of(self, vehicle: str | None) -> int | None:
        """Give the index of a vehicle's type, or None if the fleet has no vehicle of that name.

        A route that names no vehicle has a type only if there is just one.
        """
        if self.is_uniform or (vehicle is None and len(self.types) == 1):
            return 0
        return self._vehicles.get((vehicle or "").casefold(), ("", None))[1]

    def type_of(self, vehicle: str | None) -> VehicleType | None:
        return None if (index := self.index_of(vehicle)) is None else self.types[index]

    def depot_of(self, vehicle: str | None) -> str | None:
        return own.depot if (own := self.type_of(vehicle)) else None

    def spelling_of(self, vehicle: str) -> str:
        """Give the fleet's own spelling of a vehicle's name."""
        return vehicle if self.is_uniform else self._vehicles.get(vehicle.casefold(), [vehicle])[0]


def skill_set(skills: str | Iterable[object]) -> frozenset[str]:
    """Give one skill, or several, as a set of texts."""
    return frozenset([skills] if isinstance(skills, str) else map(str, skills))


def _hours(pair: Window | None, name: str) -> Window | None:
    if pair is None:
        return None
    try:
        opens, closes = map(float, pair)
    except (TypeError, ValueError):
        opens, closes = math.nan, math.nan
    if not 0 <= opens <= closes or opens == math.inf:
        raise InputError(f"the {name} must be a first and a last minute, not {pair!r}")
    return opens, closes


UNKNOWN = VehicleType("unknown")  # stands for a vehicle that the fleet lacks, and has no limits
