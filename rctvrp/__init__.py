"""Routes for cash-in-transit vehicles that keep the risk of robbery under a threshold."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from rctvrp import generate
from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.search import Budget, Report, Search, Settings
from rctvrp.formats import read, read_plan
from rctvrp.formats.exporting import export, write_point
from rctvrp.formats.writing import write
from rctvrp.model.check import Verdict, check
from rctvrp.model.days import Days
from rctvrp.model.errors import InputError, Notice, SearchError
from rctvrp.model.front import Front, Point
from rctvrp.model.plan import Plan, Route
from rctvrp.model.preferences import Preferences
from rctvrp.model.problem import Feature, Problem
from rctvrp.model.result import Result
from rctvrp.model.risk_level import at_risk_level
from rctvrp.model.version import VERSION
from rctvrp.runner.interrupts import Interrupted
from rctvrp.runner.ledger import Progress
from rctvrp.runner.solve import front, solve

if TYPE_CHECKING:
    from rctvrp.report.analysis import Analysis, analyse
    from rctvrp.report.fronts import plot_front
    from rctvrp.runner.jobs.client import Job, Jobs
    from rctvrp.runner.studies.seeds import solve_seeds
    from rctvrp.runner.studies.study import study
    from rctvrp.runner.studies.tally import StudyProgress
    from rctvrp.store.recall import stored_front, stored_plan

__version__ = VERSION

# These need libraries that take a while to load, so each is imported at its first use.
_LAZY = {
    **dict.fromkeys(("Analysis", "analyse"), "report.analysis"),
    **dict.fromkeys(("Job", "Jobs"), "runner.jobs.client"),
    "solve_seeds": "runner.studies.seeds",
    "study": "runner.studies.study",
    "StudyProgress": "runner.studies.tally",
    **dict.fromkeys(("stored_front", "stored_plan"), "store.recall"),
    "plot_front": "report.fronts",
}

__all__ = [
    "Analysis",
    "Budget",
    "Days",
    "Elite",
    "Feature",
    "Front",
    "InputError",
    "Interrupted",
    "Job",
    "Jobs",
    "Notice",
    "Plan",
    "Point",
    "Preferences",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "Route",
    "Search",
    "SearchError",
    "Settings",
    "StudyProgress",
    "Verdict",
    "analyse",
    "at_risk_level",
    "check",
    "export",
    "front",
    "generate",
    "plot_front",
    "read",
    "read_plan",
    "solve",
    "solve_seeds",
    "stored_front",
    "stored_plan",
    "study",
    "write",
    "write_point",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'rctvrp' has no attribute {name!r}")
        return resolve_name(f"rctvrp.{_LAZY[name]}:{name}")
