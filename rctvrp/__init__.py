"""Routes for cash-in-transit vehicles that keep the risk of robbery under a threshold."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from rctvrp.model.version import VERSION

if TYPE_CHECKING:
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
    from rctvrp.report.analysis import Analysis, analyse
    from rctvrp.report.fronts import plot_front
    from rctvrp.runner.interrupts import Interrupted
    from rctvrp.runner.jobs.client import Job, Jobs
    from rctvrp.runner.ledger import Progress
    from rctvrp.runner.solve import front, solve
    from rctvrp.runner.studies.seeds import solve_seeds
    from rctvrp.runner.studies.study import study
    from rctvrp.runner.studies.tally import StudyProgress
    from rctvrp.store.recall import stored_front, stored_plan

__version__ = VERSION

# Libraries take a while to load, so each name is imported at its first use.
_HOMES = {
    "algorithms.elites": ("Elite",),
    "algorithms.search": ("Budget", "Report", "Search", "Settings"),
    "formats": ("read", "read_plan"),
    "formats.exporting": ("export", "write_point"),
    "formats.writing": ("write",),
    "model.check": ("Verdict", "check"),
    "model.days": ("Days",),
    "model.errors": ("InputError", "Notice", "SearchError"),
    "model.front": ("Front", "Point"),
    "model.plan": ("Plan", "Route"),
    "model.preferences": ("Preferences",),
    "model.problem": ("Feature", "Problem"),
    "model.result": ("Result",),
    "model.risk_level": ("at_risk_level",),
    "report.analysis": ("Analysis", "analyse"),
    "report.fronts": ("plot_front",),
    "runner.interrupts": ("Interrupted",),
    "runner.jobs.client": ("Job", "Jobs"),
    "runner.ledger": ("Progress",),
    "runner.solve": ("front", "solve"),
    "runner.studies.seeds": ("solve_seeds",),
    "runner.studies.study": ("study",),
    "runner.studies.tally": ("StudyProgress",),
    "store.recall": ("stored_front", "stored_plan"),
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
        if name == "generate":
            return resolve_name("rctvrp.generate")
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, resolve_name(f"rctvrp.{home}:{name}"))
        raise AttributeError(f"module 'rctvrp' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
