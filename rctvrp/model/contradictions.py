"""Arguments of a `Problem` that are each valid, but do not go together."""

from typing import TYPE_CHECKING, get_args

from rctvrp.model.days import Days
from rctvrp.model.errors import InputError
from rctvrp.model.features import FLEET_FEATURES, Feature, Objective
from rctvrp.model.fleet import VehicleType
from rctvrp.model.history import History
from rctvrp.model.preferences import Preferences
from rctvrp.model.words import some_of

if TYPE_CHECKING:
    from rctvrp.model.problem import Problem


def refuse_wrong_vehicles(problem: "Problem") -> None:
    if not isinstance(problem.days, Days | None):
        raise InputError(f"days: expected Days, not {problem.days!r}")
    if problem.fleet is None:
        return
    for each in problem.fleet:
        if not isinstance(each, VehicleType) or not each.id:
            raise InputError(f"fleet: expected a VehicleType with an id, not {each!r}")
        for depot in {each.depot, each.end_depot} - {None, *problem.depots}:
            cause = f"{depot} is not among the depots {some_of(list(problem.depots))}"
            raise InputError(f"vehicle type {each.id}: {cause}")
    if not problem.fleet or not any(each.count for each in problem.vehicles.types):
        raise InputError("the fleet has no vehicle")


def refuse_contradictions(problem: "Problem") -> None:
    for depot in problem.depot_rows:
        if problem.cash[depot] or problem.deliveries[depot] or problem.service[depot]:
            raise InputError(f"depot {problem.ids[depot]} has cash, a delivery or a service time")
        for values in (problem.weights, problem.delivery_weights, problem.releases):
            if values is not None and values[depot]:
                raise InputError(f"depot {problem.ids[depot]} has a weight or a release time")
    for stop in (stop for stop in problem.closures if not problem.hours_of(problem.rows[stop])):
        raise InputError(f"stop {stop} is closed for the whole of its window")
    if problem.chain_start not in (None, *problem.depots):
        depots = ", ".join(problem.depots)
        raise InputError(f"chain start: {problem.chain_start} is not among the depots {depots}")
    if not isinstance(problem.preferences, Preferences | None):
        raise InputError(f"preferences: expected Preferences, not {problem.preferences!r}")
    if not isinstance(problem.history, History | None):
        raise InputError(f"history: expected a History, not {problem.history!r}")
    if problem.past and (problem.preferences or problem.max_routes or problem.max_route_duration):
        raise InputError(
            "locked trips go with neither a front nor a limit on routes or their duration"
        )
    if problem.days and (problem.is_chained or problem.objective == "arrival-times"):
        raise InputError("vehicle days go with neither a chain of depots nor 'arrival-times'")
    if problem.objective not in (known := get_args(Objective)):
        raise InputError(f"objective: {problem.objective!r} is not one of {', '.join(known)}")
    if problem.objective == "arrival-times" and problem.waiting and problem.windows is not None:
        raise InputError("the objective 'arrival-times' cannot be combined with waiting")
    if problem.penalties is not None and problem.objective != "cost":
        raise InputError("optional stops need the objective 'cost', which counts their penalty")
    if problem.preferences and (problem.partial or problem.objective == "vehicles"):
        cause = Feature.PARTIAL if problem.partial else Feature.FEWEST_VEHICLES
        raise InputError(f"a front trades cost against risk, and does not go with {cause}")
    if (problem.is_chained or problem.objective == "arrival-times") and problem.has_fleet_rules:
        feature = min(problem.features & FLEET_FEATURES)
        raise InputError(f"neither a chain of depots nor 'arrival-times' goes with {feature}")
