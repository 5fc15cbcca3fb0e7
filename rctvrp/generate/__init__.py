"""Instances in the manner of the papers' sets R, O, S and V."""

from rctvrp.generate.cvrp import from_cvrp
from rctvrp.generate.planted import obelisks, spirals
from rctvrp.generate.square import scattered

__all__ = ["from_cvrp", "obelisks", "scattered", "spirals"]
