import math

import pytest

from rctvrp.kernels.core.vehicle_assignment import new_crews
from rctvrp.kernels.partition.route_pool import new_catalogue
from rctvrp.kernels.sisr.anneal import new_annealer, relink
from rctvrp.kernels.sisr.pareto import new_finds
from rctvrp.kernels.support.rng import new_random
from tests.kernels.working import paths_of, random_routes, verdict_of, working_copy
from tests.problems import random_problem


@pytest.mark.parametrize("twists", [("windows",), ("arrivals",), ("waiting", "roads", "fleet")])
def test_cold_links_only_lower_the_price_and_lose_no_stop(twists):
    problem = random_problem(1, 40, twists)
    data, routes = working_copy(problem, random_routes(problem, 1, 4), strictness=1)
    parts = new_finds(data, 0), new_catalogue(0), new_crews(routes, None)
    annealer, prices = new_annealer(data, routes, *parts, new_random(1)), []
    for _ in range(3000):
        relink(data, routes, annealer, data.stops, 1, 0.0)
        prices.append(routes.totals[0].price)
    assert prices == pytest.approx(sorted(prices, reverse=True))
    assert len(set(prices)) > 20
    relink(data, routes, annealer, data.stops, 3000, 100.0)
    assert len(paths_of(data, routes)) <= (problem.max_routes or math.inf)
    verdict = verdict_of(problem, data, routes)
    assert {violation.kind for violation in verdict.violations} <= {"risk", "window"}
    assert routes.totals[0].cost == pytest.approx(verdict.cost)
