"""Score plans side by side, and write the outcome as a page, a workbook or JSON."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from rctvrp.formats.comparisons.statement import Statement, statement_of
from rctvrp.formats.comparisons.workbook import as_xlsx
from rctvrp.formats.declaration import parse_arguments, with_keywords
from rctvrp.formats.options import ExportOptions
from rctvrp.formats.pages.map_data import map_data
from rctvrp.formats.pages.rendering import render
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.formats.reading import read_plan
from rctvrp.model.check.plans import check
from rctvrp.model.comparison import Comparison
from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath, save_files
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem

SUFFIXES = (".html", ".xlsx", ".json")


def compare(
    problem: Problem, plan: Plan | FilePath, other: Plan | FilePath | None = None
) -> Comparison:
    """Score one plan, or two side by side, even if they break rules. Each may be a file's path."""
    given = [plan] if other is None else [plan, other]
    plans = (each if isinstance(each, Plan) else read_plan(each, problem) for each in given)
    plans = (replace(each, unserved=tuple(s.stop for s in problem.unserved)) for each in plans)
    files = (None if isinstance(each, Plan) else os.fspath(each) for each in given)
    return Comparison(problem, tuple(check(problem, each) for each in plans), tuple(files))


@with_keywords(ExportOptions)
def write_comparison(comparison: Comparison, path: FilePath, **options: Any) -> None:
    """Write a comparison as a page (.html), a workbook (.xlsx) or .json."""
    given, path, problem = parse_arguments(ExportOptions, options), Path(path), comparison.problem
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path}: name a file that ends in {', '.join(SUFFIXES)}")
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
