"""Remarks on how a plan differs from the one that was being driven, or from earlier days'."""

from collections import Counter

from natsort import natsorted

from rctvrp.cli.terminal import say
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.problem import Problem
from rctvrp.model.replanning.new_pages import crews_with_new_days
from rctvrp.model.replanning.past import Past
from rctvrp.model.stated_plan import StatedPlan
from rctvrp.model.units import tell
from rctvrp.model.words import count, some_of


def tell_of_past(verdict: Verdict) -> None:
    for violation in verdict.past_violations:
        say(f"already broken: {violation.message}", "red")


def tell_of_likeness(verdict: Verdict) -> None:
    if not (verdict.problem.history and verdict.problem.history.plans):
        return
    figures = verdict.to_dict()
    line = f"At most {figures['max_overlap']:.0%} of its edges are in any one earlier plan"
    if (gap := figures["min_spread"]) is not None:
        least = tell(verdict.problem, "minutes", gap)
        line += f", and each stop is at least {least} from its earlier times"
    say(f"{line}.")
    if narrow := figures["narrow"]:
        cause = "cannot hold the spread, and give as much as they can"
        say(
            f"The hours of {count(len(narrow), 'stop')} {cause}: {some_of(narrow)}",
            "yellow",
        )


def tell_of_changes(verdict: Verdict) -> None:
    """Say what a re-plan has changed, and which crews must be told."""
    past = verdict.problem.past
    if not (past and past.planned):
        return
    document = verdict.to_dict()
    _tell_of_cash(verdict.problem, past, StatedPlan.model_validate(document))
    kinds = Counter(change["kind"] for change in document["changes"])
    gone = f"{kinds['cancelled']:,} cancelled or left out"
    say(f"Stops: {kinds['new']:,} new, {kinds['moved']:,} with another vehicle, {gone}.")
    driving, idle = map(natsorted, crews_with_new_days(verdict))
    if idle:
        say(f"These crews now have no trip: {', '.join(idle)}", "bold")
    say(
        f"These crews need a new page: {', '.join(driving)}"
        if driving
        else f"No {'other ' * bool(idle)}crew needs a new page.",
        "bold",
    )


def _tell_of_cash(problem: Problem, past: Past, plan: StatedPlan) -> None:
    """Say what becomes of the cash of lost vehicles, and of deliveries that are not made."""
    routes, at = plan.routes, problem.tell_time
    served = {stop: (r.vehicle, start) for r in routes for stop, (_, start) in r.times.items()}
    for lost, stop in past.rescues.items():
        if stop not in served:
            say(f"No vehicle can collect the cash of vehicle {lost}: see above.", "bold red")
        elif stop not in past.stops:
            rescuer, time = served[stop]
            say(
                f"Vehicle {rescuer} collects the cash of vehicle {lost} at {at(time)}.",
                "bold",
            )
    for route in routes:
        if route.undelivered and not route.broke_down and (route.back or 0.0) > past.now:
            say(f"Vehicle {route.vehicle} brings deliveries back to the depot.")
    for name, day in past.days.items():
        if day.is_over and not day.trips and past.planned:
            left = (
                r
                for r in past.planned.routes
                if r.vehicle == name and (r.departure or 0.0) < past.now
            )
            if any(any(route.deliveries) for route in left):
                say(
                    f"Vehicle {name} had reached no stop, so fetch the deliveries that it has.",
                    "bold",
                )
