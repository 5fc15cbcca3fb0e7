"""Where a search's results go, and what is said of them."""

import re
import secrets
from datetime import datetime
from pathlib import Path

import rctvrp
from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import say
from rctvrp.formats.plans.exporting import gets_handouts
from rctvrp.model.daytime import longest_real_day
from rctvrp.model.presolve.fleet import longest_day
from rctvrp.model.problem import exceeds
from rctvrp.model.words import count
from rctvrp.runner.output import open_folder, plan_folder, refuse_unusable

MAX_OBSTACLES = 10


def default_folder(instance: Path) -> Path | None:
    name = re.sub(r"[^\w.-]+", "_", instance.stem)[:60]
    folder = Path("results", f"{name}-{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}")
    try:
        refuse_unusable(folder, overwrite=False)
    except rctvrp.InputError as error:
        say(f"notice: nothing will be saved without --out, since {error}", "yellow")
        return None
    return folder


def explain(result: rctvrp.Result, folder: str | Path | None) -> None:
    for obstacle in result.obstacles[:MAX_OBSTACLES]:
        say(f"infeasible: {obstacle.message}", "red")
    if len(result.obstacles) > MAX_OBSTACLES:
        say(f"… and {len(result.obstacles) - MAX_OBSTACLES} more stops, which --json lists.")
    if result.status == "not-found":
        fleet = result.problem.max_vehicles or result.problem.max_routes
        within, more = (f" for {count(fleet, 'vehicle')}", " or vehicles") if fleet else ("", "")
        say(
            f"not-found: no plan{within} was found, though one may exist."
            f" More time{more} may help.",
            "red",
        )
    impossible = {obstacle.stop for obstacle in result.obstacles} - {None}
    if result.problem.sheet_info and 0 < len(impossible) < len(result.problem.stop_rows):
        say("To plan the other stops, add --skip-impossible.")
    if result.plan is None and _waiting_rescues(result):
        say("There is a plan if vehicles may wait at a stop for it to open: add --waiting.", "bold")
    if result.initial and result.initial.feasible and result.cost and result.front is None:
        own, saving = result.initial.cost, 1 - result.cost / result.initial.cost
        say(f"The initial plan costs {figure(own)}, and this one {saving:.1%} less.")
        if result.verdict and result.problem.days and result.verdict.plan != result.initial.plan:
            say(f"It had {count(result.initial.vehicles, 'vehicle')}.")
    if result.front is None and _has_spare_hours(result):
        say(
            "The vehicles' days have hours to spare. With --vehicles K, the search accepts more"
            " distance to fit fewer vehicles."
        )
    if _has_overlong_trip(result):
        say("A trip lasts over 24 hours, as nothing limits it: give --max-duration.", "yellow")
    if left_out := result.problem.unserved:
        proved = sum(each.proved for each in left_out)
        say(
            f"{count(len(left_out), 'stop')} left out: {proved} proved impossible,"
            f" and for {len(left_out) - proved} no route was found.",
            "yellow",
        )
    if result.bound is not None and result.status != "optimal":
        say(f"No plan costs less than {figure(result.bound)}.")
    if len(result.workers) > 1 and result.trace and result.front is None:
        last = result.trace[-1]
        say(f"Worker {last.worker} ({last.algorithm}) found the plan after {last.seconds:.1f} s.")
    if result.workers:
        say(
            f"Searched for {result.seconds:.1f} s, after {result.startup_seconds:.1f} s to start"
            f" and {result.compile_seconds:.1f} s to compile or load the kernels."
        )
    if folder:
        say(f"Results are in {open_folder(folder)}")
        if result.plan and gets_handouts(result.problem):
            where = plan_folder(folder, result)
            say(f"Hand out crews.xlsx or crews.csv, and open map.html, in {where}")


def _has_spare_hours(result: rctvrp.Result) -> bool:
    """Say whether the trips' hours would fill a vehicle less, in a plan for any number of them."""
    days, verdict = result.problem.days, result.verdict
    if not (days and days.max_duration and verdict) or days.max_vehicles:
        return False
    work = sum(trip.duration + days.turnaround for trip in verdict.trips)
    return work <= (verdict.vehicles - 1) * (longest_day(result.problem) + days.turnaround)


def _has_overlong_trip(result: rctvrp.Result) -> bool:
    trips = result.verdict.trips if result.verdict else ()
    return any(exceeds(trip.duration, longest_real_day(result.problem)) for trip in trips)


def _waiting_rescues(result: rctvrp.Result) -> bool:
    """By a short search with waiting."""
    patient = result.problem.with_waiting()
    if not (patient and patient.sheet_info) or result.interrupted:
        return False
    seconds = min(max(result.seconds / 4, 1), 10)
    return rctvrp.solve(patient.replace(preferences=None), time=seconds, workers=1).plan is not None
