"""A real Ray of three nodes on loopback, each with one CPU."""

import sys
from types import SimpleNamespace

import pytest

from rctvrp import solve
from rctvrp.runner.distributed.cluster import QUIET, environment, quiet_environment
from tests.problems import random_problem

PROBLEM = random_problem(3, 100)
SHORT_CYCLES = {"hybrid": {"founder_sweeps": 10, "child_sweeps": 5}}


def by_iterations(**options):
    return solve(PROBLEM, iterations=20_000, workers=3, config=SHORT_CYCLES, **options)


@pytest.fixture(scope="package")
def nodes():
    if "ray" in sys.modules:
        sys.modules["ray"].shutdown()
    with environment(QUIET | {"RAY_AUTH_MODE": "token"}):
        with quiet_environment():
            import ray
            from ray.cluster_utils import Cluster

            cluster = Cluster(True, head_node_args={"num_cpus": 1, "dashboard_port": 0})
            context = ray.init(cluster.address, log_to_driver=False)

        def add():
            with quiet_environment():
                return cluster.add_node(num_cpus=1, object_store_memory=10**8)

        try:
            on_one_node = by_iterations()
            add(), add()
            yield SimpleNamespace(
                ray=ray,
                cluster=cluster,
                add=add,
                by_iterations=by_iterations,
                on_one_node=on_one_node,
                address=cluster.address,
                dashboard=f"http://{context.dashboard_url}",
            )
        finally:
            ray.shutdown()
            cluster.shutdown()
