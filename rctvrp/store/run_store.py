"""A study's runs in a folder, each under its key. Several studies may write to it at once."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from rctvrp.store import tables
from rctvrp.store.folder import Folder


class RunStore:
    def __init__(self, folder: Folder, keys: Collection[str]) -> None:
        self.folder = folder
        present = [key for key in tables.stems(folder, "runs") if key in keys]
        rows = tables.read_table(folder, "runs", present, ["error", "cost"]).to_pylist()
        self.stored = set(present)
        self.failed = {key for key, row in zip(present, rows, strict=True) if row["error"]}
        pairs = zip(present, rows, strict=True)
        self.costs = {key: row["cost"] for key, row in pairs if not row["error"]}
        # By key, the ids of earlier attempts. Those that failed or were killed left files behind.
        self.leftovers: dict[str, set[str]] = defaultdict(set)
        for run_id in tables.stems(folder, "visits"):
            self.leftovers[run_id.partition("-")[0]].add(run_id)

    def done(self, retry_failed: bool) -> set[str]:
        """Give the keys of the runs that need not be done again."""
        return self.stored - self.failed if retry_failed else self.stored

    def put(self, key: str, run_id: str, files: tables.Files) -> None:
        """Store a run. If another study has finished the same run first, that one stays."""
        with self.folder.explaining("write results"):
            try:
                tables.write_run(self.folder, run_id, files, key, replace=self._has_failed(key))
            except FileExistsError:
                winner = tables.read_table(self.folder, "runs", [key], ["run_id"])["run_id"]
                if winner.to_pylist() != [run_id]:
                    tables.delete_details(self.folder, run_id)
                return
        for leftover in self.leftovers.pop(key, set()) - {run_id}:
            tables.delete_details(self.folder, leftover)

    def copy(self, source: Folder, keys: Sequence[str]) -> None:
        """Take those of another folder's runs that are missing here, or have failed here."""
        done = self.done(retry_failed=True)
        keys = [key for key in keys if key not in done]
        run_ids = tables.read_table(source, "runs", keys, ["run_id"])["run_id"].to_pylist()
        for key, run_id in zip(keys, run_ids, strict=True):
            names = {table: tables.file_name(table, run_id, key) for table in tables.OF_A_RUN}
            wanted = (t for t in names if t not in tables.OPTIONAL or source.holds(names[t]))
            self.put(key, run_id, {table: source.read(names[table]) for table in wanted})

    def has_gained(self, key: str) -> bool:
        """Say whether another study has stored this run since this store was opened."""
        with self.folder.explaining("read results"):
            return self.folder.holds(tables.file_name("runs", key)) and not self._has_failed(key)

    def _has_failed(self, key: str) -> bool:
        """Say whether the stored run is still a failure, as another study may have retried it."""
        if key not in self.failed:
            return False
        return tables.read_table(self.folder, "runs", [key], ["error"])["error"].null_count == 0
