"""The figures of a report."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, LogLocator

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # names are the user's text
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.alpha": 0.25,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.hashsalt": "rctvrp",
}
COLOURS = [f"C{number}" for number in range(10)]
DASHES = ("-", "--", "-.")  # for print without colour
WIDTH = 7.0  # inches


@dataclass(frozen=True)
class Plot:
    """A figure with its caption. It is drawn only when it is rendered."""

    title: str
    note: str
    draw: Callable[[Figure], None]
    is_map: bool = False

    def render(self, *formats: str) -> list[bytes]:
        with mpl.rc_context(STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            self.draw(figure := Figure((WIDTH, 4.0), layout="constrained"))
            return [_save(figure, format) for format in formats]


def _save(figure: Figure, format: str) -> bytes:
    facts = {"Creator": None, "CreationDate" if format == "pdf" else "Date": None}
    figure.savefig(buffer := io.BytesIO(), format=format, metadata=facts)
    return buffer.getvalue()


def convergence(curves: pd.DataFrame, methods: Sequence[str], x_label: str, figure: Figure) -> None:
    axes = figure.subplots()
    axes.set_yscale("symlog", linthresh=1.0, linscale=2.0)
    series = [(curves.index, curves.get(method, curves.index * np.nan)) for method in methods]
    _draw_steps(axes, methods, series)
    axes.set(xlabel=x_label, ylabel="Mean gap (%)")
    axes.yaxis.set_major_locator(_gap_ticks())
    axes.yaxis.set_major_formatter("{x:g}")


def _gap_ticks() -> FixedLocator:
    above = [step * 10**power for power in range(4) for step in (1, 2, 5)]
    return FixedLocator([-50, -10, -5, -2, *np.arange(-1, 1, 0.25), *above])


def time_to_target(
    times: pd.DataFrame, runs: pd.DataFrame, methods: Sequence[str], figure: Figure
) -> None:
    axes, series = figure.subplots(), []
    end = max(runs.seconds.max(), 1e-3)
    start = max(min(times.seconds.min() / 2, end / 10) if len(times) else 0.0, end / 1e4)
    for method in methods:
        seconds = np.sort(times.seconds[times.method == method]).clip(start, end)
        counts = np.append(np.arange(len(seconds) + 1), len(seconds))
        series.append(([start, *seconds, end], 100 * counts / (runs.method == method).sum()))
    _draw_steps(axes, methods, series)
    axes.set(xlabel="Seconds", ylabel="Runs that have reached the target (%)", ylim=(-2, 102))


def _draw_steps(axes: Axes, methods: Sequence[str], series: Sequence[tuple[Any, Any]]) -> None:
    lines = [
        axes.step(x, y, DASHES[number % 3], where="post", color=COLOURS[number])[0]
        for number, (x, y) in enumerate(series)
    ]
    axes.set_xscale("log")
    first, last = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if last < 2000 * first else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.grid()
    columns = max(1, min(5, 80 // (max(map(len, methods)) + 6)))
    add_legend(axes.figure, lines, methods, loc="outside lower center", ncols=columns)


def add_legend(owner: Any, lines: Sequence[Any], names: Sequence[str], **options: Any) -> None:
    """Add a legend to axes or a figure, and keep the names that begin with an underscore."""
    legend = owner.legend(lines, ["-"] * len(lines), **options)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)


def gap_distribution(runs: pd.DataFrame, methods: Sequence[str], figure: Figure) -> None:
    figure.set_figheight(1.0 + 0.35 * len(methods))
    axes = figure.subplots()
    boxes = axes.boxplot(
        [runs.gap[runs.method == method].dropna() for method in methods],
        orientation="horizontal",
        tick_labels=methods,
        widths=0.6,
        patch_artist=True,
        medianprops={"color": "black"},
        flierprops={"markersize": 3, "alpha": 0.5},
    )
    for box, colour in zip(boxes["boxes"], COLOURS, strict=False):
        box.set(facecolor=(colour, 0.55))
    axes.set(xlabel="Gap (%)")
    axes.invert_yaxis()
    axes.grid(axis="x")


def main_effects(effects: pd.DataFrame, figure: Figure) -> None:
    groups = effects.groupby(["algorithm", "factor"], sort=False)
    columns = min(len(groups), 3)
    rows = math.ceil(len(groups) / columns)
    figure.set_figheight(2.3 * rows)
    for number, ((algorithm, factor), own) in enumerate(groups, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.plot(range(len(own)), own.mean_gap, "o-")
        labels = [level if len(level) <= 14 else f"…{level[-13:]}" for level in own.level]
        axes.set_xticks(range(len(own)), labels, rotation=30 if len("".join(labels)) > 20 else 0)
        axes.set(title=algorithm, xlabel=factor, ylabel="Mean gap (%)")
        axes.grid(axis="y")


def routes(visits: pd.DataFrame, figure: Figure) -> None:
    """Draw the map of a plan. The more cash is on board, the wider an arc is."""
    visits = visits.sort_values(["route", "position"])
    figure.set_size_inches(4.5, 4.5)
    axes, points = figure.subplots(), visits[["x", "y"]].to_numpy()
    starts = np.flatnonzero(np.diff(visits.route) == 0)
    shares = visits.on_board.to_numpy()[starts] / (visits.on_board.max() or 1.0)
    colours = [COLOURS[route % len(COLOURS)] for route in visits.route.to_numpy()[starts]]
    arcs = list(np.stack([points[starts], points[starts + 1]], axis=1))
    axes.add_collection(LineCollection(arcs, colors=colours, linewidths=0.6 + 2 * shares))
    axes.plot(*points[~visits.is_depot].T, "k.", markersize=3)
    axes.plot(*points[visits.is_depot].T, "ks", markersize=7, markerfacecolor="white")
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()
