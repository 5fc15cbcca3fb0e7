"""Compile a method, or load it from the cache, before the clock starts."""

import logging
import math
import traceback
from collections.abc import Hashable
from contextlib import closing, suppress
from time import perf_counter

from rctvrp.algorithms.method_file import MethodFile
from rctvrp.algorithms.protocol import Budget, Search, Settings
from rctvrp.algorithms.registry import Method
from rctvrp.model.errors import SearchError
from rctvrp.model.problem import Problem

NOTE = "Compiling the search for this kind of problem: once only, for about a minute."

log = logging.getLogger("rctvrp")

_warmed_up: set[Hashable] = set()


def prepare(method: Method, settings: Settings, problem: Problem) -> float:
    """Let the method compile all that this run needs, and give the seconds that it took.

    Only the method knows what that is, so it is asked before every run.
    """
    start = perf_counter()
    if _builds_on_ours(method.search):
        from rctvrp.kernels.support.jit import compiling

        with compiling(log.warning, NOTE):
            _call_warm_up(method, settings, problem)
    else:
        _call_warm_up(method, settings, problem)
    kind = method, settings.model_dump_json(), problem.features, problem.has_travel_times
    if kind not in _warmed_up and method.file is not None and _has_kernels(method.file):
        _run_once(method.search, settings, problem)
        _warmed_up.add(kind)
    return perf_counter() - start


def prepare_vehicle_assignment(problem: Problem) -> float:
    """Compile the assignment of routes to vehicles if it is needed, and give the seconds taken."""
    start = perf_counter()
    if problem.days and problem.has_free_routes:
        from rctvrp.algorithms import vehicle_assignment
        from rctvrp.kernels.support.jit import compiling

        with compiling(log.warning, "Compiling the assignment of routes to vehicles: once only."):
            vehicle_assignment.prepare()
    return perf_counter() - start


def _builds_on_ours(search: type[Search]) -> bool:
    """Say whether the search is, or derives from, one of this package's searches."""
    bases = set(search.__mro__) - {Search}
    return any(base.__module__.startswith("rctvrp.algorithms.") for base in bases)


def _call_warm_up(method: Method, settings: Settings, problem: Problem) -> None:
    try:
        method.search.warm_up(problem, settings)
    except Exception as error:
        raise SearchError(describe_failure(method)) from error


def describe_failure(method: Method) -> str:
    """Give a message with the traceback of the exception that is being handled."""
    return f"{method.name} failed:\n{traceback.format_exc().strip()}"


def _has_kernels(file: MethodFile) -> bool:
    """Say whether the file has imported any part of numba, or holds a function that it compiles."""
    parts = vars(file.load()).values()
    modules = [getattr(p, "__package__", None) or getattr(p, "__module__", "") for p in parts]
    modules += [type(part).__module__ for part in parts]
    return any(str(name).startswith("numba") for name in modules)


def _run_once(search_type: type[Search], settings: Settings, problem: Problem) -> None:
    """Do one iteration, so that a user's kernels compile before the clock starts.

    Errors are ignored, as they will come again in the real run.
    """
    with suppress(Exception), closing(search_type(problem, settings, 0)) as search:
        search.advance(Budget(1, 0.0, math.inf))
        search.report()
