"""Instance and plan files, recognised by their content."""

import json
import re
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from rctvrp.formats import original, plan_json, sol, solomon, vrplib
from rctvrp.formats.text import Text
from rctvrp.model.errors import InputError, notify
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Objective, Problem
from rctvrp.model.risk_level import at_risk_level


def read(
    path: str | PathLike[str],
    *,
    risk_threshold: float | None = None,
    risk_level: float | None = None,
    distances: Literal["declared", "exact"] = "declared",
    cash: float | None = None,
    waiting: bool | None = None,
    objective: Objective | None = None,
    vehicles: int | None = None,
) -> Problem:
    """Read an instance. Each keyword overrides or completes the file, as its flag does."""
    if risk_threshold is not None and risk_level is not None:
        raise InputError("give a risk threshold or a risk level, not both")
    if distances not in ("declared", "exact"):
        raise InputError(f"distances: {distances!r} is not 'declared' or 'exact'")
    problem = _as_filed(Path(path), distances == "exact", cash, objective)
    source = {"path": str(path), "distances": distances, "waiting": waiting}
    options = {"risk_threshold": risk_threshold, "risk_level": risk_level, "cash": cash}
    options |= _given(objective=objective, vehicles=vehicles)
    if objective == "arrival-times" and waiting is None and problem.windows is not None:
        notify(f"{path}: with the sum of arrival times as the objective, no vehicle may wait")
        waiting = False
    problem = problem.replace(
        source=json.dumps(source | options, default=_as_number),
        **_given(waiting=waiting, risk_threshold=risk_threshold),
        **_given(objective=objective, max_routes=vehicles),
    )
    if problem.objective == "arrival-times" and problem.max_routes is None:
        notify(f"{path}: the fleet has no limit, so every stop can be first: see --vehicles")
    return problem if risk_level is None else at_risk_level(problem, risk_level)


READING = tuple(read.__kwdefaults__ or ())  # its keywords, which studies and jobs pass on


def _as_number(value: Any) -> float:
    return int(value) if isinstance(value, Integral) else float(value)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _as_filed(path: Path, exact: bool, cash: float | None, objective: Objective | None) -> Problem:
    vrplib.refuse_huge(path)
    text = Text.read(path)
    if vrplib.recognises(text):
        return vrplib.read(text, exact, cash, objective)
    if _is_cordeaus(text):
        raise text.error(None, "this is one of Cordeau's files, which cannot be read yet")
    for reader in (solomon, original):
        if reader.recognises(text):
            if cash is not None:
                notify(
                    f"{path}: the file gives each stop's cash, so the amount {cash:g} is ignored"
                )
            return reader.read(text)
    expected = "a node count, a VRPLIB keyword such as NAME, or Solomon's VEHICLE"
    raise text.error(text.lines[0].number, f"not a known format: expected {expected}")


def read_plan(path: str | PathLike[str], problem: Problem) -> Plan:
    """Read a plan for the problem: `plan.json`, or a solution file in CVRPLIB's style."""
    text = Text.read(Path(path))
    reader = plan_json if text.lines[0].text.startswith(("{", "[")) else sol
    return reader.read(text, problem)


def _is_cordeaus(text: Text) -> bool:
    start = [line.text for line in text.lines[:2]]
    return bool(re.fullmatch(r"\d(\s+\d+){3}", start[0])) and len(start[-1].split()) == 2
