"""Write an instance in the format that the user names, or refuse if something would be lost."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Literal, get_args

from rctvrp.formats.instances import lkh, lp, talarico, vrplib, vrplib_writer
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.plans import sol
from rctvrp.formats.text import Text
from rctvrp.model.arguments import refuse_too_many
from rctvrp.model.check.plans import check
from rctvrp.model.distances import are_equal
from rctvrp.model.errors import InputError
from rctvrp.model.features import FLEET_FEATURES, Feature
from rctvrp.model.files import save_files
from rctvrp.model.plan import Plan
from rctvrp.model.problem import Problem

Format = Literal["original", "vrplib", "lkh", "lp", "mps"]

SUFFIXES: dict[str, Format] = {".txt": "original", ".vrp": "vrplib", ".rctvrp": "vrplib"}
SUFFIXES |= {".par": "lkh", ".lp": "lp", ".mps": "mps"}


def write(
    problem: Problem,
    path: str | PathLike[str],
    *,
    format: Format | None = None,
    plan: Plan | None = None,
    cuts: bool = True,
    overwrite: bool = False,
) -> list[Path]:
    """Write the problem, and any plan as a solution file beside it. Give the files' paths.

    The path's suffix gives the format unless it is named. `cuts` is the setting of `mip`.
    """
    path = Path(path)
    format = format or SUFFIXES.get(path.suffix.lower())
    if format not in get_args(Format) or not path.name:
        raise InputError(f"{path}: name a format, or a file that ends in {', '.join(SUFFIXES)}")
    if rules := sorted(problem.features & FLEET_FEATURES):
        raise InputError(f"{path}: no format that is written holds {' or '.join(rules)}")
    if problem.max_day or problem.max_vehicles:
        raise InputError(f"{path}: no format holds vehicle days: give their limits when solving")
    if problem.is_chained:
        raise InputError(f"{path}: no format holds the chain of depots: give --chain when solving")
    if format in ("lkh", "lp", "mps") or vrplib_writer.distance_type_of(problem) == "EXPLICIT":
        refuse_too_many(len(problem.stop_rows), str(path), has_matrix=True)
    if format == "lkh":
        files = lkh.files(problem, path)
    elif format in ("lp", "mps"):
        files = [(path, lp.dumps(problem, path, format, cuts))]
    else:
        dumps = _talarico if format == "original" else _vrplib
        files = [(path, dumps(problem, path))]
    if plan is not None:
        if not (verdict := check(problem, plan)).feasible:
            raise InputError(f"{path}: the plan fails the check: {verdict.violations[0].message}")
        files.append((path.with_suffix(".sol"), sol.dumps(problem, verdict)))
    encoded = [(target, content.encode()) for target, content in files]
    save_files(encoded, overwrite, private=problem.sheet_info is not None)
    return [target for target, _ in files]


def _talarico(problem: Problem, path: Path) -> str:
    lacking = sorted(problem.features) + (["service times"] if problem.service.any() else [])
    if vrplib_writer.distance_type_of(problem) != "EXACT_2D":
        lacking.append("distances other than exact ones between points (see --distances)")
    if lacking:
        raise InputError(f"{path}: the original format cannot hold {' or '.join(lacking)}")
    if problem.risk_threshold is None:
        raise InputError(f"{path}: the original format needs --risk-threshold or --risk-level")
    return talarico.dumps(problem)


def _vrplib(problem: Problem, path: Path) -> str:
    """Give the problem as VRPLIB, and read it back to make sure that nothing is lost."""
    if lacking := problem.features & {Feature.EXPOSURE, Feature.FORBIDDEN_ARCS, Feature.DELIVERIES}:
        raise InputError(f"{path}: VRPLIB cannot hold {' or '.join(sorted(lacking))}")
    content = vrplib_writer.dumps(problem)
    with warnings.catch_warnings(action="ignore"):  # some types ignore some keywords
        again = vrplib.read(Text.of(path, content), ReadOptions())
    lost: list[str] = sorted(problem.features - again.features)
    if problem.windows is not None and again.waiting != problem.waiting:
        lost.append("this waiting rule")
    if lost or not are_equal(again.arcs.time, problem.arcs.time):
        what = " or ".join(lost) or "travel times"
        raise InputError(f"{path}: VRPLIB cannot hold {what} in this kind of problem")
    return content
