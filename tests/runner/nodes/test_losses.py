"""Workers, coordinators and nodes that come and go."""

import json
import os
import signal
from contextlib import closing

import numpy as np
import pytest

from rctvrp import InputError, Interrupted, front, read, solve, study
from tests.fronts import figures, with_depots
from tests.problems import METHODS, PAIRS, large_problem, loose_file, table


def actors(nodes, kind):
    names = sorted(name for name in nodes.ray.util.list_named_actors() if name.startswith(kind))
    return [nodes.ray.get_actor(name) for name in names]


def test_three_nodes_give_the_same_plan_as_one_even_if_actors_die(nodes):
    victims, hosts = ["coordinator", "worker"], set()

    def kill(progress):
        if not hosts:
            hosts.update(nodes.ray.get([each.node.remote() for each in actors(nodes, "worker")]))
        if victims and progress.fraction > 0.9 - 0.3 * len(victims):
            nodes.ray.kill(actors(nodes, victims.pop())[0])

    result, expected = nodes.by_iterations(progress=kill), nodes.on_one_node
    assert (len(hosts), result.restarts) == (3, 2)
    assert result.plan == expected.plan
    for worker, twin in zip(result.workers, expected.workers, strict=True):
        assert (worker.cost, worker.statistics) == (twin.cost, twin.statistics)


def test_a_worker_that_hangs_does_not_hold_up_a_timed_run(nodes, tmp_path):
    result = solve(
        read(loose_file(tmp_path)), algorithm=[PAIRS, f"{METHODS}:Hangs"], time=0.5, workers=2
    )
    assert [worker.worker for worker in result.workers] == [0]
    assert result.cost == result.workers[0].cost
    assert [incident.kind for incident in result.incidents] == ["late"]


def test_failed_runs_are_rows_and_the_rest_go_on(nodes, tmp_path):
    names = [f"{METHODS}:{name}" for name in ("Dies", "Hangs", "Raises", "Pairs")]
    config = {"instances": loose_file(tmp_path), "algorithms": names, "time": 0.3}
    state = study(config, out=tmp_path / "out", grace=0.5, min_cpu_share=0)
    runs = table(tmp_path / "out").set_index("algorithm").rename(lambda name: name[11:])
    assert (state.finished, state.failed) == (4, 3)
    assert runs.status.to_dict() == dict.fromkeys(runs.index, "failed") | {"Pairs": "feasible"}
    assert "return 1 // 0" in runs.error["Raises"]
    assert "did not answer" in runs.error["Hangs"]
    assert runs.restarts["Dies"] > 0


def test_a_silent_host_is_noticed_and_its_run_is_done_again(nodes, tmp_path, monkeypatch):
    from rctvrp.runner.distributed import hosts

    silent, answers = set(), hosts._answers
    monkeypatch.setattr(hosts, "_answers", lambda n: n["NodeID"] not in silent and answers(n))

    def watch(state):
        if state.running == 3 and not silent:
            silent.add(next(iter(nodes.cluster.worker_nodes)).node_id)

    config = {"instances": loose_file(tmp_path), "algorithms": PAIRS, "seeds": 3, "time": 5}
    state = study(config, out=tmp_path / "out", progress=watch, min_cpu_share=0)
    runs = table(tmp_path / "out")
    assert (state.failed, len(runs), runs.restarts.sum()) == (0, 3, 1)
    assert runs.incidents.str.contains("its host does not answer").sum() == 1


def test_the_last_run_of_a_study_leaves_a_host_that_is_avoided(nodes):
    from rctvrp.runner.distributed.actor_pool import ActorPool

    def take():
        while not (taken := actor_pool.take([1], 1)):
            pass
        return taken[0]

    with closing(ActorPool("test", 60, can_grow=True)) as actor_pool:
        actor_pool.avoid(first := take(), 600)
        actor_pool.give_back([first], reusable=True)
        assert take().node_id != first.node_id


@pytest.mark.parametrize("scheme", ["", "http://", "ray://"])
def test_the_dashboard_s_address_is_refused_with_a_pointer_to_submit(nodes, scheme):
    from rctvrp.runner.distributed.cluster import _refuse_unreachable

    _refuse_unreachable(nodes.address)
    with pytest.raises(InputError, match="use rctvrp submit"):
        _refuse_unreachable(scheme + nodes.dashboard.removeprefix("http://"))


def test_a_study_uses_a_node_that_joins_later(nodes, tmp_path):
    added, most = [], []

    def watch(state):
        if state.running and not added:
            added.append(nodes.add())
        most.append(state.running)
        if state.running == 4:
            os.kill(os.getpid(), signal.SIGINT)

    config = {"instances": loose_file(tmp_path), "algorithms": PAIRS, "seeds": 5, "time": 60}
    state = study(config, out=tmp_path / "out", progress=watch)
    assert max(most) == 4
    assert (state.interrupted, state.missing) == (True, 5)


@pytest.mark.parametrize("victim", ["actors", "node"])
def test_a_timed_solve_outlives(nodes, tmp_path, victim):
    """The solve is stopped as soon as the new worker has heard from the others."""
    before = []

    def is_back_and_sharing(progress):
        old = {worker.statistics["pid"] for worker in before[0].workers}
        facts = [worker.statistics for worker in progress.workers]
        return any(each["pid"] not in old and each["heard"] == 3 for each in facts)

    def kill(progress):
        if not before and len(progress.workers) == 3:
            before.append(progress)
            best = min(progress.workers, key=lambda worker: worker.cost)
            if victim == "actors":
                nodes.ray.kill(actors(nodes, "coordinator")[0])
                os.kill(best.statistics["pid"], signal.SIGKILL)
            else:
                used = nodes.ray.get([each.node.remote() for each in actors(nodes, "worker")])
                node = next(node for node in nodes.cluster.worker_nodes if node.node_id in used)
                nodes.cluster.remove_node(node, allow_graceful=False)
        elif len(before) == 1 and is_back_and_sharing(progress):
            before.append(progress)
            os.kill(os.getpid(), signal.SIGINT)

    problem, out = read(loose_file(tmp_path, stops=40)), tmp_path / "out"
    with pytest.raises(KeyboardInterrupt):
        solve(problem, algorithm=PAIRS, time=120, workers=3, progress=kill, out=out)
    [run] = table(out).itertuples()
    assert run.restarts == (2 if victim == "actors" else 1)
    for worker, earlier in zip(json.loads(run.worker_summaries), before[0].workers, strict=True):
        assert worker["cost"] <= earlier.cost


@pytest.mark.parametrize("algorithm", ["hybrid", "pmoo-ils"])
def test_a_lost_worker_takes_no_reported_plan_with_it(nodes, monkeypatch, algorithm):
    from rctvrp.runner.run_state import RunState

    before, record = [], RunState.record

    def record_and_kill(state, epoch):
        record(state, epoch)
        if not before and len(state.latest) == 2 and len(state.front) > 2:
            before.extend(state.front)
            nodes.ray.kill(actors(nodes, "coordinator")[0])
            for worker in actors(nodes, "worker"):
                nodes.ray.kill(worker)

    monkeypatch.setattr(RunState, "record", record_and_kill)
    problem = with_depots(1, 25, 3, True)
    result = front(problem, algorithm=algorithm, time=2, workers=2)
    assert result.restarts >= 2
    assert before
    for plan in before:
        assert (np.array(figures(result)) <= (plan.cost + 1e-6, plan.risk + 1e-6)).all(1).any()


def test_parts_give_the_same_plan_as_one_worker_even_if_a_worker_dies(nodes):
    problem, killed = large_problem(), []

    def kill(progress):
        if not killed and progress.fraction > 0.4:
            killed.append(nodes.ray.kill(actors(nodes, "worker")[0]))

    result = solve(problem, iterations=30_000, workers=2, progress=kill)
    assert result.restarts == 1
    assert result.plan == solve(problem, iterations=60_000, workers=1).plan
    assert [worker.iterations for worker in result.workers] == [30_000, 30_000]


def test_a_timed_run_in_parts_outlives_a_worker_and_keeps_its_plan_on_ctrl_c(nodes):
    before, config = [], {"hybrid": {"part_hot": 0.1}}

    def kill(progress):
        if progress.cost and not before:
            before.append(progress.cost)
            nodes.ray.kill(actors(nodes, "worker")[0])
        elif len(before) == 1 and progress.cost < before[0]:
            before.append(progress.cost)
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        solve(large_problem(), time=120, workers=2, progress=kill, config=config)
    assert caught.value.result.cost <= before[1] * (1 + 1e-12)
    assert caught.value.result.restarts == 1
