"""Instance and plan files, recognised by their content."""

import json
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from rctvrp.formats import cordeau, original, plan_json, sol, solomon, vrplib
from rctvrp.formats.text import Text
from rctvrp.model.errors import InputError, notify
from rctvrp.model.front import as_front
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
    chain: bool | None = None,
    chain_start: str | None = None,
    front: bool | None = None,
) -> Problem:
    """Read an instance. Each keyword overrides or completes the file, as its flag does.

    `front` reads it as `rctvrp front` does: without the file's threshold, and Cordeau's as a chain.
    """
    if risk_threshold is not None and risk_level is not None:
        raise InputError("give a risk threshold or a risk level, not both")
    if distances not in ("declared", "exact"):
        raise InputError(f"distances: {distances!r} is not 'declared' or 'exact'")
    if chain is False and chain_start is not None:
        raise InputError("--chain-start and --no-chain contradict each other")
    vrplib.refuse_huge(Path(path))
    text = Text.read(Path(path))
    problem = _as_filed(text, distances == "exact", cash, objective)
    problem = as_front(problem) if front else problem
    source = {"path": str(path), "distances": distances, "waiting": waiting}
    options = {"risk_threshold": risk_threshold, "risk_level": risk_level, "cash": cash}
    options |= _given(objective=objective, vehicles=vehicles, front=front or None)
    options |= _given(chain=chain, chain_start=chain_start)
    if chain_start is None and (front and cordeau.recognises(text) if chain is None else chain):
        chain_start = problem.depots[0]
    if objective == "arrival-times" and waiting is None and problem.windows is not None:
        notify(f"{path}: with the sum of arrival times as the objective, no vehicle may wait")
        waiting = False
    problem = problem.replace(
        source=json.dumps(source | options, default=_as_number),
        **_given(waiting=waiting, risk_threshold=risk_threshold),
        **_given(objective=objective, max_routes=vehicles, chain_start=chain_start),
    )
    if problem.objective == "arrival-times" and problem.max_routes is None:
        notify(f"{path}: the fleet has no limit, so every stop can be first: see --vehicles")
    return problem if risk_level is None else at_risk_level(problem, risk_level)


READING = tuple(read.__kwdefaults__ or ())  # its keywords, which studies and jobs pass on


def _as_number(value: Any) -> float:
    return int(value) if isinstance(value, Integral) else float(value)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _as_filed(text: Text, exact: bool, cash: float | None, objective: Objective | None) -> Problem:
    if vrplib.recognises(text):
        return vrplib.read(text, exact, cash, objective)
    for reader in (cordeau, solomon, original):
        if reader.recognises(text):
            if cash is not None:
                cause = f"the file gives each stop's cash, so the amount {cash:g} is ignored"
                notify(f"{text.path}: {cause}")
            return reader.read(text)
    expected = "a node count, a VRPLIB keyword such as NAME, or Solomon's VEHICLE"
    raise text.error(text.lines[0].number, f"not a known format: expected {expected}")


def read_plan(path: str | PathLike[str], problem: Problem) -> Plan:
    """Read a plan for the problem: `plan.json`, or a solution file in CVRPLIB's style."""
    text = Text.read(Path(path))
    reader = plan_json if text.lines[0].text.startswith(("{", "[")) else sol
    return reader.read(text, problem)


def under_rule_of(path: Path, problem: Problem) -> Problem:
    """A plan of ours says whether it was made as a chain."""
    text = Text.read(path)
    if text.lines[0].text.startswith("{") and (start := plan_json.chain_start(text)) is not None:
        notify(f"{path} was made as a chain from depot {start}, and is checked as one")
        return problem.replace(chain_start=start)
    return problem
