"""A problem's rules in sentences, for the terminal and for a statement."""

import math
from collections.abc import Iterator

from rctvrp.model.days import Days
from rctvrp.model.fleet import COSTS, LIMITS, VehicleType
from rctvrp.model.history import History
from rctvrp.model.problem import Problem
from rctvrp.model.units import risk_unit
from rctvrp.model.words import count

CASH_LIMITS = "capacity", "risk_threshold"
DURATIONS = (
    "max_duration",
    "max_route_duration",
    "break",
    "break_after",
    "turnaround",
    "time_margin",
    "spread",
)
UNITS = {"cash_margin": "%"}


def rules_of(
    problem: Problem, max_types: int | None = None, *, hide_amounts: bool = False
) -> Iterator[str]:
    """Give the sentences. Of a fleet they describe the first `max_types` types, or else all."""
    if problem.sheet_info:
        yield problem.sheet_info.basis
    if problem.fleet:
        types = problem.vehicles.types
        yield from (_vehicle_type(problem, each, hide_amounts) for each in types[:max_types])
        if max_types and len(types) > max_types:
            yield f"… and {count(len(types) - max_types, 'more type')}."
    else:
        yield _limits(problem, hide_amounts)
    if rules := list(_other_rules(problem)):
        yield f"Also: {', '.join(rules)}."
    if history := problem.history:
        yield _history(problem, history)
    if problem.max_wait:
        yield f"A vehicle may wait at a stop for at most {problem.max_wait:g} min."
    elif problem.waiting:
        yield "A vehicle may wait at a stop for it to open."
    else:
        yield "No vehicle waits at a stop for it to open (see --max-wait)."


def _history(problem: Problem, history: History) -> str:
    rules = [
        _setting(problem, name, value)
        for name in ("spread", "max_overlap")
        if (value := getattr(history, name)) is not None
    ]
    rules += (
        [f"{count(len(history.spreads), 'stop')} with a spread of their own"]
        if history.spreads
        else []
    )
    return f"History: {', '.join([count(len(history.plans), 'earlier plan'), *rules])}."


def _limits(problem: Problem, hide_amounts: bool) -> str:
    minutes = " min" if problem.sheet_info else ""
    on_cash = {
        "risk threshold": (problem.risk_threshold, f" ({risk_unit(problem)})"),
        "cap on cash on board": (problem.capacity, ""),
    }
    limits = ({} if hide_amounts else on_cash) | {
        "longest day": (problem.max_day, minutes),
        "turnaround": ((problem.days and problem.days.turnaround) or None, minutes),
        "most vehicles": (problem.max_vehicles or problem.max_routes, ""),
    }
    parts = (f"no {n}" if v is None else f"{n} {v:,.12g}{unit}" for n, (v, unit) in limits.items())
    return f"Limits: {', '.join(parts).replace('no most', 'any number of')}."


def _setting(problem: Problem, name: str, value: float) -> str:
    unit = " min" if problem.sheet_info and name in DURATIONS else UNITS.get(name, "")
    return f"{name.replace('_', ' ')} {value:,.12g}{unit}"


def _other_rules(problem: Problem) -> Iterator[str]:
    """Give the rules that are not described with the limits or with the fleet."""
    days = problem.days or Days()
    names = ("turnaround", "max_vehicles") if problem.fleet else ("max_trips", *COSTS)
    values = {name: getattr(days, name) for name in names}
    values |= {
        n: getattr(problem, n)
        for n in ("standing_exposure", "time_margin", "cash_margin", "max_route_duration")
    }
    yield from (_setting(problem, name, value) for name, value in values.items() if value)
    if problem.finish_by_closing:
        yield "service ends by closing"


def _vehicle_type(problem: Problem, vehicle: VehicleType, hide_amounts: bool) -> str:
    """Describe a type with the limits that hold for it, from its row or from a flag."""
    values = {name: getattr(vehicle, name) for name in (*LIMITS, "max_trips", *COSTS)}
    values |= dict.fromkeys(name for name in COSTS if not values[name])
    values |= {"break": vehicle.break_duration}
    unlimited = [
        f"no {name.replace('_', ' ')}" for name in CASH_LIMITS if values[name] in (None, math.inf)
    ]
    values |= dict.fromkeys(CASH_LIMITS if hide_amounts else ())
    parts = [
        _setting(problem, n, v) for n, v in values.items() if v not in (None, math.inf)
    ] + unlimited
    for name, hours in (("break hours", vehicle.break_hours), ("hours", vehicle.hours)):
        parts += [f"{name} {' to '.join(map(problem.tell_time, hours))}"] if hours else []
    texts = {"depot": vehicle.depot, "end depot": vehicle.end_depot}
    texts["skills"] = " and ".join(sorted(vehicle.skills))
    parts += [f"{name} {text}" for name, text in texts.items() if text]
    return f"{vehicle.count} × {vehicle.id}: {', '.join(parts)}."
