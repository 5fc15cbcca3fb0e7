"""Column generation: solve the master and price in turn, at rising levels of pricing."""

from collections.abc import Generator, Iterator

from rctvrp.algorithms.exact.bcp.network import SCALED_COST, sums_of
from rctvrp.algorithms.exact.bcp.pricing import EXACT, NEGATIVE, Pricer
from rctvrp.algorithms.exact.bcp.relaxation import CLOSING, Relaxation
from rctvrp.algorithms.exact.bcp.rows import Duals, RowTable
from rctvrp.algorithms.exact.bcp.stabilisation import Centre, Stabiliser
from rctvrp.kernels.pricing.columns import Routes
from rctvrp.model.arrays import Floats

FEW, MANY = 10, 60  # new routes, at which the next pricing is a level higher, or lower
ROUGH, QUICK = 1, 2  # the highest level while the box holds the duals back, and for an estimate
MOVE = 20  # the box moves once it gives fewer new routes
LAST_LEVEL_STEP = 0.6  # the least, from the centre towards the master's duals
# The bound may stay short of the objective by a share of the gap, which spares many rounds that
# gain little. The share is larger where pricing takes many labels for each vertex.
SHORT, SHORT_PER_LABEL, MAX_SHORT = 0.05, 1e-4, 0.3
# While the bound is this far below the objective, exact pricing aims only at a share of the way.
FAR, EARLY_SHARE = 0.07 * SCALED_COST, 0.85


class Generation:
    def __init__(self, relaxation: Relaxation, pricer: Pricer, centre: Centre) -> None:
        self.relaxation, self.master, self.pricer = relaxation, relaxation.master, pricer
        self.centre, self.level = centre, 0

    def solve(self, top: int = EXACT) -> Iterator[None]:
        """Add routes until pricing up to the level `top` wants none, or the node is closed.

        Only exact pricing raises the bound. The master is left solved.
        """
        relaxation, self.level = self.relaxation, 0
        stabiliser = Stabiliser(self.master, self.centre)
        while True:
            values = yield from relaxation.solve_master()
            if relaxation.is_closed:
                break
            is_held = relaxation.is_held
            routes = yield from self._price(stabiliser, values, ROUGH if is_held else top)
            if len(routes):
                self.master.add_routes(routes)
            if is_held and len(routes) < MOVE:
                stabiliser.move_box(values)
            elif not len(routes):
                break
        self.centre = stabiliser.centre

    def _price(
        self, stabiliser: Stabiliser, values: Floats, top: int
    ) -> Generator[None, None, Routes]:
        """Give routes of negative reduced cost under the master's duals, if any are still wanted.

        Pricing uses smoothed duals, for as long as those give routes.
        """
        own, self.level = self._duals(values), min(self.level, top)
        step = stabiliser.first_step(values)
        while True:
            step = max(step, LAST_LEVEL_STEP) if (is_top := self.level == top) else step
            smoothed, is_early = stabiliser.smoothed(values, step), False
            if self.level == EXACT:
                routes, is_early = yield from self._price_exactly(smoothed)
                if self._is_near_enough():
                    stabiliser.values = smoothed
                    return routes[:0]
            else:
                routes, _ = yield from self.pricer.price(self._duals(smoothed), self.level)
            yield
            routes = routes[_reduced_costs(routes, own) < NEGATIVE]
            self.level = min(max(self.level + (len(routes) < FEW) - (len(routes) > MANY), 0), top)
            if len(routes) or (is_top and step == 1 and not is_early):
                stabiliser.values = smoothed
                return routes
            step = 1.0 if is_top and not is_early else step

    def _price_exactly(self, values: Floats) -> Generator[None, None, tuple[Routes, bool]]:
        """Raise the bound. Give routes, and whether the aim was only part of the way.

        The duals are scaled down to the value that it aims at. That makes each route dearer in
        proportion, and if none then has a negative reduced cost, that value is a bound.
        """
        aim, bound, duals = self._target(), self.relaxation.bound, self._duals(values)
        if is_early := min(aim, duals.value) - bound > FAR:
            aim = bound + EARLY_SHARE * (min(aim, duals.value) - bound)
        if duals.value > aim > 0:
            duals = self._duals(values * aim / duals.value)
        routes, least = yield from self.pricer.price(duals, EXACT)
        self.relaxation.note(duals, least)
        return routes, is_early and self.relaxation.bound > bound

    def _shortfall(self) -> float:
        share = min(SHORT + SHORT_PER_LABEL * self.pricer.effort, MAX_SHORT)
        return share * max(self.relaxation.incumbent.cutoff - self.master.objective, 0.0)

    def _target(self) -> float:
        cutoff = self.relaxation.incumbent.cutoff
        return min(self.master.objective - self._shortfall(), cutoff + CLOSING)

    def _is_near_enough(self) -> bool:
        relaxation = self.relaxation
        return relaxation.is_closed or relaxation.floor > self._target() - self._shortfall() / 3

    def _duals(self, values: Floats) -> Duals:
        return self.master.table.duals(self.master.network.costs, values)


def _reduced_costs(routes: Routes, duals: Duals) -> Floats:
    paid = RowTable(duals.cuts, len(duals.arcs)).counts(routes) @ duals.cut_costs
    return sums_of(routes, duals.arcs) + paid
