"""Figures in messages. Those of a sheet are rounded and get their units."""

import math
from typing import Literal

from rctvrp.model.problem import Problem

Quantity = Literal["cash", "risk", "minutes", "weight", "distance"]


def tell(problem: Problem, quantity: Quantity, value: float, *, up: bool = False) -> str:
    """Give a figure with its unit. One that a limit must reach is rounded `up`."""
    if problem.sheet_info is None:
        return format(value, ".12g")
    if quantity == "minutes":
        return f"{_rounded(value, 1, up)} min"
    if quantity == "distance":
        return f"{_rounded(value, 1, up)} {problem.sheet_info.unit}".strip()
    if quantity != "risk":
        return _rounded(value, 2, up)
    return f"{_rounded(value, 0, up)} ({risk_unit(problem)})"


def tell_excess(problem: Problem, quantity: Quantity, value: float, limit: float) -> str:
    """Say that a figure is over its limit, and for a sheet also by how much."""
    figure, allowed = tell(problem, quantity, value, up=True), tell(problem, quantity, limit)
    excess = f" by {tell(problem, quantity, value - limit, up=True)}" if problem.sheet_info else ""
    if quantity == "risk":  # its unit is long, so it stands only once
        figure, allowed = (text.partition(" (")[0] for text in (figure, allowed))
    return f"{figure} is over the limit of {allowed}{excess}"


def risk_unit(problem: Problem) -> str:
    if problem.exposure is not None:
        return "cash × exposure"
    return f"cash × {(problem.sheet_info and problem.sheet_info.unit) or 'distance'}"


def _rounded(value: float, decimals: int, up: bool) -> str:
    """Format a rounded figure. A small one gets more decimals, so that it keeps two digits."""
    if not 0 < value < math.inf:
        return f"{value:g}"
    decimals = max(decimals, 1 - math.floor(math.log10(value)))
    if up:
        value = math.ceil(value * 10**decimals * (1 - 1e-12)) / 10**decimals
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").removesuffix(".") if decimals else text
