"""A plan with the times and the amounts that it states, which need not fit today's problem."""

from typing import Self

from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat, model_validator


class Stated(BaseModel):
    """A part of `plan.json`. Its other keys are passed over."""

    model_config = ConfigDict(
        frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False, serialize_by_alias=True
    )


class StatedRoute(Stated):
    stops: tuple[str, ...]
    start_depot: str = ""
    end_depot: str = ""
    vehicle: str | None = None
    departure: float | None = None
    arrivals: tuple[float | None, ...] = ()  # these four have an entry for each stop, or none
    service_starts: tuple[float | None, ...] = ()
    cash: tuple[NonNegativeFloat | None, ...] = ()
    deliveries: tuple[NonNegativeFloat | None, ...] = ()
    back: float | None = Field(None, alias="return")
    undelivered: NonNegativeFloat = 0.0  # it is on board from the depot to the end
    broke_down: bool = False  # the route ends at its last stop

    @model_validator(mode="after")
    def _one_for_each_stop(self) -> Self:
        for name in ("arrivals", "service_starts", "cash", "deliveries"):
            if len(values := getattr(self, name)) not in (0, len(self.stops)):
                raise ValueError(f"a route has {len(self.stops)} stops and {len(values)} {name}")
        return self

    @property
    def times(self) -> dict[str, tuple[float, float]]:
        """Give each stop's arrival and start of service. Either stands in for the other."""
        arrivals, starts = (
            self.arrivals or self.service_starts,
            self.service_starts or self.arrivals,
        )
        stated = (
            [time for time in pair if time is not None]
            for pair in zip(arrivals, starts, strict=True)
        )
        return {
            stop: (min(own), max(own)) for stop, own in zip(self.stops, stated, strict=False) if own
        }


class StatedBreak(Stated):
    vehicle: str
    start: float
    end: float


class StatedPlan(Stated):
    routes: tuple[StatedRoute, ...]
    breaks: tuple[StatedBreak, ...] = ()
    cost: float | None = None

    @property
    def vehicles_by_stop(self) -> dict[str, str]:
        return {stop: route.vehicle or "" for route in self.routes for stop in route.stops}
