"""Score plans side by side, and write the outcome as a page, a workbook or JSON."""

import json
import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from rctvrp.formats.comparisons.sections import input_files
from rctvrp.formats.comparisons.statement import Statement, statement_of
from rctvrp.formats.comparisons.workbook import as_xlsx
from rctvrp.formats.declaration import parse_arguments, with_keywords
from rctvrp.formats.options import ExportOptions, ReadOptions
from rctvrp.formats.pages.map_data import map_data
from rctvrp.formats.pages.rendering import render
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.formats.reading import read, read_plan, read_stated
from rctvrp.formats.recorded_rules import recorded_for
from rctvrp.model.check.plans import check
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.comparison import Comparison
from rctvrp.model.errors import InputError, Notice
from rctvrp.model.files import FilePath, save_files
from rctvrp.model.history import EarlierPlan
from rctvrp.model.likeness import likeness
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem
from rctvrp.model.stated_plan import StatedPlan

SUFFIXES = (".html", ".xlsx", ".json")
OF_ONE_PLAN = {
    "history",
    "spread",
    "max_overlap",
    "past",
}  # the options that two plans do not share


def compare(
    problem: Problem, plan: Plan | FilePath, other: Plan | FilePath | None = None
) -> Comparison:
    """Score one plan, or two side by side, even if they break rules. Each may be a file's path.

    The problem's history and its past hold for the last plan alone.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"compare: expected a Problem, as rctvrp.read gives, not {problem!r}")
    given = [plan] if other is None else [plan, other]
    problems = [problem] if other is None else [_for_first(problem, plan), problem]
    verdicts = tuple(map(_verdict, problems, given))
    files = tuple(None if isinstance(each, Plan) else os.fspath(each) for each in given)
    alike = likeness(*map(_as_seen, verdicts, files)) if other is not None else None
    return Comparison(problem, verdicts, files, alike)


def _for_first(problem: Problem, plan: Plan | FilePath) -> Problem:
    """Give the problem with the history and the past that the first plan records, if any."""
    if (rules := problem.rules) is None:
        return (
            problem.replace(history=None, past=None) if problem.history or problem.past else problem
        )
    shared = {name: value for name, value in rules.items() if name not in OF_ONE_PLAN}
    own = (
        {}
        if isinstance(plan, Plan)
        else recorded_for(
            rules["path"],
            plan,
            rules.get("encoding"),
            but=ReadOptions.model_fields.keys() - OF_ONE_PLAN,
        )
    )
    if shared | own == rules:
        return problem
    with warnings.catch_warnings(action="ignore", category=Notice):  # they have been given once
        return read(**shared, **own)


def _verdict(problem: Problem, given: Plan | FilePath) -> Verdict:
    plan = given if isinstance(given, Plan) else read_plan(given, problem)
    return check(problem, replace(plan, unserved=tuple(each.stop for each in problem.unserved)))


def _as_seen(verdict: Verdict, file: str | None) -> EarlierPlan:
    """Give a plan's edges, and the times that its file states or else those of the check."""
    checked = EarlierPlan.of(StatedPlan.model_validate(verdict.to_dict()))
    with warnings.catch_warnings(action="ignore", category=Notice):
        stated = EarlierPlan.of(read_stated(file, verdict.problem)) if file else checked
    return checked._replace(times=stated.times or checked.times)


@with_keywords(ExportOptions)
def write_comparison(comparison: Comparison, path: FilePath, **options: Any) -> None:
    """Write a comparison as a page (.html), a workbook (.xlsx) or .json."""
    given, path, problem = parse_arguments(ExportOptions, options), Path(path), comparison.problem
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path}: name a file that ends in {', '.join(SUFFIXES)}")
    inputs = (Path(file) for _, file in input_files(comparison))
    if path.exists() and any(file.exists() and file.samefile(path) for file in inputs):
        raise InputError(f"{path} is one of the files that are compared: name another")
    if suffix == ".json":
        content = json.dumps(comparison.to_dict(), indent=2, allow_nan=False).encode()
    else:
        settings = PageSettings.for_problem(given, problem)
        statement = statement_of(comparison, settings, given.date)
        content = as_xlsx(statement) if suffix == ".xlsx" else _as_page(statement, settings)
    save_files([(path, content)], given.overwrite, private=problem.sheet_info is not None)


def _as_page(statement: Statement, settings: PageSettings) -> bytes:
    maps = map_data(statement.itineraries)
    return render("comparison.html", statement=statement, maps=maps, basemap=settings.basemap)
