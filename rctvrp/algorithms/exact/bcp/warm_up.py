"""Compile the kernels of `bcp`, by calling each on a tiny problem."""

import math

import numpy as np

from rctvrp.algorithms.exact.bcp.cuts import HALVES, rank_one_cuts
from rctvrp.algorithms.exact.bcp.master import Master
from rctvrp.algorithms.exact.bcp.network import Network, as_table
from rctvrp.algorithms.exact.bcp.pool import Pool
from rctvrp.algorithms.exact.bcp.pricing import Pricer, nearest_neighbourhoods
from rctvrp.kernels.pricing.single_route import may_fit, new_ends
from rctvrp.model.problem import Problem


def compile_kernels() -> None:
    network = Network(Problem(distances=1 - np.eye(4), cash=[0, 1, 1, 1], capacity=2), math.inf)
    master = Master(network, (), routes := as_table([[1, 2], [2, 3], [1, 3]]))
    list(master.solve())
    master.add_rows(rank_one_cuts(master, HALVES, 1, np.random.default_rng(0), forgets=True))
    duals = master.table.duals(network.costs, np.ones(master.stops + len(master.rows)))
    pricer = Pricer(network, network.arcs, nearest_neighbourhoods(network), 1e5)
    list(pricer.fix_arcs(duals, 1.0, 100))
    list(pricer.enumerate(duals, 1.0, (), 100))
    may_fit(network.cash, network.detours, network.detours, 0.0, new_ends(), 1)
    list(Pool(routes).price(duals))
