"""A group of one worker in this process, without Ray."""

import math

from rctvrp.algorithms.protocol import Messages
from rctvrp.model.problem import Problem
from rctvrp.model.result import Incident
from rctvrp.runner.worker import EpochRequest, EpochResult, Worker, WorkerSpec


class InProcessGroup:
    """A `WorkerGroup` whose worker does its epoch only when the result is collected."""

    sharing = False
    grace = math.inf  # its worker cannot be left behind

    def __init__(self, spec: WorkerSpec, problem: Problem, min_cpu_share: float) -> None:
        self.worker, self.min_cpu_share = Worker(), min_cpu_share
        self.incidents: list[Incident] = []
        self.request: EpochRequest | None = None
        self.compile_seconds = self.worker.assign(spec, problem)

    def epoch_seconds(self, run_seconds: float) -> float:
        return 0.25

    def send(self, worker: int, request: EpochRequest) -> None:
        self.request = request

    def collect(self, timeout: float) -> list[EpochResult]:
        request, self.request = self.request, None
        return [self.worker.epoch(request)] if request else []

    def busy(self) -> list[int]:
        return [0] if self.request else []

    def name(self, worker: int) -> str:
        return f"Worker {worker} ({self.worker.spec.method.name})"

    def exchange(self, epochs: list[EpochResult], wait: bool) -> dict[int, Messages]:
        return {}

    def close(self) -> None:
        self.worker.close()
