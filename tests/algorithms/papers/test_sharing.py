"""What the papers' methods do with other workers' plans and trails."""

import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from rctvrp import Elite, Plan, check, solve
from rctvrp.algorithms.papers.pheromone import Colony, OfferedTrail, learn_trail
from tests.algorithms.papers.searches import HEURISTICS, each_heuristic, new, run, starts_from_best
from tests.problems import in_plane, random_problem, vault

PROBLEM = random_problem(3, 120)
BORROWERS = "p-cwg", "p-nng", "p-tnng", "p-tlk"


@cache
def good_plan(problem=PROBLEM):
    result = solve(problem, iterations=150_000, workers=1)
    ids = [(route.start_depot, *route.stops, route.end_depot) for route in result.plan.routes]
    return Elite(result.cost, [[problem.rows[each] for each in path] for path in ids])


def trail_of(plan, problem=PROBLEM, colony=0):
    return OfferedTrail((plan.cost,), colony, learn_trail([plan], len(problem.ids)))


def test_a_borrowed_route_displaces_only_the_routes_that_it_overlaps():
    search = new("p-tlk", PROBLEM, borrowing=1)
    own = {frozenset(path[1:-1]) for path in run(search, 2).best.paths}
    a, b = (min(route) for route in sorted(own, key=min)[:2])
    depot = PROBLEM.depot_rows[0]
    search.receive({"elites": (Elite(1e9, [(depot, a, b, depot)]),)})
    list(search.diversify())
    routes = {frozenset(path[1:-1]) for path in search.paths()}
    for kept in [{a, b}, *(route for route in own if not route & {a, b})]:
        assert any(kept <= route for route in routes)
    assert sorted(stop for route in routes for stop in route) == list(PROBLEM.stop_rows)


@pytest.mark.parametrize("name", [name for name in HEURISTICS if name != "adaptive-lns"])
def test_an_adopted_plan_is_kept_and_most_iterations_start_from_it(name):
    search = new(
        name, PROBLEM, patience=0, isolation=0, **{"borrowing": 0} if name in BORROWERS else {}
    )
    run(search, 2)
    search.receive({"elites": (good_plan(),)})
    assert sum(starts_from_best(search, 30)) >= 15
    report = search.report()
    assert report.best.cost <= good_plan().cost
    assert (report.statistics["received"], report.statistics["adopted"]) == (1, 1)


@each_heuristic
def test_a_plan_is_adopted_only_on_stagnation(name):
    search = new(name, PROBLEM, patience=4, isolation=0)
    search.receive({"elites": (good_plan(),)})
    assert run(search, 4).statistics["adopted"] == 0
    assert run(search, 150).best.cost <= good_plan().cost


@each_heuristic
def test_neither_a_dearer_plan_nor_its_own_changes_a_search(name):
    settings = {"borrowing": 0} if name in BORROWERS else {}
    alone, offered = (new(name, PROBLEM, patience=0, isolation=0, **settings) for _ in range(2))
    depot = PROBLEM.depot_rows[0]
    for search in (alone, offered):
        run(search, 2)
    own = offered.offer()["elites"]
    offered.receive({"elites": (*own, Elite(1e9, [(depot, s, depot) for s in PROBLEM.stop_rows]))})
    assert run(offered, 5).best == run(alone, 5).best
    assert (offered.sharing.received, offered.sharing.adopted) == (1, 0)


@pytest.mark.parametrize(
    ("lead", "progress", "adopted"), [(0.01, 0.4, 0), (0.01, 0.5, 1), (0.04, 0, 1)]
)
def test_during_the_isolation_only_a_much_cheaper_plan_is_adopted(lead, progress, adopted):
    search = new("p-tlk", PROBLEM, patience=0, isolation=0.5)
    run(search, 1)
    search.best = Elite(good_plan().cost / (1 - lead), search.best.paths)
    search.receive({"elites": (good_plan(),)})
    assert run(search, 1, progress).statistics["adopted"] == adopted


def test_an_initial_plan_ends_the_isolation():
    search = new("adaptive-lns", PROBLEM, patience=0, isolation=1)
    search.receive({"start": good_plan().paths, "elites": (good_plan(),)})
    assert run(search, 2).best.cost <= good_plan().cost


def test_gains_that_two_workers_made_in_different_places_add_up():
    problem = in_plane([(0, 0), (1, 0), (2, 0), (-1, 0), (-2, 0)], [0, 1, 1, 1, 1])
    left = Elite(10, [(0, 1, 0), (0, 2, 0), (0, 3, 4, 0)])
    right = Elite(10, [(0, 1, 2, 0), (0, 3, 0), (0, 4, 0)])
    search = new("m-cwg", problem, patience=0)
    run(search, 1)
    search.best = left
    search.receive({"elites": (right,)})
    assert search.adopt()
    assert (search.best.cost, search.sharing.improved) == (8, 1)


def test_a_trail_has_the_share_of_the_plans_that_drive_each_directed_arc():
    plans = Elite(1, [(0, 1, 2, 0), (0, 3, 0)]), Elite(2, [(0, 1, 0), (0, 3, 2, 0)])
    offsets, ends, levels = learn_trail(plans, 4)
    rows = [range(offsets[start], offsets[start + 1]) for start in range(4)]
    matrix = [{ends[arc]: levels[arc] for arc in row} for row in rows]
    assert matrix == [{1: 1, 3: 1}, {0: 0.5, 2: 0.5}, {0: 1}, {0: 0.5, 2: 0.5}]


def test_the_coordinator_keeps_each_colonys_latest_trail_and_a_worker_ignores_its_own():
    search = new("coop-ant-lns", PROBLEM, seed=7)
    old, own = trail_of(good_plan(), colony=1), trail_of(good_plan(), colony=7)
    latest = replace(old, costs=(1.0,))
    pool = Colony.merge(Colony.merge({}, {"trails": (old, own)}), {"trails": (latest,)})
    assert pool["trails"] == (latest, own)
    search.receive(pool)
    assert search.foreign == [latest]


@pytest.mark.parametrize("twists", [(), ("roads", "capacity")])
def test_an_ant_that_follows_a_plans_trail_exactly_builds_that_plan(twists):
    problem = random_problem(2, 40, twists)
    search, plan = new("coop-ant-lns", problem), good_plan(problem)
    search.repair(trail_of(plan, problem).trail, 0.0, 1.0)
    assert set(search.paths()) == set(plan.paths)
    assert check(problem, Plan.from_paths(problem, search.paths())).feasible


@pytest.mark.parametrize("name", ["ant-lns", "coop-ant-lns"])
def test_the_trail_of_a_good_plan_leads_a_worker_to_it(name):
    alone, guided = new(name, PROBLEM), new(name, PROBLEM)
    guided.receive({"trails": (trail_of(good_plan()),)})
    for step in range(100):
        reports = [run(search, 1, step / 100) for search in (alone, guided)]
    assert reports[1].best.cost < 1.01 * good_plan().cost < reports[0].best.cost
    counts = reports[1].statistics
    assert counts["trails_adopted"] > counts["trails_improved"] > 0 == counts["adopted"]


def test_no_pheromone_is_sent_with_a_blend_of_0():
    assert new("ant-lns", vault(110), blend=0).offer().keys() == {"elites"}


def test_sharing_compiles_nothing_on_the_clock():
    script = """
from numba.core.dispatcher import Dispatcher
from rctvrp.algorithms.registry import find_method
from tests.algorithms.papers.searches import HEURISTICS, new, run
from tests.problems import random_problem
problem = random_problem(1, 40)
compile = Dispatcher.compile
for name in ["ant-lns", *HEURISTICS]:
    Dispatcher.compile = compile
    find_method(name).search.prepare(problem)
    Dispatcher.compile = None
    first, second = (new(name, problem, seed, patience=0) for seed in (1, 2))
    run(first, 50), run(second, 1)
    offer = first.offer()
    for array in (array for each in offer.get("trails", ()) for array in each.trail):
        array.flags.writeable = False  # as Ray delivers them
    second.receive(offer)
    run(second, 20, progress=0.9)
"""
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[3], check=True)
