"""Instances with time windows."""

import numpy as np

from rctvrp.generate.square import scattered
from rctvrp.model.check.plans import check
from rctvrp.model.errors import InputError, notify
from rctvrp.model.features import Feature
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem

REPLACED = {Feature.CAPACITY, Feature.FLEET, Feature.DURATION}  # by the risk threshold
DAY, SERVICE, WIDTHS = 480, 10, (30, 120)


def from_vrptw(problem: Problem, plan: Plan, *, waiting: bool = False) -> Problem:
    """Make an instance from a VRPTW and a plan for it (Talarico, Sörensen and Springael 2013).

    The n-th stop of each route gets cash n, and the largest risk of a route becomes the threshold.
    """
    if problem.windows is None:
        raise InputError(f"{problem.name} has no time windows, so the recipe does not apply")
    limits = dict.fromkeys(("capacity", "max_routes", "max_route_duration", "risk_threshold"))
    free = problem.replace(**limits, waiting=waiting, objective="distance")
    if faults := check(free.replace(windows=None), plan).violations:
        raise InputError(f"the plan is not one for {problem.name}: {faults[0].message}")
    if replaced := problem.features & REPLACED:
        notify(f"as in the paper, the risk threshold replaces {' and '.join(sorted(replaced))}")
    cash = np.zeros(len(problem.ids))
    for route in plan.routes:
        cash[[problem.rows[stop] for stop in route.stops]] = np.arange(1, len(route.stops) + 1)
    verdict = check(free := free.replace(cash=cash), plan)
    if not check(free.replace(waiting=True), plan).feasible:
        notify("the plan misses a window even with waiting: was it made for rounded distances?")
    elif not verdict.feasible:
        notify("the plan needs waiting, so it is feasible in the new instance only with --waiting")
    return free.replace(risk_threshold=verdict.max_risk)


def windowed(stops: int, *, spread: float = 16, risk_level: float = 2, seed: int = 1) -> Problem:
    """Generate a `scattered` instance with a day of 480, windows 30 to 120 wide and service 10."""
    problem = scattered(stops, spread=spread, risk_level=risk_level, seed=seed)
    random, away = np.random.default_rng([seed, 1]), problem.distances[0, 1:]
    middles = random.uniform(away, DAY - SERVICE - away)
    halves = random.uniform(*WIDTHS, stops) / 2
    windows = np.column_stack([middles - halves, middles + halves]).round().clip(0, DAY)
    service = [0] + [SERVICE] * stops
    return problem.replace(name=f"W-{stops}", windows=[(0, DAY), *windows], service=service)
