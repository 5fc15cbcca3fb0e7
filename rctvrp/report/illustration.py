"""The choice of a report's plots, with their titles and captions."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from rctvrp.model.files import ascii_name
from rctvrp.report import curves, plots
from rctvrp.report.comparison import performance_ratios
from rctvrp.report.fronts import FIGURES, flow_plots, front_plots
from rctvrp.report.loading import load_details
from rctvrp.report.plots import COLOURS, Plot
from rctvrp.report.summary import in_common
from rctvrp.report.table import ReportTable
from rctvrp.store.folder import Folder

MAX_MAPS = 12
MAX_RANKED = 30  # methods in a critical-difference diagram


def illustrate(
    folders: Sequence[Folder],
    runs: pd.DataFrame,
    steps: pd.DataFrame,
    tables: dict[str, ReportTable],
    target: float,
) -> dict[str, Plot]:
    """Give the plots that these runs allow, by the name of their file."""
    runs = runs[runs.sound & runs.reference.notna()]
    found, with_fronts = dict[str, Plot](), runs[runs.hypervolume.notna()]
    if not steps.empty:
        found |= _comparisons(runs[~runs.is_front], steps, tables["by-method"].frame, target)
    if "ranks" in tables and len(ranks := tables["ranks"].frame) <= MAX_RANKED:
        note = f"{tables['ranks'].note} A bar joins methods that do not."
        draw = partial(plots.critical_difference, ranks)
        found["critical-difference"] = Plot("Critical differences", note, draw)
    if not with_fronts.empty:
        points = load_details(folders, "front", with_fronts, [*FIGURES, "chosen"])
        found |= front_plots(with_fronts, points)
        found |= flow_plots(with_fronts)
    if "effects" in tables:
        draw = partial(plots.main_effects, tables["effects"].frame)
        found["effects"] = Plot("Main effects", "", draw)
    return found | dict(_maps(folders, runs[~runs.outside]))


def _comparisons(
    runs: pd.DataFrame, steps: pd.DataFrame, summary: pd.DataFrame, target: float
) -> Iterator[tuple[str, Plot]]:
    """Plot the best methods' convergence, times to target, profiles and distribution of gaps."""
    ranked = summary[summary.method.isin(runs.method)].sort_values("mean_gap", kind="stable")
    methods = list(ranked.method[: len(COLOURS)])
    chosen = f" The best {len(methods)} methods are shown." if len(ranked) > len(methods) else ""
    own, basis = in_common(runs[runs.method.isin(methods)])
    steps = steps[steps.run_id.isin(own.run_id) & ~steps.outside]

    if traced := [method for method in methods if method in set(steps.method)]:
        as_share = bool((own.groupby("method").time_limit.nunique() > 1).any())
        axis = "Share of the run's time" if as_share else "Seconds"
        draw = partial(plots.convergence, curves.convergence(steps, as_share), traced, axis)
        note = f"{basis} A line begins when {curves.WITH_A_PLAN:.0%} of its runs have a plan."
        note += " The others count with their first plan from then on."
        yield "convergence", Plot("Convergence", note + chosen, draw)

    timed = [method for method in methods if own.seconds[own.method == method].notna().all()]
    if timed:
        times = own[curves.target_column(target)]
        draw = partial(plots.time_to_target, own, times, target, timed)
        note = f"{basis} The target is a gap of at most {target:g}%."
        yield "time-to-target", Plot("Time to target", note + chosen, draw)

    if len(methods) > 1:
        ratios = performance_ratios(own.groupby(["label", "method"]).cost.mean())[methods]
        draw = partial(plots.profile, ratios, "Mean cost over that of the best method")
        yield "profile-cost", Plot("Performance profile of the cost", basis + chosen, draw)
    if len(timed) > 1:
        ratios = performance_ratios(curves.expected_times(own, target, ["label", "method"]))[timed]
        axis = f"Expected time to a gap of {target:g}%, over that of the fastest method"
        draw = partial(plots.profile, ratios, axis)
        yield "profile-time", Plot("Performance profile of the time", basis + chosen, draw)

    note = "Of all runs. A box has the quartiles and the median."
    draw = partial(plots.gap_distribution, runs, methods)
    yield "gaps", Plot("Distribution of gaps", note + chosen, draw)


def _maps(folders: Sequence[Folder], runs: pd.DataFrame) -> Iterator[tuple[str, Plot]]:
    """Plot the best plan of each of the largest instances, taking the sets in turn."""
    best = runs[runs.cost.notna()].sort_values("cost", kind="stable").drop_duplicates("label")
    best = best.sort_values(["stops", "label"], ascending=[False, True])
    best = best.assign(turn=best.groupby("set").cumcount()).sort_values("turn", kind="stable")
    best = best.head(MAX_MAPS)
    columns = ["route", "position", "is_depot", "x", "y", "on_board"]
    visits = load_details(folders, "visits", best, columns).dropna(subset=["x", "y"])
    for number, run in enumerate(best[best.run_id.isin(visits.run_id)].itertuples(), 1):
        note = f"Cost {run.cost:,.2f} in {run.routes:.0f} routes, by {run.method}, seed {run.seed}."
        draw = partial(plots.routes, visits[visits.run_id == run.run_id])
        yield (
            f"routes-{number}-{ascii_name(run.label, 60)}",
            Plot(run.label, note, draw, is_map=True),
        )
