"""How much cost matters against risk, and PROMETHEE II, which ranks plans by that."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rctvrp.model.arrays import Floats
from rctvrp.model.errors import InputError

Pair = tuple[float, float]  # for cost and for risk

# Talarico, Sörensen and Springael's thresholds q and p.
INDIFFERENCE, PREFERENCE = (1.0, 1.0), (100.0, 100.0)


@dataclass(frozen=True)
class Preferences:
    """The weights of cost and of risk, and the thresholds, by which a plan of a front is chosen.

    With `scaled`, the thresholds are percentages of the range of the costs or the risks.
    """

    weights: Pair = (0.5, 0.5)  # scaled to add up to 1
    scaled: bool = True  # false compares cost and risk in their own units, as the paper does
    indifference: Pair = INDIFFERENCE  # a saving of up to this counts for nothing
    preference: Pair = PREFERENCE  # a saving of this or more counts in full
    own_threshold: float | None = field(default=None, compare=False)  # the instance's, for plots

    def __post_init__(self) -> None:
        cost, risk = as_pair("weights", self.weights)
        if not 0 < cost + risk < math.inf:
            expected = "expected two numbers that are not both 0"
            raise InputError(f"weights: {expected}, but got {self.weights!r}")
        share = round(cost / (cost + risk), 12)
        vars(self).update(
            weights=(share, round(1 - share, 12)),
            scaled=bool(self.scaled),
            indifference=as_pair("indifference", self.indifference),
            preference=as_pair("preference", self.preference),
        )
        criteria = zip(("cost", "risk"), self.indifference, self.preference, strict=True)
        for name, low, high in criteria:
            if low >= high:
                cause = f"for {name} it is {high:g}, and the indifference is {low:g}"
                raise InputError(f"preference: must be above the indifference, but {cause}")

    def to_dict(self) -> dict[str, Any]:
        """Give the stored form. It leaves out the thresholds if they are the paper's."""
        stored = {"weights": list(self.weights), "scaled": self.scaled}
        if (self.indifference, self.preference) != (INDIFFERENCE, PREFERENCE):
            stored |= {"indifference": list(self.indifference), "preference": list(self.preference)}
        return stored | (
            {} if self.own_threshold is None else {"own_threshold": self.own_threshold}
        )

    def net_flows(self, figures: ArrayLike) -> Floats:
        """Give how much each (cost, risk) row is preferred to the others (the paper's eq. 20)."""
        figures = np.asarray(figures, float).reshape(-1, 2)
        flows = np.zeros(len(figures))
        criteria = zip(self.weights, self.indifference, self.preference, figures.T, strict=True)
        for weight, q, p, values in criteria:
            unit = np.ptp(values) / 100 if self.scaled and len(values) else 1.0
            savings = (values[None, :] - values[:, None]) / (unit or 1.0)
            # The type 5 preference function: none up to q, then linear, and whole from p on.
            preferred = ((savings - q) / (p - q)).clip(0, 1)
            flows += weight * (preferred.sum(axis=1) - preferred.sum(axis=0))
        return flows / max(len(figures) - 1, 1)


def as_pair(name: str, value: Any) -> Pair:
    """Give two numbers for cost and for risk, from a sequence or from text such as "1,2"."""
    try:
        cost, risk = map(float, value.split(",") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        cost = risk = math.nan
    if not (0 <= cost < math.inf and 0 <= risk < math.inf):
        expected = "expected two numbers of at least 0, for cost and for risk"
        raise InputError(f"{name}: {expected}, but got {value!r}")
    return cost, risk
