# The public names. `__init__.py` imports each of them from here, at its first use.
from . import generate
from .algorithms.elites import Elite
from .algorithms.protocol import Budget, Report, Search, Settings
from .formats.instances.writing import write
from .formats.plans.exporting import export, write_point
from .formats.reading import read, read_plan
from .formats.recorded_rules import read_as_planned
from .model.check.plans import Verdict, check
from .model.days import Days
from .model.errors import InputError, Notice, SearchError
from .model.front import Front, Point
from .model.plan import Plan, Route
from .model.preferences import Preferences
from .model.problem import Feature, Problem
from .model.result import Result
from .model.risk_level import at_risk_level
from .report.analysis import Analysis, analyse
from .report.fronts import plot_front
from .runner.interrupts import Interrupted
from .runner.jobs.client import Job, Jobs
from .runner.run_state import Progress
from .runner.solve import front, solve
from .runner.studies.progress import StudyProgress
from .runner.studies.seeds import solve_seeds
from .runner.studies.study import study
from .store.loading import stored_front, stored_plan

__version__: str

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
    "read_as_planned",
    "read_plan",
    "solve",
    "solve_seeds",
    "stored_front",
    "stored_plan",
    "study",
    "write",
    "write_point",
]
