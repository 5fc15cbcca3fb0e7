"""Why a plan leaves stops out, where the problem lets it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rctvrp.model.check.plans import check
from rctvrp.model.check.routes import known_path
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.plan import Plan, Route
from rctvrp.model.presolve.infeasibility import impossible_stops, is_route
from rctvrp.model.problem import Problem
from rctvrp.model.sheet_info import UnservedStop
from rctvrp.model.units import tell

MAX_VEHICLES = 3  # that are named for one stop
MAX_TRIES = 600  # for all stops together, though each gets one


def unserved_stops(problem: Problem, verdict: Verdict | None) -> tuple[UnservedStop, ...]:
    """Give the stops that were left out of the problem, and then those that the plan leaves out."""
    if verdict is None or not problem.may_leave_out:
        return problem.unserved
    rows = [problem.rows[stop] for stop in verdict.plan.unserved if stop in problem.rows]
    suspects = [row for row in rows if not is_route(problem, row)]
    proofs = {each.stop: each.message for each in impossible_stops(problem, suspects)}
    numbers = dict(zip(problem.stop_rows, problem.stop_numbers, strict=True))
    tries = min(max(MAX_TRIES // max(sum(map(problem.is_required, rows)), 1), 1), MAX_VEHICLES)
    trials, unserved = Trials(problem, verdict), list(problem.unserved)
    for row in rows:
        stop = problem.ids[row]
        if stop in proofs:
            reason = proofs[stop]
        elif problem.penalties is None or problem.is_required(row):
            reason = f"stop {stop} finds no room: {trials.faults(row, tries)}"
        else:
            penalty = tell(problem, "cash", problem.penalties[row])
            reason = f"stop {stop} costs its penalty of {penalty}"
        is_optional, name = not problem.is_required(row), problem.name_of(row)
        unserved.append(UnservedStop(stop, reason, stop in proofs, numbers[row], is_optional, name))
    return tuple(unserved)


def _open_positions(verdict: Verdict, index: int) -> range:
    """Give the positions in a route after which a stop could be put."""
    trip, end = verdict.locked.get(index), len(verdict.plan.routes[index].stops) + 1
    return range(end) if trip is None else range(len(trip.stops), end * trip.is_under_way)


class Trials:
    """Puts a stop into the days of the nearest vehicles, to see which rule that breaks."""

    def __init__(self, problem: Problem, verdict: Verdict) -> None:
        plan = verdict.plan
        self.problem, self.routes = problem, plan.routes
        paths = [known_path(problem, route) for route in plan.routes]
        arcs = [
            (n, i, *path[i : i + 2])
            for n, path in enumerate(paths)
            for i in _open_positions(verdict, n)
        ]
        self.arcs = np.array(arcs, int).reshape(-1, 4)  # route, position, and the two rows

    def faults(self, row: int, tries: int) -> str:
        faults: list[str] = []
        for vehicle, day in self._days(row):
            violations = check(self.problem, Plan(day)).violations
            fault = next((each.message for each in violations if each.route), None)
            cause = (
                fault.partition(": ")[2] or fault
                if fault
                else "it fits, so a longer search may add it"
            )
            faults.append(f"with vehicle {vehicle}, {cause}")
            if len(faults) == tries:
                break
        return "; ".join(faults) or "no vehicle is left for it"

    def _days(self, row: int) -> Iterator[tuple[str, tuple[Route, ...]]]:
        """Give the days with the stop in them, of the vehicles that have its skills."""
        problem, (_, _, here, there), seen = self.problem, self.arcs.T, set[str]()
        stop, lengths = problem.ids[row], problem.arcs.distance
        detours = lengths[here, row] + lengths[row, there] - lengths[here, there]
        for index, position, _, _ in self.arcs[np.argsort(detours, kind="stable")].tolist():
            route = self.routes[index]
            name, vehicle = route.vehicle or str(index + 1), problem.vehicles.type_of(route.vehicle)
            if problem.past and problem.past.loaded.get(stop, name) != name:
                continue
            if name not in seen and vehicle and problem.skills.get(stop, set()) <= vehicle.skills:
                seen.add(name)
                longer = replace(
                    route, stops=(*route.stops[:position], stop, *route.stops[position:])
                )
                own = (each for each in self.routes if each is route or each.vehicle == name)
                yield name, tuple(longer if each is route else each for each in own)
        used = {
            *(route.vehicle for route in self.routes),
            *(problem.past.days if problem.past else ()),
        }
        for vehicle in problem.vehicles.types if problem.fleet or problem.past else ():
            name = next((n for n in map(vehicle.name, range(vehicle.count)) if n not in used), "")
            if name and len(used) != problem.max_vehicles:
                depot = problem.ids[min(problem.depots_of(vehicle), key=lengths[row].__getitem__)]
                yield name, (Route((stop,), depot, vehicle.end_depot or depot, name),)
