"""On which node an actor without a CPU goes. Import this only after `cluster.connect`."""

import random
import socket
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

KNOCK_SECONDS = 1.0
MAX_KNOCKS = 4


def near(wanted: str | None) -> NodeAffinitySchedulingStrategy | str:
    """That node if it answers, or else another. Ray counts a node as alive for 15 s too long."""
    alive = [node for node in ray.nodes() if node["Alive"]]
    random.shuffle(alive)
    alive.sort(key=lambda node: (node["NodeID"] != wanted, "CPU" not in node["Resources"]))
    for node in filter(_answers, alive[:MAX_KNOCKS]):
        # Ray ignores a soft affinity for an actor that asks for nothing.
        return NodeAffinitySchedulingStrategy(node["NodeID"], soft=False)
    return "DEFAULT"


def _answers(node: dict[str, Any]) -> bool:
    address = node["NodeManagerAddress"], node["NodeManagerPort"]
    try:
        socket.create_connection(address, KNOCK_SECONDS).close()
    except OSError:
        return False
    return True
