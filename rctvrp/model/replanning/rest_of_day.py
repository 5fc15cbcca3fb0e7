"""Turn the day's problem as it now stands into the problem of planning its rest."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rctvrp.model.check.locked_trips import locked_path, so_far, weights_of
from rctvrp.model.errors import InputError, notify
from rctvrp.model.fleet import MAX_TYPES
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.replanning.fallbacks import with_fallbacks
from rctvrp.model.replanning.locking import DayLocker
from rctvrp.model.replanning.past import LockedDay, LockedTrip, Past
from rctvrp.model.replanning.rescue import rescue_id, with_rescue
from rctvrp.model.replanning.situation import Served, Situation
from rctvrp.model.stated_plan import StatedPlan, StatedRoute
from rctvrp.model.units import tell
from rctvrp.model.words import some_of


def with_past(problem: Problem, situation: Situation) -> Problem:
    """Give the whole day's problem, with what is locked and with the amounts that are on board."""
    situation = _in_own_names(problem, situation)
    problem, plan = with_earlier_rescues(problem, situation.plan), situation.plan
    amounts, days = Amounts(problem, situation), dict[str, LockedDay]()
    for vehicle in dict.fromkeys(
        [*(route.vehicle or "" for route in plan.routes), *situation.without]
    ):
        locker = DayLocker(problem, situation, vehicle)
        if trips := [amounts.load(route, trip) for route, trip in locker.trips]:
            _refuse_unknown(problem, vehicle, trips)
        if trips or (locker.is_lost and problem.vehicles.type_of(vehicle)):
            days[vehicle] = locker.day(trips)
    problem = problem.replace(cash=amounts.cash, deliveries=amounts.deliveries, partial=True)
    problem, rescues = _with_rescues(problem, days)
    arcs = sum(len(route.stops) + 1 for route in plan.routes)
    change_cost = (
        (plan.cost or 0.0) / max(arcs, 1)
        if situation.change_cost is None
        else situation.change_cost
    )
    past = Past(days, situation.now, plan, change_cost, rescues)
    refuse_too_many_vehicles(problem, past)
    return with_fallbacks(problem.replace(past=past))


def refuse_too_many_vehicles(problem: Problem, past: Past) -> None:
    if len(past.vehicles) > MAX_TYPES:
        cause = f"{len(past.vehicles):,} vehicles are more than the limit of {MAX_TYPES:,}"
        raise InputError(f"{problem.name}: {cause} for a day that is partly locked")


def _in_own_names(problem: Problem, situation: Situation) -> Situation:
    """Check the plan, and spell its vehicles as the fleet does. Those that broke down stay lost."""
    if problem.days is None:
        raise InputError(f"{problem.name} has no vehicle days, so none can be planned again")
    plan, spelt = situation.plan, problem.vehicles.spelling_of
    routes = [route for route in plan.routes if route.stops]
    for number, route in enumerate(routes, 1):
        if None in (route.vehicle, route.departure, route.back) or len(route.times) < len(
            route.stops
        ):
            cause = "needs its vehicle, its departure, its return and a time for each stop"
            raise InputError(f"route {number} of the plan {cause}, as solve writes them")
    routes = [route.model_copy(update={"vehicle": spelt(route.vehicle or "")}) for route in routes]
    breaks = tuple(each.model_copy(update={"vehicle": spelt(each.vehicle)}) for each in plan.breaks)
    names = {name.casefold(): name for route in routes if (name := route.vehicle)}
    lost = [names.get(name.casefold(), spelt(name)) for name in situation.without]
    lost += [route.vehicle or "" for route in routes if route.broke_down]
    routes.sort(key=lambda route: route.departure or 0.0)
    plan = plan.model_copy(update={"routes": tuple(routes), "breaks": breaks})
    return situation.model_copy(update={"plan": plan, "without": tuple(dict.fromkeys(lost))})


def _refuse_unknown(problem: Problem, vehicle: str, trips: Sequence[LockedTrip]) -> None:
    if problem.vehicles.type_of(vehicle) is None:
        advice = "keep its row and, if it is out of service, give --without"
        raise InputError(f"the fleet lacks vehicle {vehicle}, which has already left: {advice}")
    for depot in {d for trip in trips for d in (trip.start_depot, trip.end_depot) if d} - {
        *problem.depots
    }:
        raise InputError(
            f"{problem.name}: vehicle {vehicle} has used the depot {depot}, which is none"
        )


def with_earlier_rescues(problem: Problem, plan: StatedPlan) -> Problem:
    """Add the stops for the vehicles that had broken down when the plan was made."""
    for route in plan.routes:
        if (
            route.broke_down
            and route.stops[-1] in problem.rows
            and rescue_id(route.vehicle or "") in plan.vehicles_by_stop
        ):
            problem = with_rescue(problem, route.vehicle or "", route.stops[-1])
    return problem


def _with_rescues(problem: Problem, days: dict[str, LockedDay]) -> tuple[Problem, dict[str, str]]:
    """Let what each vehicle that broke down has on board be collected. Also give those stops."""
    rescues = {}
    for vehicle, day in sorted(days.items(), key=lambda item: [t.free for t in item[1].trips[-1:]]):
        if not (day.trips and (trip := day.trips[-1]).broke_down):
            continue
        cash, weight = (
            so_far(problem, trip).on_board[-1],
            weights_of(problem, trip, locked_path(problem, trip))[-1],
        )
        if cash or weight:
            stop = rescues[vehicle] = rescue_id(vehicle)
            problem = (
                problem if stop in problem.rows else with_rescue(problem, vehicle, trip.stops[-1])
            )
            is_rescue = np.array(problem.ids) == stop
            weights = 0 * problem.cash if problem.weights is None else problem.weights
            problem = problem.replace(
                cash=np.where(is_rescue, cash, problem.cash),
                weights=np.where(is_rescue, weight, weights),
            )
    return problem, rescues


class Amounts:
    """The stops' amounts. Those of locked stops and of loaded deliveries are not the sheet's."""

    def __init__(self, problem: Problem, situation: Situation) -> None:
        self.problem, self.progress = problem, situation.progress or {}
        self.cash, self.deliveries = problem.cash.copy(), problem.deliveries.copy()

    def load(self, route: StatedRoute, trip: LockedTrip) -> LockedTrip:
        """Take over the route's amounts, and give its trip with the deliveries that it carries."""
        problem, loaded, undelivered, short = self.problem, [], route.undelivered, []
        stated = [
            dict(zip(route.stops, own, strict=False)) for own in (route.cash, route.deliveries)
        ]
        for stop in route.stops:
            row, (cash, taken) = problem.rows.get(stop), (own.get(stop) for own in stated)
            if row is None:
                undelivered += _of_cancelled(stop, taken, problem)
                continue
            taken = problem.deliveries.item(row) if taken is None else taken
            if stop in trip.stops:
                actual = self.progress.get(stop, Served(time=0))
                self.cash[row] = _first(actual.cash, cash, self.cash[row])
                self.deliveries[row] = handed = _first(actual.delivery, taken)
                if exceeds(handed, taken):
                    more, less = (tell(problem, "cash", each) for each in (handed, taken))
                    notify(f"{stop} got {more}, not {less}: its trip is taken to have had more")
            elif trip.is_under_way and self._is_loaded(row, taken):
                if exceeds(self.deliveries[row], taken):
                    short.append(f"{stop} ({tell(problem, 'cash', taken)})")
                self.deliveries[row] = handed = min(self.deliveries.item(row), taken)
                loaded.append(stop)
            else:
                handed = 0.0
            undelivered += max(taken - handed, 0.0)
        if short:
            cause = "has less on board than is now ordered, and delivers what it has"
            notify(f"vehicle {route.vehicle} {cause}: {some_of(short)}")
        return replace(trip, loaded=tuple(loaded), undelivered=undelivered)

    def _is_loaded(self, row: int, taken: float) -> bool:
        weights, wanted = self.problem.delivery_weights, self.problem.deliveries[row]
        return bool(taken) if wanted else bool(weights is not None and weights[row])


def _of_cancelled(stop: str, taken: float | None, problem: Problem) -> float:
    if taken is None and problem.deliveries.any():
        remark = "which is cancelled, so none of it is counted"
        notify(f"the plan does not say what was loaded for {stop}, {remark}")
    return taken or 0.0


def _first(*amounts: float | None) -> float:
    return next(amount for amount in amounts if amount is not None)
