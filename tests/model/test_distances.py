"""Distances that are computed on demand are those of the whole matrix."""

import tracemalloc

import numpy as np
import pytest

from rctvrp import InputError, Plan, Problem, check, read, solve, write
from rctvrp.model.distances import ComputedMatrix, euclidean, great_circle, nearest
from rctvrp.model.presolve.infeasibility import find_obstacles
from rctvrp.store.hashing import content_hash
from tests.problems import large_problem

POINTS = np.random.default_rng(1).uniform(0, 50, (2050, 2))
KEYS = [
    3,
    (3, 7),
    [4, 2],
    slice(5, 9),
    (slice(None), [1]),
    ([1, 2], [2, 2]),
    np.ix_([5, 1], [0, 5]),
]


@pytest.mark.parametrize("key", KEYS, ids=str)
def test_it_is_indexed_like_an_array(key):
    points = POINTS[:40]
    lengths = np.linalg.norm(points[:, None] - points[None], axis=-1)
    matrix, expected = ComputedMatrix(points, euclidean, nearest, 10) * 3, 3 * lengths.round(1)
    assert matrix[key] == pytest.approx(expected[key])
    assert np.asarray(matrix)[key] == pytest.approx(expected[key])


@pytest.mark.parametrize("rule", [(euclidean, nearest), (great_circle, None)])
def test_a_problem_is_the_same_with_and_without_its_matrix(rule):
    matrix = ComputedMatrix(POINTS, *rule)
    limits = {"windows": [(0, 1e9)] * 2050, "risk_threshold": 18 * matrix[0].max()}
    computed = large_problem(2049, distances=matrix, travel_times=matrix * 2, **limits)
    built = computed.with_matrices()
    assert isinstance(computed.arcs.time, ComputedMatrix)
    assert isinstance(built.arcs.time, np.ndarray)
    plan = Plan.from_stops(built, np.array_split(built.stop_rows, 100))
    assert check(computed, plan) == check(built, plan)
    assert content_hash(computed) == content_hash(built)
    assert [each.stop for each in find_obstacles(computed)] == [
        each.stop for each in find_obstacles(built)
    ]
    assert np.array_equal(computed.only([0, 9, 4]).distances, built.only([0, 9, 4]).distances)


def test_twelve_thousand_stops_are_written_read_and_solved_without_a_matrix(tmp_path):
    solve(large_problem(), iterations=1, workers=1)  # so that compiling is not counted
    write(large_problem(12_000), tmp_path / "large.vrp")
    tracemalloc.start()
    result = solve(read(tmp_path / "large.vrp"), iterations=1, workers=1, out=tmp_path / "out")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.status == "feasible"
    assert peak < 12_000**2  # an eighth of the matrix


def test_large_problems_that_differ_have_different_hashes():
    problem = large_problem(10_001)
    moved = problem.coordinates.copy()
    moved[7] = 2 * moved[0] - moved[7]
    others = ComputedMatrix(moved), ComputedMatrix(problem.coordinates, rounding=nearest)
    hashes = {content_hash(problem.replace(distances=each)) for each in others}
    assert len(hashes | {content_hash(problem)}) == 3


@pytest.mark.parametrize(
    ("stops", "matrix", "message"),
    [(100_001, None, "limit of 100,000"), (10_001, [[0]], "limit of 10,000 with a matrix")],
)
def test_the_limits_on_stops(stops, matrix, message):
    with pytest.raises(InputError, match=message):
        large_problem(stops, distances=matrix)


@pytest.mark.parametrize(
    ("points", "message"),
    [(None, "distances or coordinates"), ([(0, 0), (1, np.nan)], "stop 1: its coordinates")],
)
def test_distances_need_sound_coordinates(points, message):
    with pytest.raises(InputError, match=message):
        Problem(cash=[0, 1], coordinates=points)
