from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from pyarrow import fs

from rctvrp import InputError
from rctvrp.store import tables
from rctvrp.store.folder import Folder
from rctvrp.store.run_store import RunStore


@pytest.fixture(params=["local", "remote"])
def folder(request, tmp_path):
    folder = Folder(tmp_path)
    if request.param == "remote":
        folder.system = fs.SubTreeFileSystem(str(tmp_path), folder.system)
        folder.root, folder.is_local = "bucket", False
    return folder


def put(store, run_id, **row):
    store.put("key", run_id, tables.encode(run_id, {"runs": [row], "trace": [{"cost": 1}]}, "key"))


def run_ids(folder, table):
    return tables.read_table(folder, table, tables.stems(folder, table))["run_id"].to_pylist()


def test_of_two_writers_the_first_stays(folder):
    first, second = RunStore(folder, {"key"}), RunStore(folder, {"key"})
    put(first, "key-a")
    assert second.has_gained("key")
    put(second, "key-b")
    put(second, "key-a")
    assert run_ids(folder, "runs") == run_ids(folder, "trace") == ["key-a"]


def test_a_new_attempt_clears_away_a_broken_one_and_a_failed_one(folder):
    put(RunStore(folder, {"key"}), "key-a")
    folder.delete("runs/key.parquet")
    put(RunStore(folder, {"key"}), "key-b", error="no")
    late = RunStore(folder, {"key"})
    put(RunStore(folder, {"key"}), "key-c")
    put(late, "key-d", error="again")
    assert run_ids(folder, "runs") == run_ids(folder, "trace") == ["key-c"]


def test_a_damaged_or_newer_file_is_named(folder, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(tables, "FORMAT_VERSION", 2)
        put(RunStore(folder, {"key"}), "key-a")
    with pytest.raises(InputError, match="format_version 2 needs a newer rctvrp"):
        RunStore(folder, {"key"})
    folder.write("runs/key.parquet", b"rubbish")
    with pytest.raises(InputError, match=r"cannot read results there.*key\.parquet"):
        RunStore(folder, {"key"})


def test_an_address_keeps_its_options_at_the_end():
    assert Folder("file:///x/?use_mmap").inner("report") == "file:///x/report?use_mmap"


def test_an_address_is_shown_without_its_password():
    with pytest.raises(InputError, match=r"^odd://\*\*\*@host/x: cannot open") as caught:
        Folder("odd://me:secret@host/x")
    assert "secret" not in str(caught.value)


def test_an_object_store_is_asked_for_no_folder_and_no_renaming():
    folder, objects = Folder("results"), {}

    @contextmanager
    def open_output_stream(path, compression):
        yield SimpleNamespace(write=lambda content: objects.update({path: content}))

    folder.is_local, folder.root = False, "bucket/prefix"
    folder.system = SimpleNamespace(type_name="s3", open_output_stream=open_output_stream)
    folder.write("runs/a.parquet", b"1")
    assert objects == {"bucket/prefix/runs/a.parquet": b"1"}
