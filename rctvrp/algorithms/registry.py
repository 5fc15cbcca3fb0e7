"""The methods by name. Each is imported when it is asked for, as numba takes a while to load."""

from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name

from rctvrp.algorithms.method_file import MethodFile
from rctvrp.algorithms.protocol import MAX_WHOLE, MAX_WHOLE_DAYS, Search
from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem

METHODS = {
    "hybrid": "hybrid.search:Hybrid",
    "m-cwg": "papers.talarico2015:MultistartCwg",
    "m-nng": "papers.talarico2015:MultistartNng",
    "m-tnng": "papers.talarico2015:MultistartTnng",
    "p-cwg": "papers.talarico2015:PerturbationCwg",
    "p-nng": "papers.talarico2015:PerturbationNng",
    "p-tnng": "papers.talarico2015:PerturbationTnng",
    "p-tlk": "papers.talarico2015:PerturbationTlk",
    "ant-lns": "papers.ant_lns:AntLns",
    "coop-ant-lns": "papers.coop_ant_lns:CoopAntLns",
    "m-grc-vns": "papers.grc_vns:MultistartGrc",
    "p-grc-vns": "papers.grc_vns:PerturbedGrc",
    "pmoo-ils": "papers.pmoo_ils:PmooIls",
    "adaptive-lns": "papers.adaptive_lns:AdaptiveLns",
    "exact": "exact.enumeration:Exact",
    "bcp": "exact.bcp.search:BranchCutAndPrice",
    "mip": "exact.mip:Mip",
}
FOR_FRONTS = {"hybrid": "hybrid.front:EpsilonConstraintSearch"}  # under the same name and settings
IN_PARTS = {"hybrid": "hybrid.parts:PartSearch"}  # likewise, for large problems
WHERE_ABLE = {"exact": METHODS["bcp"]}  # likewise, for the problems that this handles
DEFAULT, PROVER = "hybrid", "bcp"  # the second runs the first too, if it is alone
ALIASES = {"alns": "ant-lns"}


@dataclass(frozen=True)
class Method:
    name: str  # for a user's method, without the file's folder
    search: type[Search]
    file: MethodFile | None = None

    def for_problem(self, problem: Problem, is_alone: bool = True) -> "Method":
        """Give the method's variant for this kind or size of problem, or else the method.

        A method decomposes a problem only if it `is_alone`, and not one of a portfolio.
        """
        if problem.preferences is not None and self.name in FOR_FRONTS:
            return Method(self.name, _search_named(FOR_FRONTS[self.name]))
        if self.name in WHERE_ABLE:
            faster = _search_named(WHERE_ABLE[self.name])
            return Method(self.name, faster) if problem.features <= faster.handles else self
        is_large = len(problem.stop_rows) > (MAX_WHOLE_DAYS if problem.searches_days else MAX_WHOLE)
        if is_large and self.name in IN_PARTS and not _not_in_parts(self, problem, is_alone):
            return Method(self.name, _search_named(IN_PARTS[self.name]))
        return self


def _search_named(path: str) -> type[Search]:
    search: type[Search] = resolve_name(f"{__package__}.{path}")
    return search


def _not_in_parts(method: Method, problem: Problem, is_alone: bool) -> list[str]:
    """List what keeps the method from decomposing the problem, in words for a message."""
    features = problem.features - _search_named(IN_PARTS[method.name]).handles
    others = {"inter-depot routes": problem.is_chained, "a front": problem.preferences}
    others["other methods beside it"] = not is_alone
    return [*sorted(features), *(name for name, is_there in others.items() if is_there)]


def is_users(name: str) -> bool:
    """Say whether the name is that of a user's own method, in the form FILE.py:CLASS."""
    return ".py:" in name


def is_method(name: str) -> bool:
    return name in METHODS or name in ALIASES or is_users(name)


def canonical_name(name: str) -> str:
    """Give the name under which a method is registered, whatever its case or alias."""
    known = name if is_users(name) else ALIASES.get(name.lower(), name.lower())
    if not is_method(known):
        choices = f"{', '.join(METHODS)}, or give your own as FILE.py:CLASS"
        raise InputError(f"unknown algorithm {name!r}: choose from {choices}")
    return known


def find_method(name: str) -> Method:
    if is_users(name := canonical_name(name)):
        path, _, class_name = name.rpartition(":")
        file = MethodFile.read(Path(path))
        return Method(f"{file.name}:{class_name}", file.find(class_name), file)
    return Method(name, _search_named(METHODS[name]))


def refuse_unhandled(method: Method, problem: Problem, is_alone: bool) -> None:
    """Raise an error if the method cannot handle the problem, and name the methods that can."""
    if unhandled := _unhandled(method, problem, is_alone):
        able = [name for name in METHODS if not _unhandled(find_method(name), problem, True)]
        basis = " (by its `handles`, `most_stops` and `finds_front`)" if method.file else ""
        refusal = f"{method.name} cannot handle {' or '.join(unhandled)}{basis}"
        advice = f"these methods can: {', '.join(able)}" if able else "no method can yet"
        if able and method.search.gives_bound:
            provers = [name for name in able if find_method(name).search.gives_bound]
            advice += f"; those that give a bound: {', '.join(provers) or 'none'}"
        raise InputError(f"{problem.name}: {refusal}; {advice}")


def _unhandled(method: Method, problem: Problem, is_alone: bool) -> list[str]:
    """List what the method cannot handle about the problem, in words for a message."""
    search = method.for_problem(problem, is_alone).search
    unhandled: list[str] = sorted(problem.features - search.handles)
    if len(problem.stop_rows) > search.most_stops:
        causes = _not_in_parts(method, problem, is_alone) if method.name in IN_PARTS else []
        unhandled.append(" with ".join([f"over {search.most_stops} stops", *causes[:1]]))
    if search.finds_front != (problem.preferences is not None):
        unhandled.append("a single plan (see rctvrp front)" if search.finds_front else "a front")
    return unhandled
