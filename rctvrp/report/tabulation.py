"""The choice of a report's tables, with their titles and notes."""

from collections.abc import Iterator, Sequence

import pandas as pd

from rctvrp.model.words import count, some_of
from rctvrp.report import comparison, curves, significance
from rctvrp.report.anova import MAX_SIZES, anova
from rctvrp.report.effects import main_effects
from rctvrp.report.factors import in_natural_order
from rctvrp.report.fronts import front_table
from rctvrp.report.summary import by_instance, in_common, summarise
from rctvrp.report.table import ReportTable
from rctvrp.store.rows import Row

Tables = Iterator[tuple[str, ReportTable]]

OWN = "Over the instances on which each method has found a plan."
GAPS = (
    f"{OWN} Gaps are in percent. The best gap is the mean over instances of the best seed's, and SD"
    " the mean of the standard deviations over seeds. The interval is of the average gap on these"
    " instances. Reached and beaten count instances."
)
TARGETS = (
    "A target is a gap in percent. The median is of the runs that reach it. The expected time is"
    " that of running one seed after another until one does."
)
INTEGRALS = (
    "The mean over time of a run's primal gap in percent, which is 100 until it has a plan. The"
    " time is the longest of any run on the instance."
)
VARIANCE = (
    "Type II sums of squares over all runs with a plan, with F-tests against the residual. So a"
    " result holds for these instances. The partial η² is the size of a term's effect, from 0 to 1."
)


def tabulate(runs: pd.DataFrame, by_seed: bool, targets: Sequence[float]) -> dict[str, ReportTable]:
    """Give the tables that these runs allow, by the name of their file."""
    sound, tables = runs[runs.sound], dict[str, ReportTable]()
    if not sound.empty:
        tables |= dict(_gaps(sound)) | dict(_tests(sound, by_seed)) | dict(_factors(sound, by_seed))
        if not (plans := sound[sound.reference.notna() & ~sound.is_front]).empty:
            tables |= dict(_times(plans, targets))
            ranked = tables["by-method"].frame.sort_values("mean_gap", kind="stable").method
            tables["comparison"] = comparison.side_by_side(plans, list(ranked))
        if sound.bound.notna().any():
            note = "The best bound and plan of any run. The gap is in percent of that plan's cost."
            tables["bounds"] = ReportTable("Lower bounds", note, comparison.bounds(sound))
        if sound.hypervolume.notna().any():
            tables["fronts"] = front_table(sound[sound.hypervolume.notna()])
        tables["by-instance"] = ReportTable("By instance", "", by_instance(sound))
        tables["methods"] = ReportTable("Methods", "", _methods(sound))
    if not (failed := runs[runs.error.notna()]).empty:
        note = "No figure includes them."
        tables["failures"] = ReportTable("Failed runs", note, _failures(failed))
    return tables


def _gaps(runs: pd.DataFrame) -> Tables:
    yield "by-method", ReportTable("By method", GAPS, summarise(runs, ["method"]))
    yield "by-set", ReportTable("By set", OWN, summarise(runs, ["set", "method"]))
    if not (levelled := runs[runs.risk_level.notna()]).empty:
        table = summarise(levelled, ["set", "risk_level", "method"])
        yield "by-risk-level", ReportTable("By risk level", OWN, table)
    for name, column in (("size", "stops"), ("spread", "spread")):
        if 1 < (levels := runs[column].nunique()) <= MAX_SIZES and levels < runs.label.nunique():
            table = summarise(runs[runs[column].notna()], [column, "method"])
            yield f"by-{name}", ReportTable(f"By {name}", OWN, table)


def unit_of_blocks(by_seed: bool) -> str:
    return "pairs of instance and seed" if by_seed else "instances"


def _tests(runs: pd.DataFrame, by_seed: bool) -> Tables:
    methods, runs = runs.method.unique(), significance.well_covered(runs)
    blocks, solved = significance.blocks_of(runs, "method", by_seed), runs[runs.gap.notna()]
    if len(blocks.columns) > 1 and runs.label.nunique() == 1 and not by_seed:
        note = "Over all runs with a plan, as the methods' seeds differ. The tests are two-sided."
        yield (
            "mann-whitney",
            ReportTable("Mann-Whitney tests", note, significance.mann_whitney(runs)),
        )
    if min(blocks.shape) < 2:
        return
    basis = f"Over the {len(blocks):,} {unit_of_blocks(by_seed)} on which every method has a plan."
    if left_out := [method for method in methods if method not in blocks]:
        basis += f" These have plans on too few, and are left out: {some_of(left_out, 4)}."
    if by_seed and (unpaired := len(solved) - blocks.size):
        basis += f" This leaves out {count(unpaired, 'run')} without a partner."
    ranks = significance.mean_ranks(blocks).rename("mean_rank").reset_index()
    ranks["critical_difference"] = significance.critical_difference(*blocks.shape)
    note = f"{basis} 1 is the best. Ranks that differ by more than the critical difference do so"
    note += f" significantly, by Nemenyi's test at the {significance.ALPHA:.0%} level."
    yield "ranks", ReportTable("Mean ranks", note, ranks)
    if len(blocks.columns) > 2:
        test = [(*blocks.shape, *significance.friedman(blocks))]
        frame = pd.DataFrame(test, columns=["blocks", "methods", "statistic", "p"])
        note = f"{basis} A small p says that the methods differ."
        yield "friedman", ReportTable("Friedman test", note, frame)
    note = (
        f"{basis} The gaps and their difference are over these too. Runs without a plan are counted"
        " apart, on all instances. The tests are two-sided. The rank-biserial r is from -1 to 1,"
        " and A12 is the chance that a run of the method beats one of the other."
    )
    pairs = significance.pairs(blocks, runs)
    yield "wilcoxon", ReportTable("Wilcoxon signed-rank tests", note, pairs)


def _factors(runs: pd.DataFrame, by_seed: bool) -> Tables:
    if not (effects := main_effects(runs, by_seed)).empty:
        note = "An effect is a level's average gap less the mean of all levels, like for like."
        yield "effects", ReportTable("Main effects", note, effects)
    if not (variance := anova(runs)).empty:
        yield "anova", ReportTable("Analysis of variance", VARIANCE, variance)


def _times(runs: pd.DataFrame, targets: Sequence[float]) -> Tables:
    runs, basis = in_common(runs)
    yield "targets", ReportTable("Targets", f"{basis} {TARGETS}", curves.success(runs, targets))
    cells = runs.groupby(["method", "label"]).primal_integral.mean().dropna().groupby("method")
    table = cells.agg(instances="size", primal_integral="mean").reset_index()
    table = in_natural_order(table, ["method"])
    yield "primal-integrals", ReportTable("Primal integrals", f"{basis} {INTEGRALS}", table)


def _methods(runs: pd.DataFrame) -> pd.DataFrame:
    def distinct(column: pd.Series) -> str:
        found = [f"{v:g}" if isinstance(v, float) else str(v) for v in column.dropna().unique()]
        return ", ".join(found[:4] + (["…"] if len(found) > 4 else []))

    table = runs.groupby("method")[["limit", "workers", "solver_version"]].agg(distinct)
    return in_natural_order(table.reset_index(), ["method"])


def _failures(runs: pd.DataFrame) -> pd.DataFrame:
    runs = runs.assign(error=[error.splitlines()[-1] for error in runs.error], instance=runs.label)
    table = runs.groupby(["instance", "method", "error"]).size().rename("runs").reset_index()
    return in_natural_order(table[["instance", "method", "runs", "error"]], ["instance", "method"])


def missing_runs(planned: Sequence[Row]) -> ReportTable:
    """Give a row for each instance and algorithm of these runs, which are not stored."""
    groups = pd.DataFrame(planned, columns=["instance", "algorithm", "seed"])
    table = groups.groupby(["instance", "algorithm"]).seed.agg(
        runs="size", seeds=lambda seeds: some_of(list(map(str, sorted(set(seeds)))))
    )
    note = f"The study has planned these {count(len(planned), 'run')}, and has not stored them."
    frame = in_natural_order(table.reset_index(), ["instance", "algorithm"])
    return ReportTable("Missing runs", note, frame)
