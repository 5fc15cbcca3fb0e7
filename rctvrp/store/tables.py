"""The tables as files: each is a folder, with a Parquet file for each run."""

from collections.abc import Iterable

import pyarrow as pa
import pyarrow.parquet as pq

from rctvrp.model.errors import InputError
from rctvrp.store.folder import Folder
from rctvrp.store.rows import Row, Rows
from rctvrp.store.schemas import FORMAT_VERSION, SCHEMAS

Files = dict[str, bytes]  # the Parquet files of one run, by table

SUFFIX = ".parquet"
DETAILS = ("visits", "trace", "front")
OPTIONAL = ("front",)  # a run that has no rows for it has no file
OF_A_RUN = ("runs", *DETAILS)
OF_A_STUDY = ("references", "planned", "paper")


def as_parquet(table: str, rows: Iterable[Row]) -> bytes:
    versioned = [row | {"format_version": FORMAT_VERSION} for row in rows]
    pq.write_table(pa.Table.from_pylist(versioned, SCHEMAS[table]), sink := pa.BufferOutputStream())
    return sink.getvalue().to_pybytes()


def encode(run_id: str, rows: Rows, key: str | None = None) -> Files:
    """Turn a run's rows into the content of its Parquet files."""
    names = {"run_id": run_id, "key": key}
    return {
        table: as_parquet(table, (row | names for row in rows.get(table, [])))
        for table in OF_A_RUN
        if rows.get(table) or table not in OPTIONAL
    }


def file_name(table: str, run_id: str, key: str | None = None) -> str:
    """Give the name of a run's file in a table.

    In `runs` a study's run is named by its key, so of two attempts only one can be there.
    """
    return f"{table}/{key if key and table == 'runs' else run_id}{SUFFIX}"


def write_run(
    folder: Folder, run_id: str, files: Files, key: str | None = None, replace: bool = False
) -> None:
    """Write a run's files. That of `runs` comes last, so a run that is listed there is whole."""
    for table in filter(files.__contains__, DETAILS):
        folder.write(file_name(table, run_id), files[table])
    folder.write(file_name("runs", run_id, key), files["runs"], replace=replace)


def delete_details(folder: Folder, run_id: str) -> None:
    """Delete a run's files from every table but `runs`."""
    for table in reversed(DETAILS):
        folder.delete(file_name(table, run_id))


def stems(folder: Folder, table: str) -> list[str]:
    """List a table's Parquet files, without their suffix."""
    with folder.explaining("read results"):
        names = folder.names(table)
    return [name.removesuffix(SUFFIX) for name in names if name.endswith(SUFFIX) and name[0] != "."]


def read_table(
    folder: Folder, table: str, files: Iterable[str], columns: Iterable[str] | None = None
) -> pa.Table:
    """Read the files with these stems. A column that an older release did not write is null."""
    from pyarrow import dataset

    paths = [folder.path(file_name(table, stem)) for stem in files]
    wanted = None if columns is None else [*columns, "format_version"]
    with folder.explaining("read results"):
        source = dataset.dataset(paths, SCHEMAS[table], "parquet", folder.system)
        content = source.to_table(columns=wanted).combine_chunks()
    versions = content["format_version"].unique().to_pylist()
    if None in versions:
        raise InputError(f"{folder}: {table} holds a Parquet file that rctvrp did not write")
    if max(versions, default=0) > FORMAT_VERSION:
        raise InputError(f"{folder}: format_version {max(versions)} needs a newer rctvrp")
    return content
