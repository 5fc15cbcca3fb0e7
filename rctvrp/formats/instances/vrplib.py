"""VRPLIB and TSPLIB instances, with the keywords of LKH-3."""

import re
from typing import Any

import numpy as np

from rctvrp.formats.instances import vrplib_fleet
from rctvrp.formats.instances.edge_weights import read_distances
from rctvrp.formats.instances.tsplib_syntax import KEYWORD, Document
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.text import Text, words
from rctvrp.model.arguments import MAX_DEPOTS, MAX_MATRIX_STOPS, MAX_STOPS, refuse_too_many
from rctvrp.model.arrays import Floats, Integers
from rctvrp.model.distances import submatrix
from rctvrp.model.errors import needing_memory, notify
from rctvrp.model.problem import Problem

TYPES = ["RCTVRP", "RCTVRPTW", "CVRP", "ACVRP", "DCVRP", "ADCVRP", "MDVRP"]
TYPES += ["VRPTW", "CVRPTW", "CCVRP", "TSP", "ATSP", *vrplib_fleet.TYPES]
# Any other keyword or section may be a constraint, and so is refused.
KEYWORDS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "RISK_THRESHOLD", "DISTANCE"}
KEYWORDS |= {"VEHICLES", "SERVICE_TIME", "SCALE", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
KEYWORDS |= {"NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
SECTIONS = {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "DEMAND_SECTION"}
SECTIONS |= {"DEPOT_SECTION", "SERVICE_TIME_SECTION", "TIME_WINDOW_SECTION"}
DIMENSION = re.compile(r"DIMENSION ?: ?(\d{1,18})", re.IGNORECASE)
EXPLICIT = re.compile(r"EDGE_WEIGHT_TYPE\s*:\s*EXPLICIT", re.IGNORECASE)


def refuse_huge(start: Text) -> None:
    """Refuse a file by its DIMENSION, before all of it is read."""
    has_matrix = any(EXPLICIT.fullmatch(line.text) for line in start.lines)
    for line in start.lines:
        match = DIMENSION.fullmatch(" ".join(line.text.split()))
        if match and int(match[1]) > (MAX_MATRIX_STOPS if has_matrix else MAX_STOPS) + MAX_DEPOTS:
            refuse_too_many(int(match[1]) - 1, start.where(line.number), has_matrix=has_matrix)


def recognises(text: Text) -> bool:
    matches = (KEYWORD.fullmatch(line.text) for line in text.lines[:50])
    return any(match and match[1].upper() in KEYWORDS for match in matches)


def read(text: Text, options: ReadOptions) -> Problem:
    document = Document(text)
    keywords = document.keywords
    kind = document.choice("TYPE", TYPES) if "TYPE" in keywords else "CVRP"
    has_fleet = kind in vrplib_fleet.TYPES
    _refuse_unknown(document, KEYWORDS | SECTIONS | (vrplib_fleet.NAMES if has_fleet else set()))
    size = text.count(document.keyword("DIMENSION"), "DIMENSION")
    depots = _depots(document, size)
    has_matrix, where = (
        "EDGE_WEIGHT_SECTION" in document.sections,
        text.where(keywords["DIMENSION"].line),
    )
    refuse_too_many(size - len(depots), where, len(depots), has_matrix)
    objective = options.objective or ("arrival-times" if kind == "CCVRP" else None)
    if kind.startswith("RCTVRP"):
        _ignore(document, "VEHICLES", f"TYPE {kind}")
    if objective == "arrival-times":
        case = "TYPE CCVRP" if kind == "CCVRP" else "the sum of arrival times"
        _ignore(document, "DISTANCE", case)
    has_threshold = (options.risk_threshold, options.risk_level) != (None, None) or options.front
    if kind == "RCTVRP" and "RISK_THRESHOLD" not in keywords and not has_threshold:
        advice = "give --risk-threshold T (inf for none) or --risk-level X"
        raise text.error(None, f"TYPE is RCTVRP, but the file has no RISK_THRESHOLD: {advice}")
    with needing_memory(text.path, size, int(has_matrix)):
        plane = vrplib_fleet.rule_of(kind) if has_fleet else None
        distances, points = read_distances(document, size, options.distances == "exact", plane)
    demands = _demands(document, size, options.cash, depots)
    service = _service(document, size, depots)
    has_windows = "TW" in kind or "TIME_WINDOW_SECTION" in document.sections
    windows = _windows(document, size) if has_windows else None
    if kind not in ("TSP", "ATSP") and text.lines[-1].text.upper() != "EOF":
        _refuse_cut_off(document)
    order = _file_order(document, size)
    rules: dict[str, Any] = {}
    if has_fleet:
        rules = vrplib_fleet.read_rules(document, kind, depots, order)
    elif "VEHICLES" in keywords:
        rules = {"max_routes": text.count(keywords["VEHICLES"], "VEHICLES")}
    return Problem(
        name=_name(document),
        ids=order + 1,
        depots=[depot + 1 for depot in depots],
        distances=distances if (np.diff(order) > 0).all() else submatrix(distances, order),
        coordinates=None if points is None else points[order],
        cash=demands[order],
        service=service[order],
        windows=None if windows is None else windows[order],
        waiting=has_windows and not kind.startswith("RCTVRP") and objective != "arrival-times",
        risk_threshold=document.amount("RISK_THRESHOLD"),
        capacity=document.amount("CAPACITY"),
        max_route_duration=document.amount("DISTANCE"),
        objective=objective,
        **rules,
    )


def _ignore(document: Document, keyword: str, case: str) -> None:
    if ignored := document.keywords.pop(keyword, None):
        notify(f"{document.text.where(ignored.line)}: {keyword} is ignored for {case}")


def _name(document: Document) -> str:
    name = document.keywords.get("NAME")
    return name.text if name and name.text else document.text.path.stem


def _refuse_unknown(document: Document, known: set[str]) -> None:
    for name, entry in (document.keywords | document.sections).items():
        if name not in known:
            cause = f"{name} is not supported, and a plan that ignored it might be wrong"
            raise document.text.error(entry.line, cause)


def _refuse_cut_off(document: Document) -> None:
    """Refuse a file that has no EOF, unless a complete list of depots suggests that it is whole."""
    section, last = document.sections.get("DEPOT_SECTION"), document.text.lines[-1]
    if section is None:
        cause = "the file ends with neither DEPOT_SECTION nor EOF: is it cut short?"
        raise document.text.error(last.number, cause)
    if last in section.rows and last.text.split()[-1] != "-1":
        cause = "DEPOT_SECTION ends with neither -1 nor EOF: is the file cut short?"
        raise document.text.error(last.number, cause)


def _file_order(document: Document, size: int) -> Integers:
    """Give the nodes in the file's order, which is how a solution file numbers them."""
    if (section := document.sections.get("NODE_COORD_SECTION")) is None:
        return np.arange(size)
    return np.array([document.node(words(line)[0], size) for line in section.rows])


def _depots(document: Document, size: int) -> list[int]:
    if (section := document.sections.get("DEPOT_SECTION")) is None:
        return [0]
    listed = words(*section.rows)
    if listed and listed[-1].text == "-1":
        listed.pop()
    if not listed:
        raise document.text.error(section.line, "DEPOT_SECTION names no depot")
    return list(dict.fromkeys(document.node(word, size) for word in listed))


def _demands(document: Document, size: int, cash: float | None, depots: list[int]) -> Floats:
    text = document.text
    if "DEMAND_SECTION" in document.sections:
        if cash is not None:
            notify(f"{text.path}: the file gives each stop's cash, so --cash fills in nothing")
        demands, lines = document.table("DEMAND_SECTION", size, ["cash"], text.amount)
        for depot in filter(demands.item, depots):
            notify(f"{text.where(lines[depot])}: node {depot + 1} is a depot; its cash is ignored")
        demands[depots] = 0
        return demands[:, 0]
    if cash is None:
        cause = "the file ends without a DEMAND_SECTION: --cash AMOUNT gives each stop that much"
        raise text.error(text.lines[-1].number, cause)
    return _for_each_stop(cash, size, depots)


def _service(document: Document, size: int, depots: list[int]) -> Floats:
    if "SERVICE_TIME_SECTION" not in document.sections:
        return _for_each_stop(document.amount("SERVICE_TIME") or 0.0, size, depots)
    if ignored := document.keywords.get("SERVICE_TIME"):
        notify(f"{document.text.where(ignored.line)}: SERVICE_TIME_SECTION replaces SERVICE_TIME")
    values, _ = document.table("SERVICE_TIME_SECTION", size, ["service time"], document.text.amount)
    if values[depots].any():
        line = document.sections["SERVICE_TIME_SECTION"].line
        raise document.text.error(line, "a service time at a depot is not supported")
    return values[:, 0]


def _for_each_stop(value: float, size: int, depots: list[int]) -> Floats:
    return np.where(np.isin(np.arange(size), depots), 0.0, value)


def _windows(document: Document, size: int) -> Floats:
    columns = ["opening time", "closing time"]
    windows, lines = document.table("TIME_WINDOW_SECTION", size, columns, document.text.amount)
    for node, (opens, closes) in enumerate(windows):
        document.text.window(lines[node], node + 1, opens, closes)
    return windows
