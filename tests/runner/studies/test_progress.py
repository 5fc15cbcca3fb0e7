from rctvrp.runner.studies import progress
from rctvrp.runner.studies.definition import define
from rctvrp.runner.studies.runs import list_runs
from tests.problems import loose_file


def test_the_time_left_follows_the_limits_and_then_the_pace(tmp_path, monkeypatch):
    runs = list_runs(define({"instances": loose_file(tmp_path), "seeds": 10, "time": 8}))
    clock = [100.0]
    monkeypatch.setattr(progress, "perf_counter", lambda: clock[0])
    count = progress.ProgressCounter("study", None, runs, 0, 0)
    count.start(runs[0])
    count.start(runs[1])
    clock[0] += 2
    assert count.progress().seconds_left == 38
    count.finish(runs[0], failed=False)  # in a quarter of its limit
    count.start(runs[2])
    assert count.progress().seconds_left == (9 * 2 - 2) / 2
