import pytest

from rctvrp.algorithms import hybrid, proving


@pytest.fixture(scope="module")
def search_alone():
    """`hybrid` solves tiny problems exactly, which would hide the faults of its search."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hybrid, "is_tiny", lambda *_: False)
        yield


@pytest.fixture(scope="module")
def proof_alone():
    """The exact methods start from a good plan, which would hide a proof that misses one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proving.Proving, "start", lambda _: iter(()))
        yield
