"""Fronts: their hypervolumes against one reference point for each instance, and their plots."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import moocore
import pandas as pd
from matplotlib.figure import Figure

from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath, ascii_name, save_files
from rctvrp.model.front import Front
from rctvrp.report.factors import in_natural_order
from rctvrp.report.plots import COLOURS, Plot, add_legend
from rctvrp.report.table import ReportTable

FIGURES = ["cost", "max_risk"]
MARGIN = 0.1  # of each figure's range, by which the reference point lies beyond the worst plan
MAX_PLOTS = 12
PICTURES = ("svg", "pdf", "png")


def hypervolumes(runs: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """Give for each run the share of a box that its front dominates.

    The box reaches from the instance's best cost and risk to its reference point. The column
    `whole` is the share that all the instance's plans dominate together.
    """
    rows = []
    for _, own in points.merge(runs[["run_id", "label"]]).groupby("label"):
        best, worst = own[FIGURES].min(), own[FIGURES].max()
        span = (worst - best).where(worst > best, worst.where(worst > 0, 1.0))
        reference = worst + MARGIN * span
        shares = (own[FIGURES] - best) / (reference - best)
        whole = moocore.hypervolume(shares.to_numpy(), ref=[1, 1])
        for run_id, front in shares.groupby(own.run_id):
            volume = moocore.hypervolume(front.to_numpy(), ref=[1, 1])
            rows.append((run_id, volume, whole, *own.loc[front.index, FIGURES].min(), *reference))
    columns = ["hypervolume", "whole", "least_cost", "least_risk"]
    return pd.DataFrame(rows, columns=["run_id", *columns, "reference_cost", "reference_risk"])


def front_table(runs: pd.DataFrame) -> ReportTable:
    means = ["points", "hypervolume", "least_cost", "least_risk"]
    groups = runs.assign(instance=runs.label).groupby(["instance", "method"])
    table = groups[[*means, "reference_cost", "reference_risk"]].mean().reset_index()
    note = (
        "Means over seeds. The hypervolume is the share of a box that a front beats. It reaches"
        " from the least cost and risk of any run to the reference point, which all runs share."
    )
    return ReportTable("Fronts", note, in_natural_order(table, ["instance", "method"]))


def front_plots(runs: pd.DataFrame, points: pd.DataFrame) -> Iterator[tuple[str, Plot]]:
    """Plot each method's best front, for the largest instances."""
    best = runs.sort_values("hypervolume", ascending=False).drop_duplicates(["label", "method"])
    labels = best.sort_values(["stops", "label"], ascending=[False, True]).label.unique()
    for number, label in enumerate(labels[:MAX_PLOTS], 1):
        own = best[best.label == label][: len(COLOURS)].sort_values("method")
        fronts = [points[points.run_id == run_id] for run_id in own.run_id]
        threshold = json.loads(own.preferences.iloc[0]).get("own_threshold")
        draw = partial(_draw, list(own.method), fronts, threshold)
        note = "Each method's best front. A star is the plan that PROMETHEE chose."
        yield f"fronts-{number}-{ascii_name(label, 60)}", Plot(label, note, draw)


def flow_plots(runs: pd.DataFrame) -> Iterator[tuple[str, Plot]]:
    """Plot the net flows that `pmoo-ils` has recorded, in one run of each large instance."""
    recorded = runs[runs.worker_summaries.str.contains('"best_flow.', regex=False)]
    largest = recorded.sort_values(["stops", "label", "seed"], ascending=[False, True, True])
    for number, run in enumerate(largest.drop_duplicates("label")[:MAX_PLOTS].itertuples(), 1):
        workers = (worker["statistics"] for worker in json.loads(run.worker_summaries))
        statistics = next(each for each in workers if any("_flow." in name for name in each))
        note = (
            f"The net flows in one worker's archive, with {run.method} and seed {run.seed}. Its"
            " plans are compared with each other and with those that it had after phase 1."
        )
        plot = Plot(f"Net flows on {run.label}", note, partial(_draw_flows, statistics))
        yield f"flows-{number}-{ascii_name(run.label, 60)}", plot


def _draw_flows(statistics: dict[str, float], figure: Figure) -> None:
    axes, lines = figure.subplots(), []
    for prefix in ("best_flow.", "worst_flow."):
        names = [name for name in statistics if name.startswith(prefix)]
        iterations = [int(name.removeprefix(prefix)) for name in names]
        lines += axes.plot(iterations, [statistics[name] for name in names], ".-")
    axes.set(xlabel="Iteration of phase 2", ylabel="Net flow")
    axes.grid()
    add_legend(axes, lines, ["The best plan", "The worst plan"], loc="best")


def plot_front(front: Front, path: FilePath, *, overwrite: bool = False) -> None:
    """Draw cost against risk, with the chosen plan marked, as SVG, PDF or PNG by the suffix."""
    if (format := (path := Path(path)).suffix[1:].lower()) not in PICTURES:
        raise InputError(f"{path}: name a file that ends in .{', .'.join(PICTURES)}")
    save_files([(path, picture(front, format))], overwrite, private=front.points[0].is_of_a_day)


def picture(front: Front, format: str) -> bytes:
    """Give the plot of a front as the content of a file in this format."""
    points = pd.DataFrame([(point.cost, point.max_risk) for point in front.points], columns=FIGURES)
    points["chosen"], (cost, risk) = points.index == front.chosen, front.preferences.weights
    name = f"The star is plan {front.chosen}: the choice for weights of {cost:g} and {risk:g}"
    draw = partial(_draw, [name], [points], front.preferences.own_threshold)
    return Plot("", "", draw).render(format)[0]


def _draw(
    names: Sequence[str], fronts: Sequence[pd.DataFrame], threshold: float | None, figure: Figure
) -> None:
    axes, lines = figure.subplots(), []
    for colour, front in zip(COLOURS, fronts, strict=False):
        size = 3 if len(front) > 60 else 7
        lines += axes.step(front.max_risk, front.cost, ".-", color=colour, lw=0.8, markersize=size)
        chosen = front[front.chosen]
        axes.plot(chosen.max_risk, chosen.cost, "*", color=colour, markersize=15, mec="black")
    if threshold is not None:
        lines.append(axes.axvline(threshold, color="grey", linestyle="--", lw=0.8))
        names = [*names, "The instance's own threshold"]
    risks = pd.concat(fronts).max_risk
    if 0 < 20 * risks.min() < risks.max():
        axes.set_xscale("log")
    axes.set(xlabel="Largest risk of a route", ylabel="Cost")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.10g}")
    axes.grid()
    add_legend(axes, lines, names, loc="upper right")
