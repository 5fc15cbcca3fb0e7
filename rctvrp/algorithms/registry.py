"""The methods by name. Each is imported when it is asked for, as numba takes a while to load."""

from pkgutil import resolve_name

from rctvrp.algorithms.search import Search
from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem

METHODS = {
    "hybrid": "hybrid:Hybrid",
}
ALIASES: dict[str, str] = {}


def canonical_name(name: str) -> str:
    known = ALIASES.get(name.lower(), name.lower())
    if known not in METHODS:
        raise InputError(f"unknown algorithm {name!r}: choose from {', '.join(METHODS)}")
    return known


def find_method(name: str) -> type[Search]:
    return resolve_name(f"{__package__}.{METHODS[canonical_name(name)]}")


def refuse_unhandled(name: str, problem: Problem) -> None:
    if unhandled := problem.features - find_method(name).handles:
        able = [other for other in METHODS if problem.features <= find_method(other).handles]
        raise InputError(
            f"{problem.name}: {name} cannot handle {' or '.join(sorted(unhandled))}; "
            + (f"these methods can: {', '.join(able)}" if able else "no method can yet")
        )
