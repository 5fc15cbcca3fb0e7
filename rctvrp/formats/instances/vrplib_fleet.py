"""The vehicles, release times and prizes of the five benchmark types that have a fleet."""

from collections import defaultdict
from typing import Any

import numpy as np

from rctvrp.formats.instances.edge_weights import Rule
from rctvrp.formats.instances.tsplib_syntax import Document
from rctvrp.formats.text import Word, words
from rctvrp.model.arrays import Integers
from rctvrp.model.distances import euclidean
from rctvrp.model.fleet import MAX_TYPES, MAX_VEHICLES, VehicleType

TYPES = ["HFVRP", "MTVRPTWR", "MDVRPTW", "SDVRPTW", "PCVRPTW"]
# These are given in the header for all vehicles, or in a section for each.
FIGURES = {
    "CAPACITY": "capacity",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "cost_per_km",
}
DEPOT, RELOAD = "VEHICLES_DEPOT_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"
ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"
RELEASES, PRIZES = "RELEASE_TIME_SECTION", "PRIZE_SECTION"
NAMES = {
    *FIGURES,
    *(f"{name}_SECTION" for name in FIGURES),
    DEPOT,
    RELOAD,
    ALLOWED,
    RELEASES,
    PRIZES,
}


def rule_of(kind: str) -> tuple[Rule, int]:
    """Give how a type's EUC_2D distances are worked out, and the scale at which they are cut."""
    return (
        ((euclidean, np.floor), 10) if kind in ("MTVRPTWR", "PCVRPTW") else ((euclidean, None), 1)
    )


def read_rules(document: Document, kind: str, depots: list[int], order: Integers) -> dict[str, Any]:
    """Give the arguments of `Problem` for the fleet and its stops. `order` has the file's nodes."""
    size, text = len(order), document.text
    stops = set(range(size)).difference(depots)
    groups = defaultdict[tuple[Any, ...], list[str]](list)  # of vehicles that are alike
    for number, (fields, allowed) in enumerate(_vehicles(document, kind, depots, size), 1):
        groups[
            (*fields.items(),), frozenset(stops & (stops if allowed is None else allowed))
        ].append(str(number))
    if len(groups) > MAX_TYPES:
        raise text.error(None, f"its vehicles are of more than the limit of {MAX_TYPES:,} types")
    # A stop that only some types may visit needs a skill that just those have.
    visitors = {s: [n for n, (_, own) in enumerate(groups, 1) if s in own] for s in sorted(stops)}
    skills = {
        s: f"access {'+'.join(map(str, own))}"
        for s, own in visitors.items()
        if len(own) < len(groups)
    }
    fleet = [
        VehicleType(
            f"type-{n}",
            len(names),
            **dict(fields),
            names=tuple(names),
            skills=frozenset(skills[s] for s in own if s in skills),
        )
        for n, ((fields, own), names) in enumerate(groups.items(), 1)
    ]
    rules: dict[str, Any] = {
        "fleet": fleet,
        "skills": {stop + 1: [s] for stop, s in skills.items()},
    }
    for section, name, what in (
        (RELEASES, "releases", "release time"),
        (PRIZES, "penalties", "prize"),
    ):
        if section in document.sections:
            values = document.table(section, size, [what], text.amount)[0][:, 0]
            values[depots] = 0
            rules[name] = values[order]
    return rules


def _vehicles(
    document: Document, kind: str, depots: list[int], size: int
) -> list[tuple[dict[str, Any], set[int] | None]]:
    """Give each vehicle's fields of `VehicleType`, and the nodes that it may visit if not all."""
    text, entry = document.text, document.keyword("VEHICLES")
    if (count := text.count(entry, "VEHICLES")) > MAX_VEHICLES:
        raise text.error(entry.line, f"VEHICLES is over the limit of {MAX_VEHICLES:,}")
    vehicles: list[dict[str, Any]] = [{} for _ in range(count)]
    for name, field in FIGURES.items():
        unit = 100 if kind == "HFVRP" and name.endswith("COST") else 1  # these are in hundredths
        common = None if name == "CAPACITY" else document.keywords.get(name)  # it is the problem's
        own = _by_vehicle(document, f"{name}_SECTION", count, is_single=True)
        for vehicle, fields in enumerate(vehicles):
            if word := own[vehicle][0] if own else common:
                fields[field] = text.amount(word, f"the {name} of vehicle {vehicle + 1}") / unit
    homes = _by_vehicle(document, DEPOT, count, is_single=True)
    reloads = _by_vehicle(document, RELOAD, count)
    for vehicle, fields in enumerate(vehicles):
        home = document.node(homes[vehicle][0], size) if homes else min(depots)
        if home not in depots:
            raise text.error(homes[vehicle][0].line, f"node {home + 1} is not a depot")
        for word in reloads[vehicle] if reloads else ():
            if document.node(word, size) != home:
                raise text.error(word.line, "a vehicle can reload only at its own depot")
        fields |= {"depot": str(home + 1), "max_trips": None if reloads and reloads[vehicle] else 1}
    allowed = _by_vehicle(document, ALLOWED, count)
    nodes = (
        {document.node(word, size) for word in allowed[n]} if allowed else None
        for n in range(count)
    )
    return list(zip(vehicles, nodes, strict=True))


def _by_vehicle(
    document: Document, name: str, count: int, is_single: bool = False
) -> dict[int, list[Word]]:
    """Read a section with a line for each vehicle, if the file has it. Vehicles count from 0."""
    if (section := document.sections.get(name)) is None:
        return {}
    text, rows = document.text, dict[int, list[Word]]()
    for line in section.rows:
        first, *values = words(line)
        if (number := text.count(first, "a vehicle's number")) > count:
            raise text.error(line.number, f"there is no vehicle {number}: VEHICLES is {count}")
        if number - 1 in rows:
            raise text.error(line.number, f"vehicle {number} is in {name} twice")
        if is_single and len(values) != 1:
            raise text.error(
                line.number, f"vehicle {number}: expected one value, found {len(values)}"
            )
        rows[number - 1] = values
    if missing := sorted(set(range(count)) - rows.keys()):
        raise text.error(section.line, f"{name} lacks vehicle {missing[0] + 1}")
    return rows
