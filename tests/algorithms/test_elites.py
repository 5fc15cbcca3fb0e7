from rctvrp import Elite
from rctvrp.algorithms.crossover import graft
from rctvrp.algorithms.elites import merge_elites


def elite(cost, *routes):
    return Elite(cost, tuple((0, *route, 0) for route in routes))


def test_direction_and_order_make_no_difference():
    assert elite(1, (1, 2), (3, 4)).difference(elite(1, (4, 3), (1, 2))) == 0
    assert elite(1, (1, 2, 3)).difference(elite(1, (2, 1, 3))) == 0.5


def test_of_two_similar_plans_the_cheaper_stays():
    dear, cheap, other = elite(5, (1, 2, 3)), elite(4, (3, 2, 1)), elite(9, (2, 1, 3))
    assert merge_elites([dear], [other, cheap]) == (cheap, other)
    assert merge_elites([cheap], [dear, other], size=1) == (cheap,)


def test_a_graft_serves_no_stop_twice():
    stock, donor = elite(0, (1, 2, 3), (4, 5), (6,)), elite(0, (3, 4), (1, 2, 5, 6))
    assert graft(stock.paths, donor.paths, [4]) == [(0, 1, 2, 0), (0, 3, 4, 0), (0, 6, 0)]
