"""A team of one worker in this process, without Ray."""

from rctvrp.algorithms.protocol import Messages
from rctvrp.model.problem import Problem
from rctvrp.model.result import Incident
from rctvrp.runner.worker import Epoch, Order, Role, Worker


class Solo:
    sharing = False

    def __init__(self, role: Role, problem: Problem) -> None:
        self.worker = Worker()
        self.incidents: list[Incident] = []
        self.order: Order | None = None
        self.compile_seconds = self.worker.assign(role, problem)

    def epoch_seconds(self, run_seconds: float) -> float:
        return 0.25

    def send(self, worker: int, order: Order) -> None:
        self.order = order

    def collect(self, timeout: float) -> list[Epoch]:
        order, self.order = self.order, None
        return [self.worker.epoch(order)] if order else []

    def busy(self) -> list[int]:
        return [0] if self.order else []

    def exchange(self, epochs: list[Epoch], wait: bool) -> dict[int, Messages]:
        return {}

    def close(self) -> None:
        self.worker.close()
