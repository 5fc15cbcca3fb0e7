"""The worker actors of one run. Import this only after `cluster.connect`."""

from collections.abc import Sequence
from contextlib import suppress
from threading import Event
from time import monotonic
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from rctvrp.algorithms.protocol import Messages
from rctvrp.model.errors import SearchError
from rctvrp.model.result import Incident
from rctvrp.runner.distributed.actor_pool import Hand, Roster
from rctvrp.runner.distributed.actors import cause_of
from rctvrp.runner.distributed.coordinator_client import MOST_RESTARTS, Exchange
from rctvrp.runner.distributed.worker_slot import Post
from rctvrp.runner.options import Setup
from rctvrp.runner.worker import Epoch, Order

PREPARE_SECONDS = 900
CLOSE_SECONDS = 2
MOST_EPOCHS = 100  # a second, of all workers: each costs the driver and the coordinator some ms


class ActorTeam:
    def __init__(
        self,
        roster: Roster,
        hands: Sequence[Hand],
        setup: Setup,
        instance: str,
        problem: Any,
        stop: Event,
    ) -> None:
        """`problem` is a reference into Ray's object store."""
        self.roster, self.files = roster, setup.files
        self.instance, self.problem, self.stop = instance, problem, stop
        self.posts = [Post(*pair) for pair in zip(setup.roles(), hands, strict=True)]
        self.running: dict[Any, Post] = {}  # by the reference of the call under way
        self.failed: list[Post] = []
        self.incidents: list[Incident] = []
        self.compile_seconds = 0.0
        sharing = setup.options.sharing and len(hands) > 1
        self.line = Exchange(roster, setup, self._note) if sharing else None

    @property
    def sharing(self) -> bool:
        return self.line is not None and self.line.is_open

    def prepare(self) -> None:
        """Wait until every actor is ready to search."""
        self.running = {self._assign(post): post for post in self.posts}
        deadline = monotonic() + PREPARE_SECONDS
        while self.running and not self.stop.is_set():
            if monotonic() > deadline:
                raise SearchError(f"a worker was not ready after {PREPARE_SECONDS} s")
            for reference in ray.wait(list(self.running), timeout=0.25)[0]:
                post = self.running.pop(reference)
                try:
                    self.compile_seconds = max(self.compile_seconds, ray.get(reference))
                except RayError as error:
                    if not self._replace(post, error):
                        raise SearchError(self.incidents[-1].message) from None
                    self.running[self._assign(post)] = post
        if self.line:
            ray.wait([self.line.started], timeout=10)

    def _assign(self, post: Post) -> Any:
        actor = post.hand.actor
        if self.files:
            return actor.assign.remote(post.role, self.problem, actor.learn.remote(self.files))
        return actor.assign.remote(post.role, self.problem)

    def epoch_seconds(self, run_seconds: float) -> float:
        return max(min(run_seconds / 20, 1.0), 0.4, len(self.posts) / MOST_EPOCHS)

    def send(self, worker: int, order: Order) -> None:
        post = self.posts[worker]
        post.note_order(order)
        call = post.hand.actor.epoch.options(name=post.task_name(self.instance))
        self.running[call.remote(order)] = post

    def collect(self, timeout: float) -> list[Epoch]:
        references, epochs = list(self.running), []
        if ray.wait(references, timeout=timeout)[0]:
            for reference in ray.wait(references, num_returns=len(references), timeout=0)[0]:
                post = self.running.pop(reference)
                try:
                    epochs.append(ray.get(reference))
                    post.note_epoch(epochs[-1])
                except RayError as error:
                    if self._replace(post, error):
                        self._assign(post)
                        self.running[post.hand.actor.take_over.remote(*post.handover())] = post
        return epochs

    def _replace(self, post: Post, error: RayError) -> bool:
        """Whether the post has a new actor. An error in the method would only come again."""
        worker = f"Worker {post.role.index} ({post.role.method.name})"
        if self.stop.is_set():  # the signal may have reached the workers too
            self._note("late", f"{worker} ended before its last report.")
        elif isinstance(error, RayTaskError):
            self._note("error", f"{worker} failed: {cause_of(error)}")
        elif post.restarts == MOST_RESTARTS:
            self._note("error", f"{worker} died {MOST_RESTARTS + 1} times: {cause_of(error)}")
        else:
            self._note(
                "restart", f"{worker} was lost ({type(error).__name__}), and has been restarted."
            )
            post.hand = self.roster.replace(post.hand)
            post.restarts += 1
            return True
        self.failed.append(post)
        return False

    def _note(self, kind: Any, message: str) -> None:
        self.incidents.append(Incident(kind, message))

    def busy(self) -> list[int]:
        return [post.role.index for post in self.running.values()]

    def exchange(self, epochs: list[Epoch], wait: bool) -> dict[int, Messages]:
        return self.line.trade(epochs, wait) if self.line else {}

    def close(self) -> None:
        """Only a worker that has closed its search goes on to another run."""
        if self.line:
            self.line.close()
        unsound = {*self.posts} if self.stop.is_set() else {*self.running.values(), *self.failed}
        calls = {p.hand.actor.close.remote(): p for p in self.posts if p not in unsound}
        closed = (
            ray.wait(list(calls), num_returns=len(calls), timeout=CLOSE_SECONDS)[0] if calls else []
        )
        sound = set()
        for reference in closed:
            with suppress(RayError):
                ray.get(reference)
                sound.add(calls[reference])
        self.roster.give_back([post.hand for post in self.posts if post not in sound], sound=False)
        self.roster.give_back([post.hand for post in self.posts if post in sound], sound=True)
