"""Other people's files, against the costs that their authors published."""

import csv

import numpy as np
import pytest

from rctvrp import check, read, read_plan, solve
from rctvrp.generate import from_vrptw
from rctvrp.model.presolve.arrival_bounds import arrival_bounds

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")


@pytest.mark.parametrize(
    ("name", "cost"),
    [("A-n32-k5", 784), ("CMT6", 555.43), ("E-n13-k4", 247), ("ORTEC-n242-k12", 123750)],
)
def test_published_plans_cost_what_is_published(public_data, name, cost):
    path = public_data / "formats" / f"{name}.vrp"
    problem = read(path, distances="exact" if name == "CMT6" else "declared")
    verdict = check(problem, read_plan(path.with_suffix(".sol"), problem))
    assert verdict.feasible
    assert verdict.cost == pytest.approx(cost, abs=0.01)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("att48.tsp", 10628),
        ("bayg29.tsp", 1610),
        ("bays29.tsp", 2020),
        ("br17.atsp", 39),
        ("brazil58.tsp", 25395),
        ("burma14.tsp", 3323),
        ("gr17.tsp", 2085),
        ("ulysses22.tsp", 7013),
    ],
)
def test_tours_have_tsplibs_optimal_lengths(public_data, name, optimum):
    problem = read(public_data / "formats" / name, cash=1).replace(max_routes=1)
    assert solve(problem, iterations=30_000, workers=1).cost == optimum


def test_both_formats_give_the_same_problem(public_data):
    ours, lkh = (
        read(public_data / "rctvrp/V/22_1.5.txt"),
        read(public_data / "formats/22_1.5.rctvrp", distances="exact"),
    )
    assert ours.cash / ours.risk_threshold == pytest.approx(lkh.cash / lkh.risk_threshold)
    assert np.allclose(ours.distances, lkh.distances, atol=0.01)


def test_every_original_file_opens(public_data):
    assert len([read(path) for path in public_data.glob("rctvrp/?/*.txt")]) == 268


def test_solomons_plan_costs_what_is_published(public_data):
    problem = read(public_data / "formats/solomon-C101.txt")
    verdict = check(problem, read_plan(public_data / "formats/solomon-C101.sol", problem))
    assert (verdict.feasible, round(verdict.cost, 2)) == (True, 828.94)


def test_the_recipe_gives_the_papers_instance(public_data):
    source = read(public_data / "formats/homberger-c1_2_1.txt")
    plan = read_plan(public_data / "formats/homberger-c1_2_1.sintef-solution.txt", source)
    ours, theirs = from_vrptw(source, plan), read(public_data / "rctvrptw/c1_2_1.vrp")
    assert ours.risk_threshold == pytest.approx(theirs.risk_threshold, abs=0.01)
    assert (ours.features, ours.waiting) == (theirs.features, theirs.waiting)
    for part in ("cash", "windows", "service", "distances"):
        assert np.array_equal(getattr(ours, part), getattr(theirs, part))


@pytest.mark.parametrize(
    ("name", "bound"), [("CMT1", 1873.91), ("CMT11", 6119.66), ("G1", 35423.72), ("G7", 116694.54)]
)
def test_the_bounds_on_arrival_times_are_those_of_the_papers_tables(public_data, name, bound):
    problem = read(public_data / f"ccvrp/{name}.vrp")
    assert max(arrival_bounds(problem)) == pytest.approx(bound, abs=0.01)


@pytest.mark.parametrize("kind", ["HFVRP", "MTVRPTWR", "MDVRPTW", "SDVRPTW", "PCVRPTW"])
def test_best_known_plans_of_fleets_keep_their_costs(public_data, kind):
    with (public_data / "fleet/best_known.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["file"].startswith(kind)]
    for row in rows[:2]:
        problem = read(path := public_data / "fleet" / row["file"])
        verdict = check(problem, read_plan(path.with_suffix(".sol"), problem))
        assert verdict.feasible
        assert verdict.cost == pytest.approx(float(row["best_known"]), abs=0.02)
