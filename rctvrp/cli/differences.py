"""Remarks on how a plan differs from the one that was being driven, or from earlier days'."""

from collections import Counter

from natsort import natsorted

from rctvrp.cli.terminal import say
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.replanning.new_pages import crews_with_new_days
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
    served = {stop: route.vehicle for route in verdict.plan.routes for stop in route.stops}
    for lost, stop in past.rescues.items():
        if stop not in served:
            say(f"No vehicle can collect the cash of vehicle {lost}: see above.", "bold red")
        elif stop not in past.stops:
            say(f"Vehicle {served[stop]} collects the cash of vehicle {lost}.", "bold")
    kinds = Counter(change["kind"] for change in verdict.to_dict()["changes"])
    gone = f"{kinds['cancelled']:,} cancelled or left out"
    say(f"Stops: {kinds['new']:,} new, {kinds['moved']:,} with another vehicle, {gone}.")
    driving, idle = map(natsorted, crews_with_new_days(verdict))
    if idle:
        say(f"These crews now have no trip: {', '.join(idle)}", "bold")
    say(
        f"These crews need a new page: {', '.join(driving)}"
        if driving
        else "No crew needs a new page.",
        "bold",
    )
