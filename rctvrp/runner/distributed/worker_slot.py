"""A worker's place in a team, and what it takes to carry on when its actor is lost."""

from dataclasses import dataclass, field, replace

from rctvrp.algorithms.protocol import Report
from rctvrp.runner.distributed.actor_pool import Hand
from rctvrp.runner.worker import Epoch, Order, Role


@dataclass(eq=False)
class Post:
    role: Role
    hand: Hand
    epochs: int = 0
    restarts: int = 0
    last: Epoch | None = None
    checkpoint: bytes | None = None
    orders: list[Order] = field(default_factory=list)  # since the checkpoint

    def task_name(self, instance: str) -> str:
        """A task's name is the one label that the dashboard shows live."""
        role, cost = self.role, self.last and self.last.summary.cost
        best = "none" if cost is None else format(cost, ".8g")
        return (
            f"{instance} seed={role.seed} best={best}"
            f" {role.method.name} worker={role.index} epoch={self.epochs}"
        )

    def note_order(self, order: Order) -> None:
        self.epochs += 1
        if self.role.seconds is not None:
            self.orders = [order]
        elif not self.orders or self.orders[-1].until_iterations != order.until_iterations:
            self.orders.append(order)

    def note_epoch(self, epoch: Epoch) -> None:
        self.last = epoch
        if epoch.checkpoint:
            self.checkpoint, self.orders = epoch.checkpoint, []

    def handover(self) -> tuple[bytes | None, Epoch | None, list[Order]]:
        """A counted run repeats the lost work. A timed one cannot, and takes its best plans."""
        if self.role.seconds is None:
            return self.checkpoint, self.last, self.orders
        report = self.last.report if self.last else Report()
        inbox: dict[str, object] = {"elites": (report.best,)} if report.best else {}
        inbox |= {"front": report.front} if report.front else {}
        return (
            self.checkpoint,
            self.last,
            [replace(self.orders[-1], until_iterations=0, inbox=inbox)],
        )
