"""The segment arithmetic, run as plain Python, against the check's drive."""

from functools import partial, reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import typeof

from rctvrp.kernels.core import costs, segment_rows, segments
from rctvrp.kernels.core.data import problem_data
from rctvrp.kernels.core.specialisation import sample_like
from rctvrp.model.check.routes import evaluate_route, objective_of, route_violations
from tests.problems import TWISTS, random_problem

CLOCKS = st.sampled_from([[], ["duration"]])  # for a version of its own, and the general one


def summarise(data, path, cut):
    """Joined from two pieces that have been through memory, as a move does it."""
    pieces = []
    for part in (path[:cut], path[cut:]):
        singles = [segments.single(data, row, float(row != path[0])) for row in part]
        row = np.zeros(segment_rows.row_width(data))
        segment_rows.store(data, row, reduce(partial(segments.concat, data), singles))
        pieces.append(segment_rows.load(data, row, part[0], part[-1]))
    return segments.concat(data, *pieces)


def broken_kinds(data, summary):
    kinds = "risk", "capacity", "duration", "window", "window", "forbidden-arc"
    return {
        kind for bit, kind in enumerate(kinds) if costs.violated_limits(data, summary) >> bit & 1
    }


def both_ways(problem, cut):
    path = (*problem.depot_rows, *problem.stop_rows, *problem.depot_rows)
    data = problem_data(problem)
    whole = summarise(data, path, cut)
    return data, [(whole.forward, path), (whole.backward, path[::-1])][: 1 + bool(data.reversible)]


@given(st.integers(0, 10**6), st.sets(st.sampled_from(TWISTS)), st.integers(1, 5))
def test_joins_give_the_figures_of_a_drive(seed, twists, cut):
    problem = random_problem(seed, 4, twists)
    data, ways = both_ways(problem, cut)
    for summary, path in ways:
        trip = evaluate_route(problem, path)
        figures = summary.distance, summary.cash.risk, summary.cash.peak
        assert figures == pytest.approx((trip.length, trip.risk, trip.peak_cash))
        kinds = {violation.kind for violation in route_violations(problem, path, trip)}
        assert broken_kinds(data, summary) == kinds


@given(st.integers(0, 10**6), CLOCKS, st.booleans(), st.integers(1, 4))
def test_joins_know_when_windows_can_be_kept(seed, twists, waiting, cut):
    problem = random_problem(seed, 3, twists)
    opens = np.random.default_rng(seed).uniform(0, 200, 4)
    windows = np.column_stack([opens, opens + 120])
    windows[problem.depot_rows] = 0, 450
    problem = problem.replace(windows=windows, waiting=waiting)
    data, ways = both_ways(problem, cut)
    for summary, path in ways:
        kinds = {v.kind for v in route_violations(problem, path, evaluate_route(problem, path))}
        assert broken_kinds(data, summary) == kinds


@given(st.integers(0, 10**6), CLOCKS, st.integers(1, 5))
def test_joins_sum_the_arrival_times(seed, twists, cut):
    problem = random_problem(seed, 4, twists).replace(objective="arrival-times")
    data, ways = both_ways(problem, cut)
    for summary, path in ways:
        assert costs.route_cost(data, summary) == pytest.approx(
            objective_of(problem, evaluate_route(problem, path))
        )


@pytest.mark.parametrize(("twist", "width"), [("capacity", 4), ("windows", 8), ("arrivals", 8)])
def test_a_row_holds_only_what_the_problem_uses(twist, width):
    assert segment_rows.row_width(problem_data(random_problem(1, 3, [twist]))) == width


@given(st.sets(st.sampled_from(TWISTS), max_size=3))
def test_the_sample_needs_the_same_compiled_version(twists):
    problem = random_problem(1, 3, twists)
    assert typeof(problem_data(sample_like(problem))) == typeof(problem_data(problem))
