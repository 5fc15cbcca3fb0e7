import subprocess
import sys

import pytest

import rctvrp


@pytest.mark.parametrize(
    ("module", "heavy"),
    [("cli", {"numpy", "pydantic"}), ("cli.solve", {"ray", "matplotlib", "numba", "pyarrow"})],
)
def test_importing_loads_no_heavy_library(module, heavy):
    script = f"import sys, rctvrp.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not heavy & set(loaded)


def test_every_public_name_is_there():
    assert [
        getattr(rctvrp, name).__name__.removeprefix("rctvrp.") for name in rctvrp.__all__
    ] == rctvrp.__all__
