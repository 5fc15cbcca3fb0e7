"""Instances in the manner of the papers' sets R, O and S."""

from rctvrp.generate.planted import obelisks, spirals
from rctvrp.generate.square import scattered

__all__ = ["obelisks", "scattered", "spirals"]
