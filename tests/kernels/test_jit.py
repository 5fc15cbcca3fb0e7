import os
import shutil
import subprocess
import sys
from pathlib import Path

import rctvrp

CALLER = """
from rctvrp.kernels.callee import value
from rctvrp.kernels.jit import kernel
@kernel
def call():
    return value()
"""
CALLEE = "from rctvrp.kernels.jit import inline\n@inline\ndef value():\n    return {}\n"
SCRIPT = """
from rctvrp.kernels.caller import call
from rctvrp.kernels.jit import compiling
with compiling(lambda: print("compiling")):
    print(call())
"""


def test_the_cache_is_used_until_a_callee_in_another_file_changes(tmp_path):
    kernels = shutil.copytree(Path(rctvrp.__file__).parent, tmp_path / "rctvrp") / "kernels"
    (kernels / "caller.py").write_text(CALLER)

    def run(value):
        (kernels / "callee.py").write_text(CALLEE.format(value))
        environment = os.environ | {"RCTVRP_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [run(1), run(1), run(2)] == [["compiling", "1"], ["1"], ["compiling", "2"]]
