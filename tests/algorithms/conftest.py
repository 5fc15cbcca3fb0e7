import pytest

from rctvrp.algorithms import registry
from rctvrp.algorithms.exact import base
from rctvrp.algorithms.hybrid import front, search


@pytest.fixture(scope="module")
def search_alone():
    """`hybrid` solves tiny problems exactly, which would hide the faults of its search."""
    with pytest.MonkeyPatch.context() as patch:
        for module in (search, front):
            patch.setattr(module, "is_tiny", lambda *_: False)
        yield


@pytest.fixture(scope="module")
def proof_alone():
    """The exact methods start from a good plan, which would hide a proof that misses one.

    And `exact` keeps to its enumeration, so that it is independent of `bcp`.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(base.ExactMethod, "start", lambda _: iter(()))
        patch.setattr(registry, "WHERE_ABLE", {})
        yield
