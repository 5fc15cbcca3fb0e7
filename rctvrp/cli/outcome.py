"""The default folder for a search's results, and the remarks that are printed after it."""

import re
import secrets
import warnings
from datetime import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from pathlib import Path

import rctvrp
from rctvrp.cli.briefing import tell_of_left_out
from rctvrp.cli.differences import tell_of_changes, tell_of_likeness, tell_of_past
from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import say
from rctvrp.formats.plans.exporting import CREWS, gets_handouts
from rctvrp.model.daytime import longest_real_day
from rctvrp.model.presolve.fleet import longest_day, most_vehicles
from rctvrp.model.problem import exceeds
from rctvrp.model.words import count
from rctvrp.runner.output import open_folder, plan_folder, refuse_unusable

MAX_OBSTACLES = 10


def default_folder(instance: Path) -> Path | None:
    """Give the name of a new folder under results/, or None if it could not be written."""
    name = re.sub(r"[^\w.-]+", "_", instance.stem)[:60]
    folder = Path("results", f"{name}-{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}")
    try:
        refuse_unusable(folder, overwrite=False)
    except rctvrp.InputError as error:
        say(f"notice: nothing will be saved without --out, since {error}", "yellow")
        return None
    return folder


def explain(result: rctvrp.Result, folder: str | Path | None) -> None:
    """Print why there is no plan or what might improve it, the times taken, and the folder."""
    for obstacle in result.obstacles[:MAX_OBSTACLES]:
        say(f"infeasible: {obstacle.message}", "red")
    if len(result.obstacles) > MAX_OBSTACLES:
        say(f"… and {len(result.obstacles) - MAX_OBSTACLES} more stops, which --json lists.")
    if result.status == "not-found":
        fleet = most_vehicles(result.problem) or result.problem.max_routes
        within, more = (f" for {count(fleet, 'vehicle')}", " or vehicles") if fleet else ("", "")
        advice = f"More time{more} may help."
        say(f"not-found: no plan{within} was found, though one may exist. {advice}", "red")
    if result.plan is None and result.problem.days and most_vehicles(result.problem):
        say("To serve as many stops as the vehicles can, add --partial.")
    impossible = {obstacle.stop for obstacle in result.obstacles} - {None}
    if result.problem.sheet_info and 0 < len(impossible) < len(result.problem.stop_rows):
        say("To plan the other stops, add --skip-impossible.")
    if result.plan is None and _is_feasible_with_waiting(result):
        say(
            "There is a plan if vehicles may wait at a stop for it to open: add --max-wait M.",
            "bold",
        )
    if (
        result.initial
        and not (result.problem.past and result.problem.past.planned)
        and result.initial.feasible
        and result.initial.cost
        and result.cost
        and result.front is None
    ):
        own, saving = result.initial.cost, 1 - result.cost / result.initial.cost
        change = f"{abs(saving):.1%} {'less' if saving >= 0 else 'more'}"
        say(f"The initial plan costs {figure(own)}, and this one {change}.")
        if result.verdict and result.problem.days and result.verdict.plan != result.initial.plan:
            say(f"It had {count(result.initial.vehicles, 'vehicle')}.")
    if result.front is None and _has_spare_hours(result):
        advice = "With --objective vehicles, the search accepts more distance to save some."
        say(f"The vehicles' days have hours to spare. {advice}")
    if _has_overlong_route(result):
        say("A trip lasts over 24 hours, as nothing limits it: give --max-duration.", "yellow")
    if result.verdict:
        tell_of_past(result.verdict)
        tell_of_likeness(result.verdict)
    if result.problem.sheet_info:
        tell_of_left_out(result.unserved[len(result.problem.unserved) :])
    if left_out := result.problem.unserved:
        proved = sum(each.proved for each in left_out)
        causes = f"{proved} proved impossible, and for {len(left_out) - proved} no route was found"
        say(f"{count(len(left_out), 'stop')} left out: {causes}.", "yellow")
    if result.bound is not None and result.status != "optimal":
        say(what_is_proved(result.bound, result.gap))
    if len(result.workers) > 1 and result.trace and result.front is None:
        last = result.trace[-1]
        finder = f"Worker {last.worker} ({last.algorithm})"
        if parts := sum(worker.statistics.get("parts", 0) for worker in result.workers):
            finder = f"The workers annealed {count(int(parts), 'part')}, and"
        say(f"{finder} found the plan after {last.seconds:.1f} s.")
    _explain_sharing(result)
    if result.workers:
        startup = f"{result.startup_seconds:.1f} s to start"
        compiling = f"{result.compile_seconds:.1f} s to compile or load the kernels"
        say(f"Searched for {result.seconds:.1f} s, after {startup} and {compiling}.")
    if folder:
        say(f"Results are in {open_folder(folder)}")
        if result.plan and gets_handouts(result.problem):
            where = plan_folder(folder, result)
            say(f"For the planner only: map.html, crews.xlsx and crews.csv, in {where}")
            say(f"For the crews: each gets its own page from {where.within(CREWS)}", "bold")
    if result.verdict:
        tell_of_changes(result.verdict)


def _explain_sharing(result: rctvrp.Result) -> None:
    """Print what the workers' statistics say about the plans and the trails that they shared."""
    for prefix, offer in (("", "plan"), ("trails_", "trail")):
        received, adopted, improved = (
            int(sum(worker.statistics.get(prefix + name, 0) for worker in result.workers))
            for name in ("received", "adopted", "improved")
        )
        if received and len(result.workers) > 1:
            used = f"followed them {count(adopted, 'time')}" if prefix else f"adopted {adopted:,}"
            gain = f"which led to {count(improved, 'improvement')}"
            say(f"The workers received {count(received, offer)} and {used}, {gain}.")


def _has_spare_hours(result: rctvrp.Result) -> bool:
    """Say whether the routes' hours would fit into one vehicle fewer, if vehicles are unlimited."""
    days, verdict = result.problem.days, result.verdict
    if not (days and days.max_duration and verdict) or result.problem.searches_days:
        return False
    work = sum(stats.duration + days.turnaround for stats in verdict.trips)
    return work <= (verdict.vehicles - 1) * (longest_day(result.problem) + days.turnaround)


def _has_overlong_route(result: rctvrp.Result) -> bool:
    routes = result.verdict.trips if result.verdict else ()
    longest = None if result.problem.fleet else longest_real_day(result.problem)
    return any(exceeds(stats.duration, longest) for stats in routes)


def _is_feasible_with_waiting(result: rctvrp.Result) -> bool:
    """Say whether a short search finds a plan for a sheet once vehicles may wait at stops."""
    relaxed = result.problem.with_waiting()
    if not (relaxed and relaxed.sheet_info) or result.interrupted:
        return False
    seconds = min(max(result.seconds / 4, 1), 10)
    with warnings.catch_warnings(action="ignore"):  # they would be about a plan that is not shown
        return bool(rctvrp.solve(relaxed.replace(preferences=None), time=seconds, workers=1).plan)


def what_is_proved(bound: float, gap: float | None) -> str:
    """Round the bound down and the gap up, so that the sentence stays true."""
    digits = len(str(int(bound))) + 2 if bound >= 10 else 4  # as many as `figure` shows
    least = figure(float(Context(digits, ROUND_FLOOR).create_decimal(str(bound))))
    if gap is None:
        return f"No plan costs less than {least}."
    most = float(Context(3, ROUND_CEILING).create_decimal(f"{gap:.12g}"))
    return f"No plan costs less than {least}, so the gap is at most {most:g}%."
