"""The choice of a report's tables, with their titles and notes."""

from collections.abc import Iterator

import pandas as pd

from rctvrp.report import significance
from rctvrp.report.effects import main_effects
from rctvrp.report.factors import in_natural_order
from rctvrp.report.fronts import front_table
from rctvrp.report.summary import by_instance, summarise
from rctvrp.report.table import ReportTable

GAPS = (
    "Gaps are in percent. The best gap is the mean over instances of the best seed's, and SD the"
    " mean of the standard deviations over seeds. The interval is of the average gap on these"
    " instances. Reached and beaten count instances."
)


def tabulate(runs: pd.DataFrame, by_seed: bool) -> dict[str, ReportTable]:
    """Give the tables that these runs allow, by the name of their file."""
    sound, tables = runs[runs.sound], dict[str, ReportTable]()
    if not sound.empty:
        tables |= dict(_gaps(sound)) | dict(_tests(sound, by_seed))
        if not (effects := main_effects(sound, by_seed)).empty:
            note = "An effect is a level's average gap less the mean of all levels, like for like."
            tables["effects"] = ReportTable("Main effects", note, effects)
        if sound.hypervolume.notna().any():
            tables["fronts"] = front_table(sound[sound.hypervolume.notna()])
        tables["by-instance"] = ReportTable("By instance", "", by_instance(sound))
        note = "The column `settings` has the rest."
        tables["methods"] = ReportTable("Methods", note, _methods(sound))
    if not (failed := runs[runs.error.notna()]).empty:
        note = "No figure includes them."
        tables["failures"] = ReportTable("Failed runs", note, _failures(failed))
    return tables


def _gaps(runs: pd.DataFrame) -> Iterator[tuple[str, ReportTable]]:
    yield "by-method", ReportTable("By method", GAPS, summarise(runs, ["method"]))
    yield "by-set", ReportTable("By set", "", summarise(runs, ["set", "method"]))
    if not (levelled := runs[runs.risk_level.notna()]).empty:
        table = summarise(levelled, ["set", "risk_level", "method"])
        yield "by-risk-level", ReportTable("By risk level", "", table)


def _tests(runs: pd.DataFrame, by_seed: bool) -> Iterator[tuple[str, ReportTable]]:
    blocks = significance.blocks_of(runs, "method", by_seed)
    if min(blocks.shape) < 2:
        return
    unit = "pairs of instance and seed" if by_seed else "instances"
    basis = f"Over the {len(blocks):,} {unit} that every method has run."
    ranks = significance.mean_ranks(blocks).rename("mean_rank").reset_index()
    yield "ranks", ReportTable("Mean ranks", f"{basis} 1 is the best.", ranks)
    if len(blocks.columns) > 2:
        test = [(*blocks.shape, *significance.friedman(blocks))]
        frame = pd.DataFrame(test, columns=["blocks", "methods", "statistic", "p"])
        note = "A small p says that the methods differ."
        yield "friedman", ReportTable("Friedman test", note, frame)
    note = f"{basis} Two-sided. The difference is of the gaps, in points."
    yield "wilcoxon", ReportTable("Wilcoxon signed-rank tests", note, significance.pairs(blocks))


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
