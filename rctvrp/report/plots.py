"""The figures of a report."""

import io
import math
import warnings
from bisect import bisect_right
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

from rctvrp.model.arrays import Floats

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
WIDE_RANGE = 10  # the ratio of an axis's ends beyond which it is logarithmic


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
    axes, low, high = figure.subplots(), curves.min(axis=None), curves.max(axis=None)
    if high > WIDE_RANGE * max(low, 1.0 if low < 0.01 else 0.0):
        if low >= 0.01:
            axes.set_yscale("log")
        else:
            axes.set_yscale("symlog", linthresh=1.0)
        above = [step * 10.0**power for power in range(-2, 5) for step in (1, 2, 5)]
        near_zero = [-10, -5, -2, -1, -0.5, 0, 0.5, *(tick for tick in above if tick >= 1)]
        axes.yaxis.set_major_locator(FixedLocator(above if low >= 0.01 else near_zero))
        axes.yaxis.set_minor_formatter("")
    series = [(curves.index, curves.get(method, curves.index * np.nan)) for method in methods]
    _draw_steps(axes, methods, series)
    _log_x(axes, curves.index[-1])
    axes.set(xlabel=x_label, ylabel="Mean gap (%)")
    axes.yaxis.set_major_formatter("{x:g}")


def time_to_target(
    runs: pd.DataFrame, times: pd.Series, target: float, methods: Sequence[str], figure: Figure
) -> None:
    """Draw each method's share of runs that have reached the target. Their `times` may be NaN."""
    axes, end = figure.subplots(), max(runs.time_limit.fillna(runs.seconds).max(), 1e-3)
    start = max(min(times.min() / 2, end / 10) if times.count() else 0.0, end / 1e4)
    series = [_distribution(times[runs.method == method], start, end) for method in methods]
    _draw_steps(axes, methods, series)
    _log_x(axes, end)
    axes.set(xlabel="Seconds", ylabel=f"Runs with a gap of at most {target:g}% (%)", ylim=(-2, 102))


def profile(ratios: pd.DataFrame, x_label: str, figure: Figure) -> None:
    """Draw each method's share of instances on which it is within a factor of the best."""
    axes, largest = figure.subplots(), ratios[np.isfinite(ratios)].max(axis=None)
    end = 1 + 1.05 * max(0.0 if np.isnan(largest) else largest - 1, 1e-3)
    _draw_steps(axes, list(ratios), [_distribution(ratios[each], 1, end) for each in ratios])
    if end > WIDE_RANGE:
        _log_x(axes, end)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlabel=x_label, ylabel="Instances within that ratio (%)", ylim=(-2, 102))


def _distribution(values: pd.Series, start: float, end: float) -> tuple[list[float], Floats]:
    """Give the steps of the share of values up to each point. NaN and infinity never count."""
    finite = np.sort(values[np.isfinite(values)]).clip(start, end)
    counts = np.append(np.arange(len(finite) + 1), len(finite))
    return [start, *finite, end], 100 * counts / len(values)


def _draw_steps(axes: Axes, methods: Sequence[str], series: Sequence[tuple[Any, Any]]) -> None:
    lines = [
        axes.step(x, y, DASHES[number % 3], where="post", color=COLOURS[number])[0]
        for number, (x, y) in enumerate(series)
    ]
    axes.grid()
    columns = max(1, min(5, 80 // (max(map(len, methods)) + 6)))
    add_legend(axes.figure, lines, methods, loc="outside lower center", ncols=columns)


def _log_x(axes: Axes, end: float) -> None:
    axes.set_xscale("log")
    axes.set_xlim(first := min(axes.get_xlim()[0], end / 4), end)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end < 2000 * first else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")


def critical_difference(ranks: pd.DataFrame, figure: Figure) -> None:
    """Draw Demšar's diagram: the mean ranks on an axis, and bars that join those that are alike."""
    means, size, axes = list(ranks.mean_rank), len(ranks), figure.subplots()
    difference, half = ranks.critical_difference.iloc[0], math.ceil(size / 2)
    bars = alike(means, difference)
    for row, (first, last) in enumerate(bars, 1):
        axes.plot([means[first], means[last]], [row / 2] * 2, "k", lw=3.5, clip_on=False)
    for index, (method, mean) in enumerate(zip(ranks.method, means, strict=True)):
        is_left = index < half
        depth, edge = len(bars) / 2 + 1 + min(index, size - 1 - index), 1 if is_left else size
        axes.plot([mean, mean, edge], [0, depth, depth], "k", lw=0.8, clip_on=False)
        offset, side = (-4, "right") if is_left else (4, "left")
        style: dict[str, Any] = {"ha": side, "va": "center", "textcoords": "offset points"}
        axes.annotate(f"{method} ({mean:.2f})", (edge, depth), (offset, 0), **style)
    figure.set_figheight(0.9 + 0.22 * (bottom := len(bars) / 2 + half + 0.5))
    axes.set(xlim=(1, size), ylim=(bottom, 0), xticks=range(1, size + 1), yticks=[])
    axes.set_xlabel(f"Mean rank (the critical difference is {difference:.2f})")
    axes.xaxis.set(ticks_position="top", label_position="top")
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)


def alike(means: Sequence[float], difference: float) -> list[tuple[int, int]]:
    """Give the first and last index of each longest range of sorted ranks within the difference."""
    lasts = [bisect_right(means, mean + difference) - 1 for mean in means]
    return [(i, last) for i, last in enumerate(lasts) if last > max([i, *lasts[:i]])]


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
