"""Which of a cluster's nodes still answer. Import this only after `cluster.connect`.

Ray takes about a minute to give up a host that has lost its power or its link, which is longer than
most runs.
"""

import logging
import random
import socket
import threading
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import ray
from ray.exceptions import RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

CONNECT_SECONDS, PAUSE_SECONDS = 2.0, 1.0  # so a silent host is noticed within 6 s
MAX_PROBES = 256  # at once
MAX_NODES_TRIED = 4

Node = dict[str, Any]  # as `ray.nodes` describes it

log = logging.getLogger("rctvrp")


class HostWatch:
    """Connects to each other node every second. One that fails twice in a row is silent."""

    def __init__(self) -> None:
        self.own = ray.get_runtime_context().get_node_id()
        self.silent: dict[str, Node] = {}  # by id. Ray still counts these as alive
        self.closed = threading.Event()
        self.thread = threading.Thread(target=self._watch, name="rctvrp-hosts", daemon=True)
        self.thread.start()

    def _watch(self) -> None:
        failed: dict[str, Node] = {}
        with ThreadPoolExecutor(MAX_PROBES, "rctvrp-probe") as threads:
            while not self.closed.wait(PAUSE_SECONDS):
                try:
                    nodes = [n for n in ray.nodes() if n["Alive"] and n["NodeID"] != self.own]
                except RayError:  # the head is slow to answer
                    continue
                answers = zip(nodes, threads.map(_answers, nodes), strict=True)
                before, failed = failed, {n["NodeID"]: n for n, answer in answers if not answer}
                silent = {key: node for key, node in failed.items() if key in before}
                for key in silent.keys() - self.silent.keys():
                    name = silent[key]["NodeManagerHostname"]
                    log.warning(
                        "The host %s does not answer, so the work goes on without it.", name
                    )
                self.silent = silent

    def cpus(self, without: Collection[str | None] = ()) -> int:
        """Give the number of CPUs on the nodes that answer, other than those with these ids."""
        nodes = (n for n in self._answering() if n["NodeID"] not in without)
        return int(sum(node["Resources"].get("CPU", 0) for node in nodes))

    def _answering(self) -> list[Node]:
        return [node for node in ray.nodes() if node["Alive"] and node["NodeID"] not in self.silent]

    def near(self, wanted: str | None) -> NodeAffinitySchedulingStrategy | str:
        """Give a strategy that puts an actor on the wanted node, or if need be on another."""
        alive = self._answering()
        random.shuffle(alive)
        alive.sort(key=lambda node: (node["NodeID"] != wanted, "CPU" not in node["Resources"]))
        for node in filter(_answers, alive[:MAX_NODES_TRIED]):
            # Ray ignores a soft affinity for an actor that asks for nothing.
            return NodeAffinitySchedulingStrategy(node["NodeID"], soft=False)
        return "DEFAULT"

    def close(self) -> None:
        self.closed.set()
        self.thread.join()


def host_name(node_id: str | None) -> str | None:
    return next((n["NodeManagerHostname"] for n in ray.nodes() if n["NodeID"] == node_id), None)


def _answers(node: Node) -> bool:
    address = node["NodeManagerAddress"], node["NodeManagerPort"]
    try:
        socket.create_connection(address, CONNECT_SECONDS).close()
    except OSError:
        return False
    return True
