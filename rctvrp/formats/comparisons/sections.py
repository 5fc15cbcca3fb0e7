"""The tables of a comparison, which its page, its workbook and the terminal share."""

import hashlib
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rctvrp.formats.description import rules_of
from rctvrp.formats.options import FILES
from rctvrp.formats.pages.wording import sentence
from rctvrp.model.check.plan_check import route_names
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.comparison import Comparison
from rctvrp.model.files import legible
from rctvrp.model.fleet import HOUR
from rctvrp.model.itinerary import Itinerary
from rctvrp.model.likeness import NEAR, Likeness
from rctvrp.model.problem import Problem
from rctvrp.model.units import risk_unit

Cell = str | float | None

ADVICE = re.compile(r" \(see --[^)]*\)")  # on flags, which is for the planner alone
COST_NAMES = "Fixed costs", "Cost of distance", "Cost of time", "Penalties"
# What is said of a broken rule if its own message would give an amount away.
WITHOUT_AMOUNTS = {"risk": "its risk is over the limit", "capacity": "its cash is over the limit"}


class Section(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    broken: frozenset[int] = frozenset()  # the indices of the rows that break a rule

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], int | float) for row in self.rows)


def plan_names(comparison: Comparison) -> list[str]:
    return ["Plan A", "Plan B"] if len(comparison.plans) > 1 else ["The plan"]


def totals(comparison: Comparison, hide_amounts: bool = False) -> Section:
    """Give each plan's totals and, for two plans, the change from the first to the second."""
    columns = [_totals(comparison.problem, plan, hide_amounts) for plan in comparison.plans]
    headings, rows = ["", *plan_names(comparison)], list[list[Cell]]()
    for name in columns[0]:
        values = [column[name] for column in columns]
        if len(values) > 1:
            values += [
                change := values[1] - values[0],
                round(100 * change / values[0], 1) if values[0] else math.nan,
            ]
        rows.append([name, *(None if math.isnan(value) else _rounded(value) for value in values)])
    is_unknown = any(math.isnan(column.get("Total cost", 0)) for column in columns)
    note = "A plan's costs are blank if the fleet lacks one of its vehicles." if is_unknown else ""
    return Section(
        "Totals", headings + (["Change", "Change (%)"] if columns[1:] else []), rows, note
    )


def _totals(problem: Problem, verdict: Verdict, hide_amounts: bool) -> dict[str, float]:
    served = {stop for route in verdict.plan.routes for stop in route.stops} - verdict.unknown
    unit = f" ({problem.sheet_info.unit})" if problem.sheet_info and problem.sheet_info.unit else ""
    figures: dict[str, float] = {"Stops served": len(served), "Vehicles": verdict.vehicles}
    figures["Trips"] = sum(bool(route.stops) for route in verdict.plan.routes)
    if problem.sheet_info and problem.sheet_info.clock:
        figures["Crew hours"] = verdict.working_time / HOUR
    else:
        figures["Working time"] = verdict.working_time
    figures[f"Distance{unit}"] = verdict.distance
    if problem.has_costs or problem.penalties is not None:
        figures |= dict(zip(COST_NAMES, verdict.costs, strict=True)) | {
            "Total cost": sum(verdict.costs)
        }
        if None in verdict.vehicle_types:
            figures |= dict.fromkeys((*COST_NAMES[:-1], "Total cost"), math.nan)
        if problem.penalties is None:
            del figures["Penalties"]
    if problem.objective == "arrival-times":
        figures["Sum of arrival times"] = verdict.cost
    if not hide_amounts:
        figures["Peak cash"] = max((stats.peak_cash for stats in verdict.trips), default=0)
        figures[f"Largest risk ({risk_unit(problem)})"] = _risk(verdict.max_risk)
    return figures | {"Broken rules": len(verdict.violations) + len(verdict.past_violations)}


def _rounded(value: float) -> float:
    """Round a figure to two decimals, or a small one to four digits."""
    return round(value, 2) if abs(value) >= 1 else float(f"{round(value, 9):.4g}") + 0.0


def _risk(value: float) -> float:
    return round(value) if value >= 1000 else _rounded(value)


def broken_rules(name: str, verdict: Verdict, hide_amounts: bool) -> Section:
    names, rows = route_names(verdict.plan.routes), []
    for each in sorted(
        (*verdict.violations, *verdict.past_violations), key=lambda each: each.route or 0
    ):
        is_hidden = hide_amounts and each.route and each.kind in WITHOUT_AMOUNTS
        message = (
            f"{names[(each.route or 1) - 1]}: {WITHOUT_AMOUNTS[each.kind]}"
            if is_hidden
            else each.message
        )
        rows.append([sentence(message)])
    return Section(f"{name}: broken rules", (), rows, "" if rows else "None.")


def trips(name: str, plan: Itinerary) -> Section:
    """Give each trip with its peaks, beside the limits of its vehicle."""
    headings = ["Vehicle", "Trip", "Leaves", "Back", "Stops", "Distance"]
    if plan.has_amounts:
        headings += ["Peak cash", "Cap", "Risk", "Threshold", "% of threshold"]
    rows, broken = list[list[Cell]](), set[int]()
    for trip in plan.trips:
        first, last, crew = trip[0], trip[-1], plan.crew(trip[0].vehicle)
        times = plan.tell_time(first.departure), plan.tell_time(last.arrival)
        row: list[Cell] = [
            first.vehicle,
            first.trip,
            *times,
            len(trip) - 2,
            _rounded(last.distance),
        ]
        if plan.has_amounts:
            share = round(100 * last.risk / crew.threshold, 1) if crew.threshold else None
            row += [_rounded(max(visit.on_board for visit in trip)), crew.capacity]
            row += [_risk(last.risk), crew.threshold and _risk(crew.threshold), share]
        if is_broken := (first.vehicle, first.trip) in plan.broken:
            broken.add(len(rows))
        rows.append([*row, "broken" if is_broken else "kept"])
    note = (
        "A blank cap or threshold means that none is known for the vehicle."
        if any(None in row for row in rows)
        else ""
    )
    return Section(f"{name}: trips", [*headings, "Rules"], rows, note, frozenset(broken))


def left_out(name: str, plan: Itinerary) -> Iterator[Section]:
    if rows := [[sentence(why)] for _, why in plan.left_out]:
        yield Section(f"{name}: left out", (), rows)


def changes(comparison: Comparison) -> Section:
    problem, rows = comparison.problem, list[list[Cell]]()
    words = {"new": "only in plan B", "cancelled": "only in plan A", "moved": "other vehicle"}
    for stop, kind, before, after in comparison.changes:
        name = problem.name_of(problem.rows[stop]) if stop in problem.rows else ""
        rows.append([f"{stop} {name}".strip(), words[kind], before, after])
    headings = "Stop", "Change", "Vehicle in plan A", "Vehicle in plan B"
    return Section("Stops that changed vehicle", headings, rows, "" if rows else "None.")


def rules(problem: Problem, hide_amounts: bool) -> Section:
    sentences = rules_of(problem, hide_amounts=hide_amounts)
    return Section("Rules", (), [[ADVICE.sub("", rule)] for rule in sentences])


def input_files(comparison: Comparison) -> list[tuple[str, str]]:
    """Give each file after its role."""
    given = comparison.problem.rules or {}
    roles = {"Stops": given.get("path")} | {
        sentence(n.replace("_", " ")): given.get(n) for n in FILES
    }
    roles |= dict(zip(plan_names(comparison), comparison.files, strict=True))
    listed = (
        (role, each)
        for role, own in roles.items()
        for each in (own if isinstance(own, list) else [own])
    )
    return [(role, file) for role, file in listed if isinstance(file, str)]


def hashes(comparison: Comparison) -> Section:
    """Give each file with its hash, by which it can later be shown to be the same."""
    rows = [[role, legible(file), _digest(file)] for role, file in input_files(comparison)]
    note = "" if rows else "None: the problem and the plans were given in Python."
    return Section("Input files", ("What", "File", "SHA-256"), rows, note)


def how_alike(likeness: Likeness) -> Section:
    rows: list[list[Cell]] = [
        [
            "Edges between stops of plan B that are in plan A too (%)",
            round(100 * likeness.overlap, 1),
        ],
        ["Stops with a time in both plans", likeness.stops],
        [f"Of those, less than {NEAR} minutes apart", likeness.within_30],
    ]
    for name, gap in (("Least", likeness.min_spread), ("Median", likeness.median_spread)):
        rows += (
            []
            if gap is None
            else [[f"{name} time between a stop's two visits (minutes)", _rounded(gap)]]
        )
    return Section("How alike the plans are", (), rows)


def _digest(path: str) -> str:
    with suppress(OSError), Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return "the file is gone"
