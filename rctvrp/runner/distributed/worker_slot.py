"""The driver's record of one worker, with what it takes to carry on when its actor is lost."""

from dataclasses import dataclass, field, replace

from rctvrp.algorithms.protocol import Report
from rctvrp.runner.distributed.actor_pool import PooledActor
from rctvrp.runner.worker import EpochRequest, EpochResult, WorkerSpec


@dataclass(eq=False)
class WorkerSlot:
    spec: WorkerSpec
    pooled: PooledActor
    epochs: int = 0
    restarts: int = 0
    last: EpochResult | None = None
    checkpoint: bytes | None = None
    requests: list[EpochRequest] = field(default_factory=list)  # since the checkpoint

    def task_name(self, instance: str) -> str:
        """Give the name of the worker's task. It is the one label that the dashboard shows live."""
        spec, cost = self.spec, self.last and self.last.summary.cost
        best = "none" if cost is None else format(cost, ".8g")
        worker = f"{spec.method.name} worker={spec.index} epoch={self.epochs}"
        return f"{instance} seed={spec.seed} best={best} {worker}"

    def note_request(self, request: EpochRequest) -> None:
        """Keep what a successor needs: a timed run's last request, or else one for each barrier."""
        self.epochs += 1
        if self.spec.seconds is not None:
            self.requests = [request]
        elif not self.requests or self.requests[-1].until_iterations != request.until_iterations:
            self.requests.append(request)

    def note_epoch(self, epoch: EpochResult) -> None:
        self.last = epoch
        if epoch.checkpoint:
            self.checkpoint, self.requests = epoch.checkpoint, []

    def handover(self) -> tuple[bytes | None, EpochResult | None, list[EpochRequest]]:
        """Give the arguments for a successor's `take_over`.

        An iteration-limited run repeats the lost work. A timed run cannot, so the successor
        receives the best plans that were reported.
        """
        if self.spec.seconds is None:
            return self.checkpoint, self.last, self.requests
        report = self.last.report if self.last else Report()
        inbox: dict[str, object] = {"elites": (report.best,)} if report.best else {}
        inbox |= {"front": report.front} if report.front else {}
        request = replace(self.requests[-1], until_iterations=0, inbox=inbox)
        return self.checkpoint, self.last, [request]
