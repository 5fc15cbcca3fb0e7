"""Where a search's results go, and what is said of them."""

import re
import secrets
from datetime import datetime
from pathlib import Path

import rctvrp
from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import count, say
from rctvrp.runner.output import open_folder, refuse_unusable

MOST_OBSTACLES = 10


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
    for obstacle in result.obstacles[:MOST_OBSTACLES]:
        say(f"infeasible: {obstacle.message}", "red")
    if len(result.obstacles) > MOST_OBSTACLES:
        say(f"… and {len(result.obstacles) - MOST_OBSTACLES} more stops, which --json lists.")
    if result.status == "not-found":
        fleet = result.problem.max_routes
        within, more = (f" for {count(fleet, 'vehicle')}", " or vehicles") if fleet else ("", "")
        say(
            f"not-found: no plan{within} was found, though one may exist."
            f" More time{more} may help.",
            "red",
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
