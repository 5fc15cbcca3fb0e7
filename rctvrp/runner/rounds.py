"""The driver's loop for a decomposed problem: cut the plan, let workers improve it, join it."""

import math
import sys
from dataclasses import dataclass

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import Decomposition, Messages, start_of
from rctvrp.model.errors import SearchError
from rctvrp.model.problem import Problem
from rctvrp.model.result import Incident
from rctvrp.runner.epochs import POLL_SECONDS, Inbox, WorkerGroup
from rctvrp.runner.offers import OfferCheck, with_figures
from rctvrp.runner.run_state import RunState
from rctvrp.runner.worker import EpochRequest

MAX_PAUSE = 0.1  # the share of a timed round for which workers may wait for the driver
FIRST_PLAN_SECONDS = 3e-4  # for each stop, by which a first plan may come after the time limit
OVERRUN_SECONDS = 0.2  # past the time limit, in which workers may finish their last part
PATIENCE_SECONDS = 2.0  # with a slow worker, at least, once another has done its parts


@dataclass
class Team:
    """The workers that improve one plan. Without sharing, each worker is a team."""

    decomposition: Decomposition
    workers: list[int]
    seen: Elite | None = None  # the last plan that was checked


def teams_for(problem: Problem, state: RunState, sharing: bool) -> list[Team]:
    """Give the run's teams, or none if its method does not decompose the problem."""
    first = state.specs[0]
    if (decompose := first.method.search.decomposition) is None:
        return []
    return [
        Team(decompose(problem, first.settings, specs[0].own_seed), [spec.index for spec in specs])
        for specs in ([state.specs] if sharing else [[spec] for spec in state.specs])
    ]


class Rounds:
    """Leads the teams through their rounds, which begin and end together.

    A timed run goes on without a worker that is lost or slow, whose parts then stay as they were.
    An iteration-limited run waits for it, or for its successor, and so can be repeated exactly.
    """

    def __init__(
        self, problem: Problem, group: WorkerGroup, state: RunState, teams: list[Team]
    ) -> None:
        self.group, self.state, self.teams = group, state, teams
        spec = state.specs[0]
        self.check = OfferCheck(problem, spec.method.name)
        self.is_timed, self.limit = spec.seconds is not None, spec.seconds or spec.iterations or 0
        self.free = {spec.index for spec in state.specs}  # the workers that wait for parts
        self.allowance = FIRST_PLAN_SECONDS * len(problem.ids)
        self.goal = 0.0  # where the round ends, in seconds or in each worker's iterations
        self.pause = 0.0  # the seconds for which workers waited between the last two rounds

    def run(self, first: Inbox) -> None:
        state = self.state
        if first:
            for team in self.teams:
                team.decomposition.start_from(start_of(first))
        ended = state.now
        while self.goal < self.limit and self.free and not state.stop.is_set():
            working = self._begin_round()
            self.pause = state.now - ended
            self._record_plans()
            offers = self._finish_round(working)
            ended = state.now
            for team in self.teams:
                team.decomposition.join([offers[w] for w in team.workers if w in offers])
            self.goal = max(self.goal, state.now if self.is_timed else 0)
        self._record_plans()
        for worker in () if state.stop.is_set() else sorted(self.group.busy()):
            state.note_late(worker, self.group.name(worker))

    @property
    def deadline(self) -> float:
        """Give the time at which workers must stop, even if they have parts left."""
        if not self.is_timed:
            return math.inf
        return self.limit + OVERRUN_SECONDS + (0 if self.state.joint else self.allowance)

    def _begin_round(self) -> set[int]:
        """Send each free worker its parts, and give those workers."""
        begin = self.state.now if self.is_timed else self.goal
        rosters = [(team, [w for w in team.workers if w in self.free]) for team in self.teams]
        able = [(team.decomposition, workers) for team, workers in rosters if workers]
        left = max(self.limit - begin, 1e-3)
        length = max(each.round_length(len(workers), left, self.is_timed) for each, workers in able)
        length = max(length, self.pause / MAX_PAUSE if self.is_timed else 1)
        self.goal = self.limit if length >= left else min(begin + length, self.limit)
        for decomposition, workers in able:
            inboxes = decomposition.cut(len(workers), begin / self.limit, self.goal / self.limit)
            for worker, inbox in zip(workers, inboxes, strict=True):
                self._send(worker, inbox)
        working, self.free = self.free, set()
        return working

    def _send(self, worker: int, inbox: Inbox) -> None:
        now, plan = self.state.now, self.state.joint.get(worker)
        until = now + self.group.epoch_seconds(self.limit if self.is_timed else math.inf)
        iterations = sys.maxsize if self.is_timed else int(self.goal)
        limits, cost = (min(until, self.deadline), iterations), plan.cost if plan else None
        self.group.send(worker, EpochRequest(now, *limits, inbox, wants_offer=True, cost=cost))

    def _finish_round(self, working: set[int]) -> dict[int, Messages]:
        """Wait for the workers, and give the last offer of each.

        They report at regular times on the way, which keeps progress and Ctrl-C working.
        """
        group, state, offers, start = self.group, self.state, {}, self.state.now
        end = self.deadline + group.grace
        while working.intersection(group.busy()) and state.now < end:
            for epoch in group.collect(timeout=POLL_SECONDS):
                state.record(epoch)
                worker = epoch.summary.worker
                if epoch.offer is None:  # the method has failed
                    continue
                offers[worker] = epoch.offer
                is_over = state.stop.is_set() or state.now >= self.deadline
                if epoch.is_waiting or worker not in working or is_over:
                    self.free.add(worker)
                else:
                    self._send(worker, None)
            if state.stop.is_set():
                end = min(end, state.now + group.epoch_seconds(math.inf) + group.grace)
            elif self.is_timed and self.free & working and state.now >= self.goal:
                end = min(end, state.now + max(PATIENCE_SECONDS, state.now - start))
        return dict(sorted(offers.items()))

    def _record_plans(self) -> None:
        """Check each team's best plan if it is new, and record it. A fault ends the run."""
        for team in self.teams:
            if (plan := team.decomposition.best) is not None and plan is not team.seen:
                team.seen = plan
                try:
                    verdict = self.check.verdict(plan)
                except SearchError as fault:
                    self.state.incidents.append(Incident("error", str(fault)))
                    self.limit = self.goal
                else:
                    self.state.record_joint(team.workers, with_figures(plan, verdict))
