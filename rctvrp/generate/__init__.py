"""Instances in the manner of the papers' sets R, O, S and V, with time windows, and of Belgium."""

from rctvrp.generate.belgium import belgian
from rctvrp.generate.cvrp import from_cvrp
from rctvrp.generate.manual import examples
from rctvrp.generate.planted import obelisks, spirals
from rctvrp.generate.square import scattered
from rctvrp.generate.windows import from_vrptw, windowed

__all__ = [
    "belgian",
    "examples",
    "from_cvrp",
    "from_vrptw",
    "obelisks",
    "scattered",
    "spirals",
    "windowed",
]
