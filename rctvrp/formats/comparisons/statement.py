"""All that a comparison says in writing. For one plan it is the statement for an insurer."""

from dataclasses import dataclass
from datetime import datetime

from rctvrp.formats.comparisons import sections
from rctvrp.formats.comparisons.sections import Section
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.formats.pages.wording import day
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.comparison import Comparison
from rctvrp.model.files import legible
from rctvrp.model.itinerary import Itinerary
from rctvrp.model.version import VERSION
from rctvrp.model.words import count


@dataclass(frozen=True)
class Statement:
    title: str
    dates: str
    names: list[str]  # of the plans
    findings: list[tuple[str, bool]]  # for each plan a sentence, and whether it keeps the rules
    sections: list[Section]  # the totals come first
    itineraries: list[Itinerary]


def statement_of(comparison: Comparison, settings: PageSettings, date: str | None) -> Statement:
    problem, names, hide_amounts = (
        comparison.problem,
        sections.plan_names(comparison),
        settings.hide_amounts,
    )
    plans = [settings.for_planner(Itinerary.of(each.problem, each)) for each in comparison.plans]
    parts = [sections.totals(comparison, hide_amounts)]
    parts += [sections.how_alike(comparison.likeness)] if comparison.likeness else []
    for name, verdict in zip(names, comparison.plans, strict=True):
        parts.append(sections.broken_rules(name, verdict, hide_amounts))
    parts += [sections.rules(problem, hide_amounts), sections.hashes(comparison)]
    for name, plan in zip(names, plans, strict=True):
        parts += [sections.trips(name, plan), *sections.left_out(name, plan)]
    if is_pair := len(plans) > 1:
        parts.append(sections.changes(comparison))
    kind = "two plans compared" if is_pair else "statement of limits and peaks"
    made = f"Made on {datetime.now().astimezone():%Y-%m-%d at %H:%M %Z} by rctvrp {VERSION}."
    return Statement(
        title=f"{problem.name}: {kind}",
        dates=f"For {day(date)}. {made}" if (date := date or plans[0].date) else made,
        names=names,
        findings=findings(comparison),
        sections=parts,
        itineraries=plans,
    )


def findings(comparison: Comparison) -> list[tuple[str, bool]]:
    """Say of each plan whether it keeps the rules, and what it was scored by."""
    found, names = [], sections.plan_names(comparison)
    for name, file, verdict in zip(names, comparison.files, comparison.plans, strict=True):
        name += f" ({legible(file)})" if file else ""
        broken = len(verdict.violations) + len(verdict.past_violations)
        outcome = f"breaks {count(broken, 'rule')}" if broken else "keeps every rule"
        if verdict.plan.unserved:
            outcome += f", and leaves out {count(len(verdict.plan.unserved), 'stop')}"
        remark = "" if verdict.problem.limits_cash else " No cap and no threshold was set."
        found.append((f"{name} {outcome}.{remark} {_basis(verdict)}", not broken))
    return found


def _basis(verdict: Verdict) -> str:
    records = [route.record for route in verdict.plan.routes if route.record]
    if (past := verdict.problem.past) and past.planned:
        return f"It is scored as it was planned again at {verdict.problem.tell_time(past.now)}."
    if not any(record.has_times or record.has_amounts for record in records):
        return "It is scored as planned: its times are worked out from the order of its stops."
    stops = count(sum(len(route.stops) for route in verdict.plan.routes), "stop")
    times = sum(len(record.starts) for record in records)
    amounts = sum(len(record.cash | record.deliveries) for record in records)
    stated = f"an actual time for {times:,} and an actual amount for {amounts:,}"
    return f"It is scored as driven, with {stated} of its {stops}."
