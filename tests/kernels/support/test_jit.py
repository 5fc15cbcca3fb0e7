import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

import rctvrp

CALLER = """
from rctvrp.kernels.inner.callee import value
from rctvrp.kernels.support.jit import kernel
from rctvrp.model.figures import BASE
@kernel
def call():
    return BASE + value()
"""
CALLEE = "from rctvrp.kernels.support.jit import inline\n@inline\ndef value():\n    return {}\n"
SCRIPT = """
from rctvrp.kernels.caller import call
from rctvrp.kernels.support.jit import compiling
with compiling(print, "compiling"):
    print(call())
"""


@pytest.fixture
def run(tmp_path):
    """Call a kernel in a new process, and give what it prints."""
    package = shutil.copytree(Path(rctvrp.__file__).parent, tmp_path / "rctvrp")
    (package / "kernels/caller.py").write_text(CALLER)
    (package / "kernels/inner").mkdir()

    def run(value=1, base=0):
        (package / "kernels/inner/callee.py").write_text(CALLEE.format(value))
        (package / "model/figures.py").write_text(f"BASE = {base}")
        environment = os.environ | {"RCTVRP_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, timeout=120).split()

    assert run() == [b"compiling", b"1"]
    return run


def test_the_cache_is_used_until_a_callee_or_a_constant_changes(run):
    assert [run(), run(2), run(2, 5)] == [[b"1"], [b"compiling", b"2"], [b"compiling", b"7"]]


def test_a_damaged_cache_is_compiled_again_and_a_warm_one_needs_no_lock(run, tmp_path):
    for file in (tmp_path / "cache").rglob("*.nb[ic]"):
        file.write_bytes(file.read_bytes()[:50])
    assert run() == [b"compiling", b"1"]
    with FileLock(file.with_name("lock")):
        assert run() == [b"1"]
