"""Routes for cash-in-transit vehicles that keep the risk of robbery under a threshold."""

from rctvrp import generate
from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.search import Budget, Report, Search, Settings
from rctvrp.formats import read, read_plan
from rctvrp.formats.writing import write
from rctvrp.model.check import Verdict, check
from rctvrp.model.errors import InputError, Notice
from rctvrp.model.plan import Plan, Route
from rctvrp.model.problem import Feature, Problem
from rctvrp.model.result import Result
from rctvrp.model.risk_level import at_risk_level
from rctvrp.runner.interrupts import Interrupted
from rctvrp.runner.ledger import Progress
from rctvrp.runner.solve import solve

__version__ = "0.1.0"

__all__ = [
    "Budget",
    "Elite",
    "Feature",
    "InputError",
    "Interrupted",
    "Notice",
    "Plan",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "Route",
    "Search",
    "Settings",
    "Verdict",
    "at_risk_level",
    "check",
    "generate",
    "read",
    "read_plan",
    "solve",
    "write",
]
