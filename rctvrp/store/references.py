"""The table `references`: each study's best-known costs, as its config gave them last."""

from collections.abc import Iterable
from datetime import UTC, datetime

from rctvrp.store.folder import Folder
from rctvrp.store.rows import Row
from rctvrp.store.study_tables import read_of_studies, write_of_study


def write_references(folder: Folder, stem: str, rows: Iterable[Row]) -> None:
    now = {"written": datetime.now(UTC)}
    write_of_study(folder, "references", stem, (row | now for row in rows))


def read_references(folders: Iterable[Folder]) -> dict[str, Row]:
    """Give the best-known costs by instance hash. Where studies disagree, the latest counts."""
    rows = read_of_studies(folders, "references")
    return {row["instance_hash"]: row for row in sorted(rows, key=lambda row: row["written"])}
