"""How much cost matters against risk, and PROMETHEE II, which ranks plans by that."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rctvrp.model.arrays import Floats
from rctvrp.model.errors import InputError

# Talarico, Sörensen and Springael's thresholds q and p. With `scaled`, they are percentages of
# the range of the costs or the risks.
INDIFFERENCE, STRICT_PREFERENCE = 1.0, 100.0


@dataclass(frozen=True)
class Preferences:
    """The weights of cost and of risk by which one plan of a front is chosen."""

    weights: tuple[float, float] = (0.5, 0.5)  # of cost and of risk; scaled to add up to 1
    scaled: bool = True  # false compares cost and risk in their own units, as the paper does

    def __post_init__(self) -> None:
        try:
            cost, risk = map(float, self.weights)
        except (TypeError, ValueError):
            cost = risk = math.nan
        if not (cost >= 0 and risk >= 0 and 0 < cost + risk < math.inf):
            raise InputError(
                "weights: expected two numbers of at least 0, for cost and for risk,"
                f" and not both 0, but got {self.weights!r}"
            )
        share = round(cost / (cost + risk), 12)
        vars(self).update(weights=(share, round(1 - share, 12)), scaled=bool(self.scaled))

    def net_flows(self, figures: ArrayLike) -> Floats:
        """Give how much each (cost, risk) row is preferred to the others (the paper's eq. 20)."""
        figures = np.asarray(figures, float).reshape(-1, 2)
        flows = np.zeros(len(figures))
        for weight, values in zip(self.weights, figures.T, strict=True):
            unit = np.ptp(values) / 100 if self.scaled and len(values) else 1.0
            savings = (values[None, :] - values[:, None]) / (unit or 1.0)
            # The type 5 preference function: none up to q, then linear, and whole from p on.
            preferred = ((savings - INDIFFERENCE) / (STRICT_PREFERENCE - INDIFFERENCE)).clip(0, 1)
            flows += weight * (preferred.sum(axis=1) - preferred.sum(axis=0))
        return flows / max(len(figures) - 1, 1)
