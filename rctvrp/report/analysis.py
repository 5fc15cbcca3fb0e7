"""The statistics of a study, and the files that show them."""

import base64
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Literal

import jinja2
import pandas as pd

from rctvrp.formats.best_known import BestKnown
from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath
from rctvrp.report import curves, latex, loading, notes, significance
from rctvrp.report.comparison import optimality_gaps
from rctvrp.report.factors import in_natural_order, relabel
from rctvrp.report.illustration import illustrate
from rctvrp.report.outside import is_outside, outside_runs
from rctvrp.report.paper import beside_the_paper
from rctvrp.report.summary import without_idle_columns
from rctvrp.report.table import ReportTable
from rctvrp.report.tabulation import missing_runs, tabulate, unit_of_blocks
from rctvrp.store.folder import Folder
from rctvrp.store.rows import Row
from rctvrp.store.study_tables import read_of_studies

PAGE, PAGE_WIDTH = "report.html", 118  # characters of a table that fit a printed page
TARGETS = 5.0, 1.0, 0.1, 0.0  # gaps in percent
RUN_COLUMNS = ["set", "label", "method", "seed", "status", "cost", "reference", "gap"]
RUN_COLUMNS += ["seconds", "seconds_to_best", "run_id", "points", "hypervolume"]
RUN_COLUMNS += ["algorithm", "outside", "sound", "error", "stops", "risk_level", "spread"]
RUN_COLUMNS += ["time_limit", "iteration_limit", "bound", "optimality_gap", "primal_integral"]
RUN_COLUMNS += ["hosts", "cpu_model", "cpu_seconds", "cpu_share"]


class Analysis:
    """The statistics of some runs, as `analyse` gives them.

    `runs`, `trace` and each of `tables` are pandas frames, `conclusion` and each of `notes` are
    text, and `write` makes the report's files. Everything else is internal.
    """

    def __init__(
        self,
        folders: list[Folder],
        runs: pd.DataFrame,
        missing: list[Row],
        targets: Sequence[float],
        by_seed: bool,
    ) -> None:
        every_target = sorted({*targets, *TARGETS}, reverse=True)
        traced = runs[runs.gap.notna()]
        steps = curves.history(
            runs, loading.load_details(folders, "trace", traced, ["seconds", "cost"])
        )
        runs = _with_times(runs, steps, every_target)
        runs["optimality_gap"] = optimality_gaps(runs.cost, runs.bound)
        self._folders, self._runs, self._steps, self._target = folders, runs, steps, targets[0]

        by_seed = significance.pairs_seeds(runs[runs.sound], by_seed)
        self._tables = {"missing": missing_runs(missing)} if missing else {}
        if claims := read_of_studies(folders, "paper"):
            self._tables["paper"] = beside_the_paper(runs[runs.sound & ~runs.outside], claims)
        self._tables |= tabulate(runs, by_seed, every_target)
        self.tables = {name: table.frame for name, table in self._tables.items()}

        self.title = ", ".join(runs.study.dropna().unique()) or str(folders[0])
        self.conclusion = notes.conclusion(self._tables, unit_of_blocks(by_seed))
        self._first = [notes.incompleteness(self.tables["missing"])] if missing else []
        self._details = list(notes.notes(runs, self._tables))
        self.notes = [*self._first, self.conclusion, *self._details]

        factors = pd.DataFrame(list(runs.factors), runs.index).add_prefix("factor.")
        columns = [*RUN_COLUMNS, *map(curves.target_column, every_target)]
        self.runs = runs[columns].rename(columns={"label": "instance"}).join(factors)
        self.runs = in_natural_order(self.runs, ["instance", "method", "seed"])
        self.trace = steps[["run_id", "seconds", "cost", "gap"]].reset_index(drop=True)

    def shown(self) -> dict[str, ReportTable]:
        """Give the tables to display: none that repeats another, and no empty columns."""
        repeats = {"by-set"} if self._runs.set.nunique() == 1 else set()
        if self._runs.risk_level.nunique() == 1:
            repeats.add("by-risk-level")
        return {
            name: _trimmed(table) for name, table in self._tables.items() if name not in repeats
        }

    def write(self, out: FilePath | None = None) -> str:
        """Write the page, tables as CSV and LaTeX, and plots as PDF, and say where the page is."""
        private = any(source.keeps_private("runs") for source in self._folders)
        folder, files, images = Folder(out or self._folders[0].inner("report"), private), {}, {}
        for name, table in self._tables.items():
            files[f"{name}.csv"] = table.to_csv().encode()
            files[f"{name}.tex"] = latex.as_latex(_trimmed(table)).encode()
        files["tables.tex"] = latex.as_document(shown := self.shown()).encode()
        files["runs.csv"] = ReportTable("Runs", "", self.runs).to_csv().encode()
        plots = illustrate(self._folders, self._runs, self._steps, self._tables, self._target)
        for name, plot in plots.items():
            files[f"{name}.pdf"], svg = plot.render("pdf", "svg")
            images[name] = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        pages = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
        text = {"title": self.title, "warnings": self._first, "conclusion": self.conclusion}
        page = pages.get_template("page.html").render(
            text, notes=self._details, tables=shown, width=PAGE_WIDTH, plots=plots, images=images
        )
        with folder.explaining("write the report"):
            _replace_files(folder, files | {PAGE: page.encode()})
        return str(Folder(folder.inner(PAGE)))


def analyse(
    *sources: FilePath,
    best_known: FilePath | None = None,
    instances: str | None = None,
    target: float | Sequence[float] = 1.0,
    blocks: Literal["instances", "seeds"] = "instances",
    labels: Mapping[str, str] | None = None,
    data: FilePath | None = None,
) -> Analysis:
    """Analyse folders of runs and any outside results together. The keywords are the flags'."""
    targets = list(target) if isinstance(target, Sequence) else [target]
    outside = [Path(source) for source in sources if is_outside(str(source))]
    folders = [Folder(source) for source in sources if Path(source) not in outside]
    if not folders:
        raise InputError("expected a folder of results, with Parquet files in its runs/")
    if blocks not in ("instances", "seeds") or not (targets and all(map(math.isfinite, targets))):
        raise InputError("expected a finite target, and blocks of instances or seeds")
    table = None if best_known is None else BestKnown.read(Path(best_known))
    stored = loading.read_runs(folders)
    runs, keys = loading.select(stored, instances), set(stored.key)
    if outside:
        others = outside_runs(outside, runs, None if data is None else Path(data), bool(instances))
        runs = pd.concat([runs, others], ignore_index=True)
    runs = loading.score(folders, relabel(runs, labels or {}), table)
    planned = {row["key"]: row for row in read_of_studies(folders, "planned")}
    missing = [row for key, row in planned.items() if key not in keys]
    missing = [row for row in missing if fnmatchcase(row["instance"], instances or "*")]
    return Analysis(folders, runs, missing, targets, blocks == "seeds")


def _with_times(runs: pd.DataFrame, steps: pd.DataFrame, targets: Sequence[float]) -> pd.DataFrame:
    """Add what each run's trace shows: its times to its best plan and to the targets, and more."""
    times = {curves.target_column(each): curves.times_to_target(steps, each) for each in targets}
    times["seconds_to_best"] = steps[~steps.outside].groupby("run_id").seconds.last()
    runs = runs.assign(**{name: runs.run_id.map(by_run) for name, by_run in times.items()})
    return runs.assign(primal_integral=curves.primal_integrals(runs, steps))


def _trimmed(table: ReportTable) -> ReportTable:
    return replace(table, frame=without_idle_columns(table.frame))


def _replace_files(folder: Folder, files: dict[str, bytes]) -> None:
    """Write the files, and delete the last report's other files, which `.files` lists."""
    before = folder.read(".files").decode().split("\n") if folder.holds(".files") else []
    for name in set(before) & set(folder.names("")) - set(files):
        folder.delete(name)
    for name, content in {".files": "\n".join(files).encode(), **files}.items():
        folder.write(name, content)
