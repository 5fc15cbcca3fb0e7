"""The methods by name. Each is imported when it is asked for, as numba takes a while to load."""

from pkgutil import resolve_name

from rctvrp.algorithms.search import Search
from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem

METHODS = {
    "hybrid": "hybrid:Hybrid",
    "m-cwg": "multistart:MultistartCwg",
    "m-nng": "multistart:MultistartNng",
    "m-tnng": "multistart:MultistartTnng",
    "p-cwg": "perturbation:PerturbationCwg",
    "p-nng": "perturbation:PerturbationNng",
    "p-tnng": "perturbation:PerturbationTnng",
    "p-tlk": "perturbation:PerturbationTlk",
    "ant-lns": "ant_lns:AntLns",
    "exact": "exact:Exact",
    "mip": "mip:Mip",
}
ALIASES = {"alns": "ant-lns"}


def canonical_name(name: str) -> str:
    known = ALIASES.get(name.lower(), name.lower())
    if known not in METHODS:
        raise InputError(f"unknown algorithm {name!r}: choose from {', '.join(METHODS)}")
    return known


def find_method(name: str) -> type[Search]:
    return resolve_name(f"{__package__}.{METHODS[canonical_name(name)]}")


def refuse_unhandled(name: str, problem: Problem) -> None:
    if unhandled := _unhandled(name, problem):
        able = [other for other in METHODS if not _unhandled(other, problem)]
        raise InputError(
            f"{problem.name}: {name} cannot handle {' or '.join(unhandled)}; "
            + (f"these methods can: {', '.join(able)}" if able else "no method can yet")
        )


def _unhandled(name: str, problem: Problem) -> list[str]:
    method = find_method(name)
    too_large = len(problem.stop_rows) > method.most_stops
    return (
        sorted(problem.features - method.handles) + [f"over {method.most_stops} stops"] * too_large
    )
