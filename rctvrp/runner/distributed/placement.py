"""The choice of a node for an actor without a CPU. Import this only after `cluster.connect`."""

import random
import socket
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

CONNECT_SECONDS = 1.0
MAX_NODES_TRIED = 4


def near(wanted: str | None) -> NodeAffinitySchedulingStrategy | str:
    """Give a strategy that puts an actor on the wanted node if it answers, or else on another.

    Ray's own list is not enough, as it counts a dead node as alive for 15 s.
    """
    alive = [node for node in ray.nodes() if node["Alive"]]
    random.shuffle(alive)
    alive.sort(key=lambda node: (node["NodeID"] != wanted, "CPU" not in node["Resources"]))
    for node in filter(_answers, alive[:MAX_NODES_TRIED]):
        # Ray ignores a soft affinity for an actor that asks for nothing.
        return NodeAffinitySchedulingStrategy(node["NodeID"], soft=False)
    return "DEFAULT"


def _answers(node: dict[str, Any]) -> bool:
    address = node["NodeManagerAddress"], node["NodeManagerPort"]
    try:
        socket.create_connection(address, CONNECT_SECONDS).close()
    except OSError:
        return False
    return True
