"""Put the stops and the trips of a plan's sheet into the order of their actual times."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from pathlib import Path

from rctvrp.model.daytime import DAY
from rctvrp.model.errors import InputError, notify
from rctvrp.model.plan import Route
from rctvrp.model.problem import Problem


def in_actual_order(routes: Sequence[Route], problem: Problem, path: Path) -> list[Route]:
    ordered = []
    for _, own in groupby(enumerate(routes), lambda pair: pair[1].vehicle or pair[0]):
        day = [route for _, route in own]
        day = _past_midnight(day) if problem.sheet_info and problem.sheet_info.clock else day
        day = [_sorted(route, f"{path}: {_name(route)}") for route in day]
        if all(map(_times, day)) and (by_time := sorted(day, key=_times)) != day:
            remark = "drove its trips in the order of their actual times"
            notify(f"{path}: vehicle {day[0].vehicle} {remark}")
            day = by_time
        ordered += day
    return ordered


def _name(route: Route) -> str:
    return ", ".join(filter(None, (route.vehicle and f"vehicle {route.vehicle}", route.label)))


def _times(route: Route) -> list[float]:
    """Give the actual times that are known, from the departure to the return."""
    if not (record := route.record):
        return []
    times = record.departure, *map(record.starts.get, route.stops), record.back
    return [time for time in times if time is not None]


def _past_midnight(day: Sequence[Route]) -> list[Route]:
    """Take a time that is over twelve hours before the one above it for the next day's."""
    last, routes = 0.0, []

    def later(time: float) -> float:
        nonlocal last
        last = time + DAY if time < last - DAY / 2 else time
        return last

    for route in day:
        if (record := route.record) and record.has_times:
            departure = None if record.departure is None else later(record.departure)
            starts = {
                stop: later(record.starts[stop]) for stop in route.stops if stop in record.starts
            }
            back = None if record.back is None else later(record.back)
            route = replace(
                route, record=replace(record, departure=departure, starts=starts, back=back)
            )
        routes.append(route)
    return routes


def _sorted(route: Route, name: str) -> Route:
    """Sort a route's stops. One without a time stays behind the stop before it."""
    starts = route.record.starts if route.record else {}
    times = accumulate(route.stops, lambda last, stop: starts.get(stop, last), initial=0.0)
    pairs = sorted(zip([*times][1:], route.stops, strict=True), key=lambda pair: pair[0])
    if (stops := tuple(stop for _, stop in pairs)) != route.stops:
        notify(f"{name} follows its actual times, and not its planned order")
    if (actual := _times(route := replace(route, stops=stops))) != sorted(actual):
        raise InputError(
            f"{name}: the actual times of its stops are not between its departure and its return"
        )
    return route
