"""The local search operators. Each looks for the first improving move of its kind, and makes it.

A changed route is evaluated by concatenating its unchanged prefix, the new visits, and its
unchanged suffix. Every route keeps its depots, and a route between two different depots keeps at
least one stop, so inter-depot routes stay connected.
"""

from typing import NamedTuple

from rctvrp.kernels.baselines.length_filter import (
    added_by_reconnection,
    added_by_swap,
    cut_at,
    length_slack,
)
from rctvrp.kernels.baselines.move_evaluation import cost_to_beat, is_improving, is_pair_improving
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.costs import better_direction
from rctvrp.kernels.core.data import ProblemData
from rctvrp.kernels.core.depots import NO_ROUTE
from rctvrp.kernels.core.edits import (
    extend,
    replace_string,
    reverse_segment,
    swap_adjacent_segments,
    visit,
)
from rctvrp.kernels.core.segments import Segment, concat, concat3, reverse, single
from rctvrp.kernels.core.solution import Solution, depots_of, ends, prefix, stop_count, suffix
from rctvrp.kernels.support.jit import inline, noinline, unsigned


class MoveResult(NamedTuple):
    """Whether a move was made, and the cost and risk that it predicted for its routes."""

    made: bool
    cost: float
    risk: float


NO_MOVE = MoveResult(False, 0.0, 0.0)


@noinline
def reverse_route(data: ProblemData, solution: Solution, route: int) -> MoveResult:
    """Reverse a route if that makes it cheaper or, at the same cost, safer."""
    if not solution.routes[route].reversed:
        return NO_MOVE
    first, last = ends(solution, route)
    result = _result(data, solution, reverse(prefix(data, solution, route, last)))
    reverse_segment(data, solution, route, first, last)
    return result


@noinline
def shift_string(data: ProblemData, solution: Solution, route: int, size: int) -> MoveResult:
    """Move a string of `size` stops within its route: relocate for one stop, and Or-opt for more.

    The move swaps two adjacent segments: the string, and the stops that it passes.
    """
    first, last = ends(solution, route)
    to_beat = cost_to_beat(solution, route, NO_ROUTE)
    for start in range(first + 1, last - size + 1):
        string = extend(data, solution, visit(data, solution, start), start + 1, size - 1)
        for step in (1, -1):
            pos = start + size if step == 1 else start - 1
            passed = visit(data, solution, pos)
            while first < pos < last:
                if step == 1:
                    low, middle, high, front, rear = start, start + size, pos + 1, passed, string
                else:
                    low, middle, high = pos, start, start + size
                    front, rear = string, reverse(passed)
                before = prefix(data, solution, route, low - 1)
                after = suffix(data, solution, route, high)
                changed = concat3(data, before, concat(data, front, rear), after)
                if is_improving(data, solution, changed, to_beat):
                    swap_adjacent_segments(data, solution, route, low, middle, high)
                    return _result(data, solution, changed)
                pos += step
                passed = concat(data, passed, visit(data, solution, pos))
    return NO_MOVE


@noinline
def reverse_string(data: ProblemData, solution: Solution, route: int) -> MoveResult:
    """Reverse a string within its route, which is 2-opt."""
    first, last = ends(solution, route)
    to_beat = cost_to_beat(solution, route, NO_ROUTE)
    for start in range(first + 1, last - 1):
        before, string = prefix(data, solution, route, start - 1), visit(data, solution, start)
        for end in range(start + 1, last):
            string = concat(data, string, visit(data, solution, end))
            changed = concat3(data, before, reverse(string), suffix(data, solution, route, end + 1))
            if is_improving(data, solution, changed, to_beat):
                reverse_segment(data, solution, route, start, end)
                return _result(data, solution, changed)
    return NO_MOVE


@inline
def swap_strings(
    data: ProblemData, solution: Solution, a: int, b: int, a_size: int, b_size: int
) -> MoveResult:
    """Swap strings of these sizes between two routes.

    Sizes (1, 0) give relocate, (1, 1) give exchange, and (2, 2) give cross-exchange.
    """
    (a_first, a_last), (b_first, b_last) = ends(solution, a), ends(solution, b)
    to_beat = cost_to_beat(solution, a, b)
    if b_size == 0 and stop_count(solution, a) == a_size and _is_inter_depot(solution, a):
        return NO_MOVE
    slack = length_slack(data, solution, a, b, to_beat)
    for i in range(a_first + 1, a_last - a_size + 1):
        a_cut = cut_at(solution, i, a_size)
        for j in range(b_first + 1, b_last - b_size + 1):
            if added_by_swap(data, a_cut, cut_at(solution, j, b_size)) >= slack:
                continue
            a_front, b_front = prefix(data, solution, a, i - 1), prefix(data, solution, b, j - 1)
            a_rear = suffix(data, solution, a, i + a_size)
            b_rear = suffix(data, solution, b, j + b_size)
            new_a = concat(data, extend(data, solution, a_front, j, b_size), a_rear)
            new_b = concat(data, extend(data, solution, b_front, i, a_size), b_rear)
            if is_pair_improving(data, solution, new_a, new_b, to_beat):
                replace_string(data, solution, a, i, a_size, j, b_size)
                replace_string(data, solution, b, j, b_size, i, a_size)
                return _result_of_pair(data, solution, new_a, new_b)
    return NO_MOVE


@noinline
def swap_tails(data: ProblemData, solution: Solution, a: int, b: int) -> MoveResult:
    """Swap the ends of two routes, which is 2-opt between routes (2-opt*).

    A prefix or a suffix may have no stops, so this also merges routes.
    """
    (a_first, a_last), (b_first, b_last) = ends(solution, a), ends(solution, b)
    to_beat = cost_to_beat(solution, a, b)
    a_end, b_end = depots_of(solution, a)[1], depots_of(solution, b)[1]
    # Tails that have stops keep the depot of their new route, which reconnects their last edges.
    at_depots = added_by_reconnection(
        data, cut_at(solution, a_last, 0), cut_at(solution, b_last, 0)
    )
    slack = length_slack(data, solution, a, b, to_beat) - at_depots
    for i in range(a_first + 1, a_last + 1):
        a_cut = cut_at(solution, i, 0)
        low = b_first + 1 + (i == a_last and _is_inter_depot(solution, b))
        for j in range(low, b_last + 1 - (i == a_first + 1 and _is_inter_depot(solution, a))):
            is_too_long = added_by_reconnection(data, a_cut, cut_at(solution, j, 0)) >= slack
            if is_too_long and (a_end == b_end or (i < a_last and j < b_last)):
                continue
            a_front, b_front = prefix(data, solution, a, i - 1), prefix(data, solution, b, j - 1)
            new_a = concat(data, a_front, _suffix_to(data, solution, b, j, a_end))
            new_b = concat(data, b_front, _suffix_to(data, solution, a, i, b_end))
            if is_pair_improving(data, solution, new_a, new_b, to_beat):
                replace_string(data, solution, a, i, a_last - i, j, b_last - j)
                replace_string(data, solution, b, j, b_last - j, i, a_last - i)
                return _result_of_pair(data, solution, new_a, new_b)
    return NO_MOVE


@inline
def _is_inter_depot(solution: Solution, route: int) -> bool:
    start, end = depots_of(solution, route)
    return start != end


@inline
def _suffix_to(data: ProblemData, solution: Solution, route: int, pos: int, depot: int) -> Segment:
    """Give the segment of the route's stops from `pos` on, followed by this depot."""
    last = ends(solution, route)[1]
    if solution.visits[last] == depot:
        return suffix(data, solution, route, pos)
    rest = single(data, unsigned(depot), 0.0)
    for earlier in range(last - 1, pos - 1, -1):
        rest = concat(data, visit(data, solution, earlier), rest)
    return rest


@inline
def _result(data: ProblemData, solution: Solution, route: Segment) -> MoveResult:
    better = better_direction(data, solution.penalties, route)
    return MoveResult(True, costs.route_cost(data, better), better.cash.risk)


@inline
def _result_of_pair(data: ProblemData, solution: Solution, a: Segment, b: Segment) -> MoveResult:
    one, other = _result(data, solution, a), _result(data, solution, b)
    return MoveResult(True, one.cost + other.cost, one.risk + other.risk)
