"""The pool that workers share. It runs as a Ray actor."""

from collections.abc import Callable, Sequence

from rctvrp.algorithms.protocol import Messages

Merge = Callable[[Messages, Messages], Messages]


class Coordinator:
    """Holds the shared pool, and merges each offer into it with its method's own function."""

    def reset(self, pool: Messages) -> None:
        self.pool = pool

    def exchange(self, offers: Sequence[tuple[Merge, Messages]]) -> Messages:
        """Merge the offers in order, and give the pool."""
        for merge, offer in offers:
            self.pool = merge(self.pool, offer)
        return self.pool
