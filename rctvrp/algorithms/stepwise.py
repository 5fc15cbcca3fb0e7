"""A method written as a generator, so that it reads like pseudocode and can still be paused."""

import copy
from collections.abc import Iterator
from typing import Any, ClassVar

from rctvrp.algorithms.protocol import Budget, Search


class Stepwise(Search):
    budget: Budget
    steps: Iterator[None] | None = None  # the iteration under way
    caches: ClassVar[tuple[str, ...]] = ()  # cached properties, which a snapshot leaves out

    def iterate(self) -> Iterator[None]:
        """Do one iteration, and `yield` wherever the worker should check the clock."""
        raise NotImplementedError

    def advance(self, budget: Budget) -> int:
        self.budget, self.steps = budget, self.steps or self.iterate()
        if next(self.steps, "ended") is None:
            return 0
        self.steps = None
        return 1

    def snapshot(self) -> Any:
        """Leave out the generator, so a restored search begins the interrupted iteration again."""
        paused = copy.copy(self)
        paused.steps = None
        for name in self.caches:
            vars(paused).pop(name, None)
        return Search.snapshot(paused)
