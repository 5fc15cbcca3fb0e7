import json
from datetime import UTC, datetime
from itertools import count

import pytest

from rctvrp.store import tables
from rctvrp.store.folder import Folder
from rctvrp.store.references import write_references

NUMBERS = count()


@pytest.fixture
def add(tmp_path):
    """Store a made-up run. Its `trace` has pairs of seconds and cost."""

    def add(instance, algorithm, cost, seed=1, settings=None, time=10, best_known=100, **columns):
        config = {"algorithm": [algorithm], "time": time, algorithm: settings or {}}
        row = {
            **{"instance": instance, "instance_hash": instance, "instance_set": "V"},
            **{"algorithm": algorithm, "seed": seed, "settings": json.dumps(config)},
            **{"status": "feasible" if cost else "not-found", "cost": cost, "time_limit": time},
            **{"seconds": 10.0, "started": datetime.now(UTC)},
        }
        steps = columns.pop("trace", [(1.0, cost + 10), (4.0, cost)] if cost else [])
        trace = [{"seconds": seconds, "cost": reached} for seconds, reached in steps]
        run_id = str(next(NUMBERS))
        files = tables.encode(run_id, {"runs": [row | columns], "trace": trace})
        tables.write_run(Folder(tmp_path), run_id, files)
        if best_known:
            known = {"instance_hash": instance, "best_known": best_known, "tolerance": 0.05}
            write_references(Folder(tmp_path), run_id, [known])

    return add
