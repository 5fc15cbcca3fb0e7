"""The check that a plan differs enough from the earlier ones, in time and in route."""

from collections.abc import Iterator, Sequence

from rctvrp.model.check.timetable import Timetable
from rctvrp.model.history import EarlierPlan, edges_of
from rctvrp.model.plan import Route
from rctvrp.model.problem import TOLERANCE, Problem, exceeds
from rctvrp.model.spread import gap_between
from rctvrp.model.units import tell


def too_near(problem: Problem, path: Sequence[int], times: Timetable) -> Iterator[tuple[str, str]]:
    """Give each stop whose times are too near those of an earlier plan, and a sentence on that."""
    plans, at = problem.history.plans if problem.history else (), problem.tell_time
    for row, arrival, start in zip(path, times.arrivals, times.service_starts, strict=True):
        if not (required := problem.spreads[row].required):
            continue
        stop = problem.ids[row]
        gaps = (
            (gap_between((arrival, start), p.times[stop]), p.name, p.times[stop])
            for p in plans
            if stop in p.times
        )
        gap, name, (then, _) = min(gaps)
        if gap < required - 2 * TOLERANCE * (start + required):
            near = f"{tell(problem, 'minutes', gap)} from its visit at {at(then)} in {name}"
            spread = tell(problem, "minutes", required)
            yield (
                stop,
                f"{stop} is reached at {at(arrival)}, {near}, and the spread is {spread}",
            )


def too_alike(problem: Problem, routes: Sequence[Route]) -> Iterator[tuple[EarlierPlan, int, str]]:
    """Give each earlier plan that has too many of the edges, their number, and a sentence."""
    if problem.history and (share := problem.history.max_overlap) is not None:
        edges = edges_of(route.stops for route in routes)
        for plan in problem.history.plans:
            if exceeds(shared := sum(edge in plan.edges for edge in edges), share * len(edges)):
                found = (
                    f"{shared:,} of the {len(edges):,} edges between stops are also in {plan.name}"
                )
                overlap = f"an overlap of {shared / len(edges):.3g}"
                yield (
                    plan,
                    shared,
                    f"{found}: {overlap}, over the limit of {share:g}",
                )
