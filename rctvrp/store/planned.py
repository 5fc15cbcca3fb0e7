"""The table `planned`: all the runs of each study, by which a report knows the missing ones."""

from collections.abc import Iterable

from rctvrp.store import tables
from rctvrp.store.folder import Folder
from rctvrp.store.rows import Row


def write_planned(folder: Folder, stem: str, rows: Iterable[Row]) -> None:
    with folder.explaining("write results"):
        folder.write(tables.file_name("planned", stem), tables.as_parquet("planned", rows))


def read_planned(folders: Iterable[Folder]) -> list[Row]:
    """Give each run that any of these folders' studies has planned, once."""
    found = (tables.read_table(each, "planned", tables.stems(each, "planned")) for each in folders)
    return list({row["key"]: row for table in found for row in table.to_pylist()}.values())
