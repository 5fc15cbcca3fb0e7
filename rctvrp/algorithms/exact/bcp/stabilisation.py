"""Keep the duals near a centre, as they swing widely while the master lacks routes."""

import numpy as np

from rctvrp.algorithms.exact.bcp.master import Master
from rctvrp.algorithms.exact.bcp.network import SCALED_COST
from rctvrp.algorithms.exact.bcp.rows import Row
from rctvrp.model.arrays import Floats

WIDTH, DECISION_WIDTH = 0.2, 1.0  # of the first box, in mean arcs, for a stop and for a decision
# Pricing goes a share of the way from the centre to the master's duals, up to so many mean arcs.
STEP, MAX_STEP = 0.3, 2.0

Centre = dict[int | Row, float]  # duals by stop and by row, so that they pass from master to master


class Stabiliser:
    """It boxes the master's duals in, and smooths them for pricing. The rows must not change."""

    def __init__(self, master: Master, centre: Centre) -> None:
        self.master, self.mean_arc = master, SCALED_COST / master.stops
        self.keys: list[int | Row] = [*range(master.stops), *master.rows]
        self.values = np.array([centre.get(key, 0.0) for key in self.keys])  # of the centre
        self.widths = np.full(master.boxed, DECISION_WIDTH * self.mean_arc)
        self.widths[: master.stops] = WIDTH * self.mean_arc
        master.set_box(self.values, self.widths)

    @property
    def centre(self) -> Centre:
        return dict(zip(self.keys, self.values.tolist(), strict=True))

    def move_box(self, values: Floats) -> None:
        """Centre it on these duals, and make it twice as wide where it held them back."""
        self.values, self.widths = values, self.widths * (1 + self.master.is_held)
        self.master.set_box(values, self.widths)

    def first_step(self, values: Floats) -> float:
        distance = np.abs(values - self.values).max() / self.mean_arc
        return min(STEP, MAX_STEP / distance) if distance else 1.0

    def smoothed(self, values: Floats, step: float) -> Floats:
        return values if step == 1 else self.values + step * (values - self.values)
