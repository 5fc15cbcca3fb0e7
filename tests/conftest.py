import os
from pathlib import Path

import pytest
from hypothesis import settings

from rctvrp.runner.distributed import cluster

# A kernel that reads or writes outside an array then raises an error. The half of the tests that
# starts Ray turns this off, and so runs the kernels as users do.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")

settings.register_profile("quick", deadline=None, derandomize=True, database=None, max_examples=60)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def public_data():
    """The folder of public benchmark files, which are not part of this project."""
    folder = Path(os.environ.get("RCTVRP_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("set RCTVRP_DATA to the folder of public benchmark files")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _own_ray_settings(tmp_path_factory):
    """Tests neither join the developer's cluster nor touch their token."""
    token = tmp_path_factory.mktemp("ray") / "token"
    token.write_text("0123456789abcdef" * 4)
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("RAY_ADDRESS", raising=False)
        patch.setenv("RAY_AUTH_TOKEN_PATH", str(token))
        yield


@pytest.fixture
def local_ray():
    """One quiet Ray for all tests: the first starts it, and it ends with this process."""
    cluster.connect(None)
    import ray

    return ray


@pytest.fixture
def write(tmp_path):
    def write(content, name="file.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
