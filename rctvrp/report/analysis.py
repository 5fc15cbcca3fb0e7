"""The statistics of a study, and the files that show them."""

import base64
import math
from dataclasses import replace
from pathlib import Path
from typing import Literal

import jinja2
import pandas as pd

from rctvrp.formats.best_known import BestKnown
from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath
from rctvrp.report import curves
from rctvrp.report.factors import in_natural_order
from rctvrp.report.illustration import illustrate
from rctvrp.report.loading import load_details, load_runs
from rctvrp.report.notes import notes
from rctvrp.report.summary import without_idle_columns
from rctvrp.report.table import ReportTable
from rctvrp.report.tabulation import tabulate
from rctvrp.store.folder import Folder

PAGE = "report.html"
RUN_COLUMNS = ["set", "label", "method", "seed", "status", "cost", "reference", "gap"]
RUN_COLUMNS += ["seconds", "seconds_to_best", "run_id", "points", "hypervolume"]


class Analysis:
    """The statistics of some runs, as `analyse` gives them.

    `runs` and each of `tables` are pandas frames, `notes` are lines of text, and `write` makes the
    report's files. Everything else is internal.
    """

    def __init__(
        self, folders: list[Folder], runs: pd.DataFrame, target: float, by_seed: bool
    ) -> None:
        trace = load_details(folders, "trace", runs[runs.gap.notna()], ["seconds", "cost"])
        steps = curves.history(runs, trace)
        runs["seconds_to_best"] = runs.run_id.map(steps.groupby("run_id").seconds.last())
        self._folders, self._runs, self._steps, self._target = folders, runs, steps, target
        self._tables = tabulate(runs, by_seed or runs.label.nunique() == 1)
        self.title = ", ".join(runs.study.dropna().unique()) or str(folders[0])
        self.notes = list(notes(runs, self._tables))
        self.tables = {name: table.frame for name, table in self._tables.items()}
        self.runs = runs[RUN_COLUMNS].rename(columns={"label": "instance"})
        self.runs = in_natural_order(self.runs, ["instance", "method", "seed"])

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
            files[f"{name}.tex"] = _trimmed(table).to_latex().encode()
        files["runs.csv"] = ReportTable("Runs", "", self.runs).to_csv().encode()
        plots = illustrate(self._folders, self._runs, self._steps, self._tables, self._target)
        for name, plot in plots.items():
            files[f"{name}.pdf"], svg = plot.render("pdf", "svg")
            images[name] = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        pages = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
        page = pages.get_template("page.html")
        text = {"title": self.title, "notes": self.notes, "tables": self.shown()}
        files[PAGE] = page.render(text, plots=plots, images=images).encode()
        with folder.explaining("write the report"):
            _replace_files(folder, files)
        return str(Folder(folder.inner(PAGE)))


def analyse(
    *folders: FilePath,
    best_known: FilePath | None = None,
    instances: str | None = None,
    target: float = 1.0,
    blocks: Literal["instances", "seeds"] = "instances",
) -> Analysis:
    """Analyse the runs of these folders together. The keywords are `rctvrp report`'s flags."""
    if not folders or blocks not in ("instances", "seeds") or not math.isfinite(target):
        raise InputError("expected a folder, a finite target, and blocks of instances or seeds")
    table = None if best_known is None else BestKnown.read(Path(best_known))
    sources = [Folder(folder) for folder in folders]
    return Analysis(sources, load_runs(sources, table, instances), target, blocks == "seeds")


def _trimmed(table: ReportTable) -> ReportTable:
    return replace(table, frame=without_idle_columns(table.frame))


def _replace_files(folder: Folder, files: dict[str, bytes]) -> None:
    """Write the files, and delete the last report's other files, which `.files` lists."""
    before = folder.read(".files").decode().split("\n") if folder.holds(".files") else []
    for name in set(before) & set(folder.names("")) - set(files):
        folder.delete(name)
    for name, content in {".files": "\n".join(files).encode(), **files}.items():
        folder.write(name, content)
