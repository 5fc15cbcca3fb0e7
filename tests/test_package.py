import subprocess
import sys


def test_importing_loads_no_heavy_library():
    script = "import sys, rctvrp.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"ray", "matplotlib", "numba", "pyarrow"} & set(loaded)
