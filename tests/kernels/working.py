"""A working solution for kernel tests, and what it holds by the check."""

import numpy as np

from rctvrp import Plan, check
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.data import problem_data
from rctvrp.kernels.core.encoding import decode, encode, load_solution, new_encoding, save_solution
from rctvrp.kernels.core.solution import new_solution


def working_solution(problem, solution=(), strictness=costs.STRICT):
    data, depot = problem_data(problem), problem.depot_rows[0]
    copy = new_solution(data, strictness * costs.initial_penalties(data))
    load_solution(data, copy, encode((depot, *stops, depot) for stops in solution))
    return data, copy


def paths_of(data, solution):
    save_solution(solution, encoded := new_encoding(data))
    return decode(encoded)


def verdict_of(problem, data, solution):
    return check(problem, Plan.from_paths(problem, paths_of(data, solution)))


def random_routes(problem, seed, count):
    stops = np.random.default_rng(seed).permutation(problem.stop_rows)
    return [part.tolist() for part in np.array_split(stops, count)]
