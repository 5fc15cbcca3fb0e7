"""The pool that workers share. It runs as a Ray actor."""

from collections.abc import Callable, Sequence

from rctvrp.algorithms.search import Messages

Merge = Callable[[Messages, Messages], Messages]


class Coordinator:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.pool: Messages = {}

    def exchange(self, offers: Sequence[tuple[Merge, Messages]]) -> list[Messages]:
        """Merge the offers in order, and answer each with the pool's messages of its kinds."""
        for merge, offer in offers:
            self.pool = merge(self.pool, offer)
        return [
            {kind: self.pool[kind] for kind in offer if kind in self.pool} for _, offer in offers
        ]
