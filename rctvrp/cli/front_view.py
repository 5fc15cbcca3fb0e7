"""A front on a terminal: a table of some of its plans, and a plot in characters."""

import math

import numpy as np
from rich import box
from rich.table import Table

from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import out, say
from rctvrp.model.arrays import Floats
from rctvrp.model.front import Front
from rctvrp.model.words import count

MAX_ROWS, MAX_ROWS_WITH_DAYS = 15, 7
WIDTH, HEIGHT = 60, 12


def show_front(front: Front, whole: bool = False) -> None:
    """Print a front's table, plot and chosen plan. With `whole`, the table has every plan."""
    rows = MAX_ROWS_WITH_DAYS if _has_days(front) else MAX_ROWS
    shown = list(range(len(front.points))) if whole else _representatives(front, rows)
    out.print(_table(front, shown))
    for line in _plot(front) if len(front.points) > 1 else ():
        say(line, None, out)
    point, (cost, risk) = front.points[front.chosen or 0], front.preferences.weights
    some = f", of which the table has {len(shown)}" if len(shown) < len(front.points) else ""
    weights = f"With weights of {cost:g} for cost and {risk:g} for risk"
    figures = f"cost {figure(point.cost)}, largest risk {figure(point.max_risk)}"
    choice = f"PROMETHEE chooses plan {front.chosen} (*): {figures}"
    say(f"{count(len(front.points), 'plan')}{some}. {weights}, {choice}", "bold", out)


def _representatives(front: Front, size: int) -> list[int]:
    """Pick plans to list: the ends, the chosen one, and then each time the farthest from these."""
    positions, taken = _scaled(front), {0, len(front.points) - 1, front.chosen or 0}
    while len(taken) < min(size, len(positions)):
        gaps = np.abs(positions[:, None] - positions[list(taken)]).sum(axis=2).min(axis=1)
        taken.add(int(gaps.argmax()))
    return sorted(taken)


def _has_days(front: Front) -> bool:
    return any(route.vehicle for route in front.points[0].plan.routes)


def _is_logarithmic(front: Front) -> bool:
    """Say whether the risks span so wide a range that their axis should be logarithmic."""
    return 0 < 20 * front.points[-1].max_risk < front.points[0].max_risk


def _scaled(front: Front) -> Floats:
    """Give each plan's risk and cost, scaled to lie between 0 and 1."""
    figures = np.array([(point.max_risk, point.cost) for point in front.points])
    if _is_logarithmic(front):
        figures[:, 0] = np.log(figures[:, 0])
    return (figures - figures.min(axis=0)) / np.maximum(np.ptp(figures, axis=0), 1e-300)


def _table(front: Front, shown: list[int]) -> Table:
    table, cheapest = Table(box=box.SIMPLE_HEAD, pad_edge=False), front.points[0]
    has_days = _has_days(front)
    is_distance = math.isclose(cheapest.cost, cheapest.to_dict().get("distance", cheapest.cost))
    counts = ("Extra", "Vehicles", "Trips") if has_days else ("Extra", "Routes")
    middle = ("Distance" if has_days and is_distance else "Cost", *counts)
    last = () if has_days else ("Net flow",)
    for heading in ("Plan", *middle, "Peak cash", "Largest risk", *last):
        table.add_column(heading, justify="right", overflow="fold")
    for index in shown:
        point = front.points[index]
        table.add_row(
            f"* {index}" if index == front.chosen else str(index),
            figure(point.cost),
            f"{point.cost / cheapest.cost - 1:+.1%}" if cheapest.cost else "",
            *([str(point.vehicles)] if has_days else []),
            str(len(point.plan.routes)),
            figure(point.peak_cash),
            figure(point.max_risk),
            *([] if has_days else [f"{front.net_flows[index]:+z.3f}"]),
            style="bold" if index == front.chosen else None,
        )
    return table


def _plot(front: Front) -> list[str]:
    """Give the lines of a plot of cost against risk."""
    cells = (_scaled(front) * (WIDTH - 1, HEIGHT - 1)).round().astype(int).tolist()
    rows = [[" "] * WIDTH for _ in range(HEIGHT)]
    for (x, y), mark in [*((cell, "o") for cell in cells), (cells[front.chosen or 0], "*")]:
        rows[HEIGHT - 1 - y][x] = mark
    cheapest, safest = front.points[0], front.points[-1]
    labels = [figure(safest.cost), "cost", *[""] * (HEIGHT - 3), figure(cheapest.cost)]
    margin, low, high = max(map(len, labels)), figure(safest.max_risk), figure(cheapest.max_risk)
    name = "largest risk, logarithmic" if _is_logarithmic(front) else "largest risk"
    lines = [f"{label:>{margin}} |{''.join(row)}" for label, row in zip(labels, rows, strict=True)]
    axis = f"{'':{margin}} +{'-' * WIDTH}"
    caption = f"{'':{margin}}  {low}{name:^{max(WIDTH - len(low + high), len(name) + 2)}}{high}"
    return [*map(str.rstrip, lines), axis, caption]
