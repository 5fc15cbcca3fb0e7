"""The table `references`: each study's best-known costs, as its config gave them last."""

from collections.abc import Iterable
from datetime import UTC, datetime

from rctvrp.store import tables
from rctvrp.store.folder import Folder
from rctvrp.store.rows import Row


def write_references(folder: Folder, stem: str, rows: Iterable[Row]) -> None:
    now = {"written": datetime.now(UTC)}
    content = tables.as_parquet("references", [row | now for row in rows])
    with folder.explaining("write results"):
        folder.write(tables.file_name("references", stem), content)


def read_references(folders: Iterable[Folder]) -> dict[str, Row]:
    """Give the best-known costs by instance hash. Where studies disagree, the latest counts."""
    rows: list[Row] = []
    for folder in folders:
        files = tables.stems(folder, "references")
        rows += tables.read_table(folder, "references", files).to_pylist()
    return {row["instance_hash"]: row for row in sorted(rows, key=lambda row: row["written"])}
