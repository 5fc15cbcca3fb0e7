"""A working copy for kernel tests, and what it holds by the check."""

import numpy as np

from rctvrp import Plan, check
from rctvrp.kernels.core import costs
from rctvrp.kernels.core.data import pack
from rctvrp.kernels.core.encoding import flatten, new_flat, read_flat, unflatten, write_flat
from rctvrp.kernels.core.solution import new_routes


def working_copy(problem, routes=(), strictness=costs.STRICT):
    data, depot = pack(problem), problem.depot_rows[0]
    copy = new_routes(data, strictness * costs.natural_prices(data))
    read_flat(data, copy, flatten((depot, *stops, depot) for stops in routes))
    return data, copy


def paths_of(data, routes):
    write_flat(routes, flat := new_flat(data))
    return unflatten(flat)


def verdict_of(problem, data, routes):
    return check(problem, Plan.from_paths(problem, paths_of(data, routes)))


def random_routes(problem, seed, count):
    stops = np.random.default_rng(seed).permutation(problem.stop_rows)
    return [part.tolist() for part in np.array_split(stops, count)]
