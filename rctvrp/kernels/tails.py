"""Cut routes and join their pieces anew: changes that inserting stop by stop does not find."""

from rctvrp.kernels.chance import Random, below
from rctvrp.kernels.data import Data
from rctvrp.kernels.jit import inline, routine, signed
from rctvrp.kernels.routes import Routes, copy, ends, finish, make_room

REACH = 10


@routine
def swap_tails_near(data: Data, routes: Routes, random: Random, stop: int) -> None:
    """Make the stop adjacent to a near one: exchange their routes' ends, or reverse a part."""
    other = data.neighbours[stop, below(random, min(REACH, data.neighbours.shape[1]))]
    a, b = signed(routes.positions[stop].route), signed(routes.positions[other].route)
    a_cut, b_cut = signed(routes.positions[stop].slot), signed(routes.positions[other].slot)
    a_start, a_end, a_step = _direction(routes, random, a)
    draft = routes.totals[0].top
    if a == b:
        if (b_cut - a_cut) * a_step < 0:
            a_cut, b_cut = b_cut, a_cut
        copy(routes, a_start, a_cut, a_step)
        copy(routes, b_cut, a_cut + a_step, -a_step)
        copy(routes, b_cut + a_step, a_end, a_step)
    else:
        b_start, b_end, b_step = _direction(routes, random, b)
        copy(routes, a_start, a_cut, a_step)
        copy(routes, b_cut, b_end, b_step)
        finish(data, routes, a, draft)
        draft = routes.totals[0].top
        copy(routes, b_start, b_cut - b_step, b_step)
        copy(routes, a_cut + a_step, a_end, a_step)
    finish(data, routes, b, draft)
    make_room(routes)


@inline
def _direction(routes: Routes, random: Random, route: int) -> tuple[int, int, int]:
    """The route's ends and the step between them, one way or the other at random."""
    first, last = ends(routes, route)
    return (first, last, 1) if below(random, 2) else (last, first, -1)
