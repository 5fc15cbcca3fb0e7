"""The tables with a file for each study, which every run of the study's command writes anew."""

from collections.abc import Iterable

from rctvrp.store import tables
from rctvrp.store.folder import Folder
from rctvrp.store.rows import Row


def write_of_study(folder: Folder, table: str, stem: str, rows: Iterable[Row]) -> None:
    with folder.explaining("write results"):
        folder.write(tables.file_name(table, stem), tables.as_parquet(table, rows))


def read_of_studies(folders: Iterable[Folder], table: str) -> list[Row]:
    """Give the rows of all the studies in these folders. Those that two folders share come once."""
    found = (tables.read_table(each, table, tables.stems(each, table)) for each in folders)
    return list({str(row): row for part in found for row in part.to_pylist()}.values())
