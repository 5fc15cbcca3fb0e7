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


def test_blas_is_imported_only_for_a_users_kernel_that_needs_it():
    script = (
        "import sys, numba, numpy as np, rctvrp.kernels.support.jit\n"
        "print(numba.njit(lambda: 1)(), 'scipy.linalg' in sys.modules)\n"
        "print(numba.njit(lambda row: np.dot(row, row))(np.arange(4.0)))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["1", "False", "14.0"]


def test_every_public_name_is_there():
    assert [
        getattr(rctvrp, name).__name__.removeprefix("rctvrp.") for name in rctvrp.__all__
    ] == rctvrp.__all__
