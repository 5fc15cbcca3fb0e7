"""Read an instance or a plan. A file's format is recognised by its content."""

from pathlib import Path
from typing import Any

from rctvrp.formats import day
from rctvrp.formats.cells.raw_sheet import MAX_TEXT_BYTES
from rctvrp.formats.declaration import as_flag, parse_arguments, with_keywords
from rctvrp.formats.instances import cordeau, solomon, talarico, vrplib
from rctvrp.formats.options import ReadOptions, SheetOptions
from rctvrp.formats.plans import plan_json, sol, stated
from rctvrp.formats.sheets.plans import read_plan_sheet
from rctvrp.formats.text import Text, first_character
from rctvrp.model.days import Days
from rctvrp.model.errors import InputError, notify
from rctvrp.model.files import FilePath
from rctvrp.model.fleet import COSTS
from rctvrp.model.front import as_front
from rctvrp.model.history import EarlierPlan, History
from rctvrp.model.plan import Plan
from rctvrp.model.presolve.skipping import without_impossible
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.rest_of_day import with_past
from rctvrp.model.risk_level import at_risk_level
from rctvrp.model.stated_plan import StatedPlan

LEAST_KM_RATE = 0.05
FIRST_LINES = "a sheet's header, a node count, a VRPLIB keyword such as NAME, or Solomon's VEHICLE"
# The options that are arguments of `Problem`, or of `Days`, as they are.
OF_PROBLEM = {"risk_threshold", "capacity", "objective", "waiting", "chain_start", "partial"}
OF_PROBLEM |= {"standing_exposure", "finish_by_closing", "cash_margin"}
OF_DAYS = {"max_trips", *COSTS}


@with_keywords(ReadOptions)
def read(path: FilePath, **options: Any) -> Problem:
    """Read an instance or a sheet. Each keyword overrides or completes the file, as its flag does.

    `front` reads it as `rctvrp front` does: without the file's threshold, and Cordeau's as a chain.
    """
    given = parse_arguments(ReadOptions, options)
    problem = _with_rules(_as_filed(Path(path), given), given)
    if situation := given.past and stated.situation_of(given):
        given = given.model_copy(
            update={
                "past": situation.model_dump(mode="json", exclude_defaults=True),
                "partial": True,
            }
        )
    problem = problem.replace(source=given.as_json(Path(path)))
    problem = _with_history(problem, given)
    if given.risk_level is not None:
        if given.skip_impossible:  # a stop that goes anyway must not set the level
            problem = without_impossible(problem.replace(risk_threshold=None))
        problem = at_risk_level(problem, given.risk_level)
    if situation:  # its plan is partial, and so leaves out the impossible stops by itself
        return with_past(problem, situation)
    return without_impossible(problem) if given.skip_impossible else problem


def _with_history(problem: Problem, options: ReadOptions) -> Problem:
    spread = options.minutes("spread")
    if not options.history and spread is None and options.max_overlap is None:
        return problem
    plans = tuple(EarlierPlan.of(read_stated(file, problem), file) for file in options.history)
    for plan in (
        plan for plan in plans if plan.times and plan.times.keys().isdisjoint(problem.ids)
    ):
        notify(f"--history: {plan.name} has none of today's stops, which are matched by their ids")
    history = History(
        plans, spread, options.max_overlap, problem.history.spreads if problem.history else {}
    )
    return problem.replace(history=history)


def options_of(problem: Problem) -> ReadOptions:
    """Give the options that the problem was read with."""
    return parse_arguments(ReadOptions, (problem.rules or {}) | {"path": None})


def _as_filed(path: Path, options: ReadOptions) -> Problem:
    """Recognise a file's format, and read the problem as the file states it."""
    if day.is_sheet(path):
        return day.read(path, options)
    start = Text.read_start(path, options.encoding)
    reader = next((r for r in (vrplib, cordeau, solomon, talarico) if r.recognises(start)), None)
    if reader is None and day.recognises([line.text for line in start.lines]):
        return day.read(path, options)
    if reader is None:
        raise start.error(start.lines[0].number, f"not a known format: expected {FIRST_LINES}")
    for name in options.given().keys() & SheetOptions.model_fields.keys():
        raise InputError(f"{path}: {as_flag(name)} is for a sheet of stops, and this is none")
    if reader is vrplib:
        vrplib.refuse_huge(start)
        return vrplib.read(Text.read(path, options.encoding), options)
    text = Text.read(path, options.encoding, MAX_TEXT_BYTES // 10)
    if options.cash is not None:
        notify(f"{path}: the file gives each stop's cash, so --cash fills in nothing")
    return cordeau.read(text, options) if reader is cordeau else reader.read(text)


def _with_rules(problem: Problem, options: ReadOptions) -> Problem:
    """Apply the options that change a problem's limits and objective, whatever its file."""
    problem = as_front(problem) if options.front else problem
    changes: dict[str, Any] = {n: value for n, value in options.given().items() if n in OF_PROBLEM}
    changes |= {n: options.minutes(n) for n in ("max_wait", "time_margin") if n in options.given()}
    if options.chain and options.chain_start is None:
        changes["chain_start"] = problem.depots[0]
    is_chain = changes.get("chain_start", problem.chain_start) is not None
    if is_chain and problem.sheet_info and problem.windows is not None:
        cause = "a chain carries no clock from one route to the next, so it cannot keep hours"
        raise InputError(f"{problem.name}: {cause}: leave out --chain, or --ignore the hours")
    by_arrivals = options.objective == "arrival-times"
    if by_arrivals and options.waiting is None and problem.windows is not None:
        notify(f"{problem.name}: with the sum of arrival times as the objective, no vehicle waits")
        changes["waiting"] = False

    longest, turnaround = options.minutes("max_duration"), options.minutes("turnaround")
    rules = {name: value for name, value in options.given().items() if name in OF_DAYS}
    has_day_rules = longest is not None or turnaround is not None or rules or problem.fleet
    if has_day_rules or (problem.sheet_info and not is_chain and not by_arrivals):
        if turnaround is None and problem.days and (turnaround := problem.days.turnaround):
            notify(f"{problem.name}: the depot's service is the turnaround (see --turnaround)")
        changes["days"] = Days(longest, turnaround or 0.0, options.vehicles, **rules)
    else:
        changes |= {"days": None, "max_routes": options.vehicles or problem.max_routes}
    problem = problem.replace(**changes)
    if "rates" not in options.accept:
        _refuse_rates_in_metres(problem)
    if problem.objective == "arrival-times" and problem.max_routes is None:
        cause = "the fleet has no limit, so every stop can be first"
        notify(f"{problem.name}: {cause}: see --vehicles")
    return problem


def _refuse_rates_in_metres(problem: Problem) -> None:
    """Refuse a cost for each unit of distance that looks like a kilometre's, if that is a metre."""
    if problem.sheet_info and problem.sheet_info.unit == "m" and problem.days:
        rates = [problem.days.cost_per_km, *(each.cost_per_km for each in problem.fleet or ())]
        rate = max(each or 0 for each in rates)
        if rate >= LEAST_KM_RATE:
            cause = f"distances are in metres, so cost_per_km would charge {rate:g} for each metre"
            advice = f"write {rate / 1000:g} for {rate:g} a kilometre, or give --accept rates"
            raise InputError(f"{problem.name}: {cause}: {advice}")


def read_plan(path: FilePath, problem: Problem) -> Plan:
    """Read a plan for the problem: `plan.json`, crew sheets, or a solution file as CVRPLIB's.

    A plan's sheet is opened as the problem's was, with the same `encoding`, `sheet` and so on.
    """
    options = options_of(problem)
    if day.is_sheet(path := Path(path)):
        return read_plan_sheet(path, problem, options)
    text = Text.read(path, options.encoding, plan_json.MAX_BYTES)
    if text.lines[0].text.startswith(("{", "[")):
        return plan_json.read(text, problem)
    lines = [line.text for line in text.lines]
    if day.recognises(lines) and not any(map(sol.ROUTE.match, lines)):
        return read_plan_sheet(path, problem, options)
    return sol.read(text, problem)


def is_json(path: Path, encoding: str | None) -> bool:
    return not day.is_sheet(path) and first_character(path, encoding) == "{"


def read_stated(path: FilePath, problem: Problem) -> StatedPlan:
    """Read a plan with the times that it states. It may be of a day with other stops."""
    if is_json(Path(path), encoding := options_of(problem).encoding):
        return stated.from_json(Text.read(Path(path), encoding, plan_json.MAX_BYTES))
    return stated.from_records(read_plan(path, problem))
