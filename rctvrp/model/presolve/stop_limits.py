"""Why a type of vehicle can serve a stop on no route at all.

Other stops may offer a short cut, so only shortest paths bound what a stop needs.
"""

import math
from functools import cache
from typing import NamedTuple

from rctvrp.model.arrays import Floats
from rctvrp.model.check.routes import tell_of_no_window
from rctvrp.model.fleet import VehicleType
from rctvrp.model.problem import Problem, exceeds
from rctvrp.model.shortest_paths import shortest_from_depots
from rctvrp.model.units import Quantity, tell
from rctvrp.model.windows import ALL_DAY


class Cause(NamedTuple):
    text: str  # it follows the stop's name
    least_threshold: float | None = None


class StopLimits:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.shortest = cache(self._shortest)

    def _shortest(self, arcs: str, depots: tuple[int, ...], homeward: bool) -> Floats:
        weights = getattr(self.problem.arcs, arcs)
        if arcs != "distance" and weights is self.problem.arcs.distance:
            return self.shortest("distance", depots, homeward)
        return shortest_from_depots(self.problem, weights, homeward=homeward, depots=depots)

    def _ways(self, arcs: str, row: int, vehicle: VehicleType) -> tuple[float, float]:
        """Give the least that the way to a stop takes by one of the `Arcs`, and the way back."""
        starts, ends = (self.problem.depots_of(vehicle, with_end=end) for end in (False, True))
        return self.shortest(arcs, starts, False).item(row), self.shortest(arcs, ends, True).item(
            row
        )

    def cause(self, row: int, vehicle: VehicleType) -> Cause | None:
        problem, (out, back) = self.problem, self._ways("exposure", row, vehicle)
        margin = 1 + problem.cash_margin / 100
        cash, delivery = margin * problem.cash.item(row), margin * problem.deliveries.item(row)
        if lacking := problem.skills.get(problem.ids[row], frozenset()) - vehicle.skills:
            return Cause(f" needs {', '.join(sorted(lacking))}, which the vehicle lacks")
        if math.inf in (out, back):
            way = "from a depot to it" if out == math.inf else "from it to a depot"
            return Cause(f": forbidden arcs cut every way {way}")
        if exceeds(amount := max(cash, delivery), vehicle.capacity):
            text = needs(problem, "a capacity", "cash", amount, vehicle.capacity)
            text += f", counting the margin of {problem.cash_margin:g}%" if margin > 1 else ""
            advice = ": to serve it in several visits, split it into rows with ids of their own"
            return Cause(text + advice if problem.sheet_info and not problem.fleet else text)
        weights = (each for each in (problem.weights, problem.delivery_weights) if each is not None)
        if exceeds(
            weight := max((each.item(row) for each in weights), default=0), vehicle.max_weight
        ):
            return Cause(needs(problem, "a max_weight", "weight", weight, vehicle.max_weight))
        standing = problem.standing_exposure * problem.service.item(row) * amount
        if exceeds(risk := cash * back + delivery * out + standing, vehicle.risk_threshold):
            return Cause(
                needs(problem, "a risk threshold", "risk", risk, vehicle.risk_threshold), risk
            )
        if (most := vehicle.max_distance) is not None and exceeds(
            length := sum(self._ways("distance", row, vehicle)), most
        ):
            return Cause(needs(problem, "a max_distance", "distance", length, most))
        delay = self._lack_of_time(row, vehicle) if problem.is_timed else None
        return Cause(delay) if delay else None

    def _lack_of_time(self, row: int, vehicle: VehicleType) -> str | None:
        """Say which limit on time the stop breaks, or why none of its windows can be kept."""
        problem, (out, back), at = (
            self.problem,
            self._ways("time", row, vehicle),
            self.problem.tell_time,
        )
        service, (begins, ends) = problem.service.item(row), vehicle.hours or ALL_DAY
        limits = {
            "a route duration": problem.max_route_duration,
            "a vehicle's day": vehicle.max_duration,
            "a break_after": vehicle.break_after,  # no trip has a break in it
        }
        for name, limit in limits.items():
            if exceeds(out + service + back, limit):
                return needs(problem, name, "minutes", out + service + back, limit)
        if not (windows := problem.service_windows[row]):
            return f" {tell_of_no_window(problem, row)}"
        release = 0.0 if problem.releases is None else problem.releases.item(row)
        start = max(
            min(problem.hours_of(d)[0][0] for d in problem.depots_of(vehicle)), begins, release
        )
        closing = max(problem.hours_of(d)[0][1] for d in problem.depots_of(vehicle, with_end=True))
        usable = (each for each in windows if not exceeds(start + out, each[1]))
        opens, closes = next(usable, windows[-1])
        fault = f": its window from {at(opens)} to {at(closes)} cannot be kept"
        fault = (
            " cannot be served in time"
            if (opens, closes) == ALL_DAY and problem.has_fleet_rules
            else fault
        )
        if exceeds(start + out, closes):
            cause = f"it is released at {at(release)}, and " if release == start > 0 else ""
            return f"{fault}, as {cause}no vehicle is there before {at(start + out)}"
        if exceeds(returns := max(start + out, opens) + service + back, min(closing, ends)):
            rule = (
                f"its hours end at {at(ends)}"
                if ends < closing
                else f"the depot closes at {at(closing)}"
            )
            return f"{fault}, as no vehicle is back before {at(returns)} and {rule}"
        return None


def needs(
    problem: Problem, what: str, quantity: Quantity, minimum: float, limit: float | None
) -> str:
    """Say that a stop needs a higher limit, in words that follow its name."""
    needed, given = tell(problem, quantity, minimum, up=True), tell(problem, quantity, limit or 0)
    return f" needs {what} of at least {needed}, but the limit is {given}"
