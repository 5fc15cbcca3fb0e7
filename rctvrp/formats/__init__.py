"""Instance and plan files, recognised by their content."""

import json
import re
from os import PathLike
from pathlib import Path
from typing import Literal

from rctvrp.formats import original, plan_json, sol, vrplib
from rctvrp.formats.text import Text
from rctvrp.model.errors import InputError, notify
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem
from rctvrp.model.risk_level import at_risk_level


def read(
    path: str | PathLike[str],
    *,
    risk_threshold: float | None = None,
    risk_level: float | None = None,
    distances: Literal["declared", "exact"] = "declared",
    cash: float | None = None,
    waiting: bool | None = None,
) -> Problem:
    """Read an instance. Each keyword overrides or completes the file, as its flag does."""
    if risk_threshold is not None and risk_level is not None:
        raise InputError("give a risk threshold or a risk level, not both")
    if distances not in ("declared", "exact"):
        raise InputError(f"distances: {distances!r} is not 'declared' or 'exact'")
    vrplib.refuse_huge(Path(path))
    text = Text.read(Path(path))
    if vrplib.recognises(text):
        problem = vrplib.read(text, exact=distances == "exact", cash=cash)
    elif unsupported := _unsupported_format(text):
        raise text.error(None, f"this is {unsupported}, which cannot be read yet")
    elif original.recognises(text):
        problem = original.read(text)
        if cash is not None:
            notify(f"{path}: the file gives each stop's cash, so the amount {cash:g} is ignored")
    else:
        raise text.error(
            text.lines[0].number,
            "not a known format: expected a node count, or a VRPLIB keyword such as NAME",
        )
    options = {"risk_threshold": risk_threshold, "risk_level": risk_level, "cash": cash}
    source = {"path": str(path), "distances": distances, "waiting": waiting, **options}
    problem = problem.replace(source=json.dumps(source, default=float))
    if waiting is not None:
        problem = problem.replace(waiting=waiting)
    if risk_threshold is not None:
        problem = problem.replace(risk_threshold=risk_threshold)
    return problem if risk_level is None else at_risk_level(problem, risk_level)


def read_plan(path: str | PathLike[str], problem: Problem) -> Plan:
    """Read a plan for the problem: `plan.json`, or a solution file in CVRPLIB's style."""
    text = Text.read(Path(path))
    reader = plan_json if text.lines[0].text.startswith(("{", "[")) else sol
    return reader.read(text, problem)


def _unsupported_format(text: Text) -> str | None:
    start = [line.text for line in text.lines[:4]]
    if "VEHICLE" in map(str.upper, start):
        return "a Solomon file with time windows"
    if len(start) > 1 and re.fullmatch(r"\d(\s+\d+){3}", start[0]) and len(start[1].split()) == 2:
        return "one of Cordeau's files with several depots"
    return None
