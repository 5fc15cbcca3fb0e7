"""`hybrid`'s pool: a niche each for plans with fewer routes than the best, as many, and more.

A plan with a route less is packed tightly, so it starts out dearer and improves slowly. In one pool
it would be crowded out before it could win.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from rctvrp.algorithms.elites import Elite, merge_elites

FEWER, AS_MANY, MORE = -1, 0, 1
WORST = 1.02  # that a plan may cost, as a multiple of the best
SAME_SUBPOPULATION_RATE = 0.3  # how often the donor must be of the stock's niche


def select_survivors(
    elites: Sequence[Elite], offered: Sequence[Elite], size: int, spacing: float
) -> tuple[Elite, ...]:
    """As `merge_elites`, within each niche."""
    if not (best := min((*elites, *offered), key=lambda plan: plan.cost, default=None)):
        return ()
    kept = (
        plan
        for subpopulation in (FEWER, AS_MANY, MORE)
        for plan in merge_elites(
            _of(subpopulation, elites, best), _of(subpopulation, offered, best), size, spacing
        )
        if plan.cost <= WORST * best.cost
    )
    return tuple(sorted(kept, key=lambda plan: plan.cost))


def draw_parents(
    elites: Sequence[Elite], rng: np.random.Generator, margin: float, top: float
) -> tuple[Elite, Elite]:
    """A stock, from the top share of its niche, and a donor.

    Plans with fewer routes get half the turns if their best is within the margin of the best.
    """
    best, fewer = elites[0], _of(FEWER, elites, elites[0])
    has_turn = fewer and fewer[0].cost < (1 + margin) * best.cost and rng.random() < 0.5
    own = fewer if has_turn else _of(AS_MANY, elites, best)
    first = _draw(own[: max(2, round(top * len(own)))], rng)
    others = [
        plan
        for plan in (own if rng.random() < SAME_SUBPOPULATION_RATE else elites)
        if plan != first
    ]
    return first, _draw(others or [first], rng)


def _of(subpopulation: int, plans: Iterable[Elite], best: Elite) -> list[Elite]:
    counts = ((plan, plan.route_count - best.route_count) for plan in plans)
    return [plan for plan, more in counts if min(max(more, FEWER), MORE) == subpopulation]


def _draw(plans: list[Elite], rng: np.random.Generator) -> Elite:
    return plans[rng.integers(len(plans))]
