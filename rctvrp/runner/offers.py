"""The check of each plan that a worker shares. No other worker gets a plan that has failed it."""

import math
from collections.abc import Iterable

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import Messages
from rctvrp.model.check.plans import check
from rctvrp.model.check.verdict import Verdict
from rctvrp.model.errors import SearchError
from rctvrp.model.problem import TOLERANCE, Problem

PLAN_KINDS = ("elites", "front")  # the messages that hold plans


class OfferCheck:
    """Checks a worker's offers. It remembers the last one, as most plans are offered again."""

    def __init__(self, problem: Problem, method: str) -> None:
        self.problem, self.method = problem, method
        self.checked: dict[Elite, Elite] = {}  # from a plan as offered to the plan as checked

    def verdict(self, plan: Elite) -> Verdict:
        """Check the plan, and raise a `SearchError` if it is infeasible."""
        verdict = check(self.problem, plan.as_plan(self.problem))
        if not verdict.feasible:
            fault = verdict.violations[0].message
            raise SearchError(f"{self.method} gave a plan that fails the check: {fault}")
        return verdict

    def note_received(self, messages: Messages) -> None:
        """Mark the plans as checked.

        Their sender has checked them, so this worker may pass them on.
        """
        self.checked |= {plan: plan for plan in _plans(messages)}

    def passed(self, offer: Messages) -> Messages:
        """Give the offer with each plan's figures taken from the check."""
        self.checked = {
            plan: self.checked.get(plan) or with_figures(plan, self.verdict(plan))
            for plan in _plans(offer)
        }
        kinds = (kind for kind in PLAN_KINDS if kind in offer)
        return {**offer, **{kind: tuple(map(self.checked.get, offer[kind])) for kind in kinds}}


def with_figures(plan: Elite, verdict: Verdict) -> Elite:
    """Give the plan with the figures that the check has found.

    If its own figures differ only by rounding, they stay, so that the sender still recognises it.
    """
    risk = None if plan.risk is None else verdict.max_risk
    pairs = (plan.cost, verdict.search_cost), (plan.risk or 0, risk or 0)
    is_close = all(math.isclose(claimed, true, rel_tol=TOLERANCE) for claimed, true in pairs)
    if is_close and plan.counts == verdict.counts:
        return plan
    return plan.with_figures(verdict.search_cost, risk, verdict.counts)


def _plans(messages: Messages) -> Iterable[Elite]:
    return (plan for kind in PLAN_KINDS for plan in messages.get(kind, ()))
