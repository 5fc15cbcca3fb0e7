"""A front on a terminal: a table of some of its plans, and a plot in characters."""

import numpy as np
from rich import box
from rich.table import Table

from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import out, say
from rctvrp.model.arrays import Floats
from rctvrp.model.front import Front
from rctvrp.model.words import count

MAX_ROWS, MAX_DAY_ROWS = 15, 7
WIDTH, HEIGHT = 60, 12


def show_front(front: Front, whole: bool = False) -> None:
    rows = MAX_DAY_ROWS if _has_days(front) else MAX_ROWS
    shown = list(range(len(front.points))) if whole else handful(front, rows)
    out.print(_table(front, shown))
    for line in _plot(front) if len(front.points) > 1 else ():
        say(line, None, out)
    point, (cost, risk) = front.points[front.chosen or 0], front.preferences.weights
    some = f", of which the table has {len(shown)}" * (len(shown) < len(front.points))
    say(
        f"{count(len(front.points), 'plan')}{some}. With weights of {cost:g} for cost and {risk:g}"
        f" for risk, PROMETHEE chooses plan {front.chosen} (*): cost {figure(point.cost)},"
        f" largest risk {figure(point.max_risk)}",
        "bold",
        out,
    )


def handful(front: Front, size: int) -> list[int]:
    """The ends and the choice, and then always the plan farthest from those taken."""
    places, taken = _places(front), {0, len(front.points) - 1, front.chosen or 0}
    while len(taken) < min(size, len(places)):
        gaps = np.abs(places[:, None] - places[list(taken)]).sum(axis=2).min(axis=1)
        taken.add(int(gaps.argmax()))
    return sorted(taken)


def _has_days(front: Front) -> bool:
    return any(route.vehicle for route in front.points[0].plan.routes)


def _is_logarithmic(front: Front) -> bool:
    return 0 < 20 * front.points[-1].max_risk < front.points[0].max_risk


def _places(front: Front) -> Floats:
    """Each plan's risk and cost, from 0 to 1."""
    figures = np.array([(point.max_risk, point.cost) for point in front.points])
    if _is_logarithmic(front):
        figures[:, 0] = np.log(figures[:, 0])
    return (figures - figures.min(axis=0)) / np.maximum(np.ptp(figures, axis=0), 1e-300)


def _table(front: Front, shown: list[int]) -> Table:
    table, cheapest = Table(box=box.SIMPLE_HEAD, pad_edge=False), front.points[0]
    has_days = _has_days(front)
    middle = ("Distance", "Extra", "Vehicles", "Trips") if has_days else ("Cost", "Extra", "Routes")
    for heading in ("Plan", *middle, "Peak cash", "Largest risk", *["Net flow"] * (not has_days)):
        table.add_column(heading, justify="right", overflow="fold")
    for index in shown:
        point = front.points[index]
        table.add_row(
            f"{'* ' * (index == front.chosen)}{index}",
            figure(point.cost),
            f"{point.cost / cheapest.cost - 1:+.1%}" if cheapest.cost else "",
            *[str(point.vehicles)] * has_days,
            str(len(point.plan.routes)),
            figure(point.peak_cash),
            figure(point.max_risk),
            *[f"{front.net_flows[index]:+z.3f}"] * (not has_days),
            style="bold" if index == front.chosen else None,
        )
    return table


def _plot(front: Front) -> list[str]:
    cells = (_places(front) * (WIDTH - 1, HEIGHT - 1)).round().astype(int).tolist()
    rows = [[" "] * WIDTH for _ in range(HEIGHT)]
    for (x, y), mark in [*((cell, "o") for cell in cells), (cells[front.chosen or 0], "*")]:
        rows[HEIGHT - 1 - y][x] = mark
    cheapest, safest = front.points[0], front.points[-1]
    labels = [figure(safest.cost), "cost", *[""] * (HEIGHT - 3), figure(cheapest.cost)]
    margin, low, high = max(map(len, labels)), figure(safest.max_risk), figure(cheapest.max_risk)
    name = "largest risk" + ", logarithmic" * _is_logarithmic(front)
    return [
        *(
            f"{label:>{margin}} |{''.join(row)}".rstrip()
            for label, row in zip(labels, rows, strict=True)
        ),
        f"{'':{margin}} +{'-' * WIDTH}",
        f"{'':{margin}}  {low}{name:^{max(WIDTH - len(low + high), len(name) + 2)}}{high}",
    ]
