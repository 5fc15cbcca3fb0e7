"""Several plans for one problem, each of which differs from those before it."""

import json
from dataclasses import replace
from typing import Any

from rctvrp.formats.declaration import parse_arguments, with_keywords
from rctvrp.model.errors import InputError, notify
from rctvrp.model.history import MAX_PLANS, EarlierPlan, History
from rctvrp.model.problem import Problem
from rctvrp.model.result import Result
from rctvrp.model.stated_plan import StatedPlan
from rctvrp.runner import output
from rctvrp.runner.options import SolveOptions
from rctvrp.runner.run_state import OnProgress
from rctvrp.runner.solve import solve


@with_keywords(SolveOptions)
def solve_alternatives(
    problem: Problem, count: int, *, progress: OnProgress = None, **options: Any
) -> list[Result]:
    """Solve the problem `count` times, each time with the earlier plans added to its history.

    The keywords are as for `solve`. The plans go into the folders 1, 2, … of `out`. The list ends
    early with the first result that has no plan.
    """
    given, history = parse_arguments(SolveOptions, options), problem.history or History()
    if not 1 <= count <= (most := MAX_PLANS + 1 - len(history.plans)):
        raise InputError(f"--alternatives must be from 1 to {most}, not {count}")
    if count > 1 and given.lock:
        raise InputError("--lock does not go with --alternatives, as a locked day cannot differ")
    if not (history.has_rule or history.plans):
        notify("without --spread or --max-overlap, nothing keeps the alternatives apart")
    out = None if given.out is None else output.open_folder(given.out)
    folders = [out.inner(str(number)) if out else None for number in range(1, count + 1)]
    for place in filter(None, folders):
        output.refuse_unusable(place, given.overwrite)
        output.refuse_replacing_history(place, problem)
    problem, results = problem.replace(history=history), list[Result]()
    for number, folder in enumerate(folders, 1):
        results.append(result := solve(problem, progress=progress, **options | {"out": folder}))
        if result.plan is None or number == count:
            break
        is_file = folder and out and not out.is_address
        problem = _after(problem, result, f"{folder}/{output.PLAN}" if is_file else None, number)
    return results


def _after(problem: Problem, result: Result, file: str | None, number: int) -> Problem:
    """Add a plan to the history. Its file is added to the rules, so that `check` finds it too."""
    assert problem.history
    earlier = EarlierPlan.of(
        StatedPlan.model_validate(result.to_dict()), file or f"alternative {number}"
    )
    rules = problem.rules
    if rules and file:
        rules["history"] = [*rules.get("history", ()), file]
    history = replace(problem.history, plans=(*problem.history.plans, earlier))
    return problem.replace(history=history, source=rules and json.dumps(rules))
