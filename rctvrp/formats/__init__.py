"""Instance and plan files, recognised by their content."""

import json
from collections.abc import Iterable
from dataclasses import fields
from numbers import Integral, Real
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal

from rctvrp.formats import cordeau, original, plan_json, sheets, sol, solomon, vrplib
from rctvrp.formats.sheets.clock import duration_option
from rctvrp.formats.sheets.options import Pairs, SheetOptions
from rctvrp.formats.sheets.plans import read_plan_sheet
from rctvrp.formats.text import Text
from rctvrp.model.days import Days
from rctvrp.model.errors import InputError, notify
from rctvrp.model.files import Place
from rctvrp.model.front import as_front
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Objective, Problem
from rctvrp.model.risk_level import at_risk_level
from rctvrp.model.skipping import without_impossible

ALWAYS_RECORDED = ("distances", "waiting", "risk_threshold", "risk_level", "cash")
FILES = ("amounts", "matrix", "time_matrix", "exposure_matrix")  # the keywords that name one


def read(
    path: Place,
    *,
    risk_threshold: float | None = None,
    risk_level: float | None = None,
    distances: Literal["declared", "exact"] = "declared",
    cash: float | None = None,
    waiting: bool | None = None,
    objective: Objective | None = None,
    vehicles: int | None = None,
    chain: bool | None = None,
    chain_start: str | None = None,
    front: bool | None = None,
    capacity: float | None = None,
    max_duration: float | str | None = None,
    turnaround: float | str | None = None,
    skip_impossible: bool | None = None,
    column: Pairs | None = None,
    where: Pairs | None = None,
    decimal: Literal[".", ","] | None = None,
    skip_bad_rows: bool | None = None,
    depot: str | Iterable[str] | None = None,
    depot_hours: str | None = None,
    amounts: Place | None = None,
    deliver: float | None = None,
    service: float | str | None = None,
    matrix: Place | None = None,
    time_matrix: Place | None = None,
    exposure_matrix: Place | None = None,
    speed: float | None = None,
) -> Problem:
    """Read an instance or a sheet. Each keyword overrides or completes the file, as its flag does.

    `front` reads it as `rctvrp front` does: without the file's threshold, and Cordeau's as a chain.
    """
    options = locals().copy()
    if risk_threshold is not None and risk_level is not None:
        raise InputError("give a risk threshold or a risk level, not both")
    if distances not in ("declared", "exact"):
        raise InputError(f"distances: {distances!r} is not 'declared' or 'exact'")
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal: {decimal!r} is not '.' or ','")
    if chain is False and chain_start is not None:
        raise InputError("--chain-start and --no-chain contradict each other")
    for_sheet = SheetOptions(**{each.name: options[each.name] for each in fields(SheetOptions)})
    problem, is_cordeaus = _as_filed(Path(path), for_sheet, distances == "exact", cash, objective)
    problem = as_front(problem) if front else problem
    if chain_start is None and (front and is_cordeaus if chain is None else chain):
        chain_start = problem.depots[0]
    if objective == "arrival-times" and waiting is None and problem.windows is not None:
        notify(f"{path}: with the sum of arrival times as the objective, no vehicle may wait")
        waiting = False
    has_days = problem.sites and chain_start is None and objective != "arrival-times"
    if has_days or (max_duration, turnaround) != (None, None):
        problem = problem.replace(days=_days(problem, max_duration, turnaround, vehicles))
        vehicles = None
    source = {name: options[name] for name in ALWAYS_RECORDED} | _given(**options)
    problem = problem.replace(
        source=json.dumps(source, default=_as_json),
        **_given(waiting=waiting, risk_threshold=risk_threshold, capacity=capacity),
        **_given(objective=objective, max_routes=vehicles, chain_start=chain_start),
    )
    if problem.objective == "arrival-times" and problem.max_routes is None:
        notify(f"{path}: the fleet has no limit, so every stop can be first: see --vehicles")
    if risk_level is not None:
        if skip_impossible:  # a stop that goes anyway must not set the level
            problem = without_impossible(problem.replace(risk_threshold=None))
        problem = at_risk_level(problem, risk_level)
    return without_impossible(problem) if skip_impossible else problem


READING = tuple(read.__kwdefaults__ or ())  # its keywords, which studies and jobs pass on


def _days(
    problem: Problem, longest: float | str | None, turnaround: float | str | None, fleet: int | None
) -> Days:
    minutes = duration_option(longest, "max-duration")
    if problem.sites and minutes and minutes <= 24 and str(longest).isdigit():
        notify(f"--max-duration is {minutes:g} minutes: for hours, write {minutes:g}h")
    return Days(minutes, duration_option(turnaround, "turnaround") or 0.0, fleet)


def _as_json(value: Any) -> object:
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, PathLike):
        return fspath(value)
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _as_filed(
    path: Path,
    for_sheet: SheetOptions,
    exact: bool,
    cash: float | None,
    objective: Objective | None,
) -> tuple[Problem, bool]:
    """Also says whether the file is Cordeau's."""
    if sheets.is_sheet(path):
        return sheets.read(path, for_sheet, cash), False
    vrplib.refuse_huge(path)
    text = Text.read(path)
    reader = next((r for r in (vrplib, cordeau, solomon, original) if r.recognises(text)), None)
    if reader is None and sheets.recognises(text):
        return sheets.read(path, for_sheet, cash), False
    if reader is None:
        expected = (
            "a sheet's header, a node count, a VRPLIB keyword such as NAME, or Solomon's VEHICLE"
        )
        raise text.error(text.lines[0].number, f"not a known format: expected {expected}")
    for name in (name for name, value in vars(for_sheet).items() if value not in (None, False, [])):
        raise InputError(
            f"{path}: --{name.replace('_', '-')} is for a sheet of stops, and this is none"
        )
    if reader is vrplib:
        return vrplib.read(text, exact, cash, objective), False
    if cash is not None:
        notify(f"{path}: the file gives each stop's cash, so the amount {cash:g} is ignored")
    return reader.read(text), reader is cordeau


def read_plan(path: Place, problem: Problem) -> Plan:
    """Read a plan for the problem: `plan.json`, crew sheets, or a solution file as CVRPLIB's."""
    if sheets.is_sheet(path := Path(path)):
        return read_plan_sheet(path, problem)
    if (text := Text.read(path)).lines[0].text.startswith(("{", "[")):
        return plan_json.read(text, problem)
    if sheets.recognises(text) and not any(sol.ROUTE.match(line.text) for line in text.lines):
        return read_plan_sheet(path, problem)
    return sol.read(text, problem)


def under_rule_of(path: Path, problem: Problem) -> Problem:
    """A plan of ours says whether it was made as a chain."""
    if sheets.is_sheet(path) or not (text := Text.read(path)).lines[0].text.startswith("{"):
        return problem
    if (start := plan_json.chain_start(text)) is None:
        return problem
    notify(f"{path} was made as a chain from depot {start}, and is checked as one")
    return problem.replace(chain_start=start, days=None if problem.days == Days() else problem.days)
