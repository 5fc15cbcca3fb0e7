"""Too little memory is bad input: the answer says how much the problem needs."""

from collections.abc import Iterator
from contextlib import contextmanager

from rctvrp.model.errors import InputError

BYTES_A_CELL = 8
OVERHEAD = 500e6  # bytes, for Python, its libraries and the compiled search


@contextmanager
def needing_memory(name: object, places: int, matrices: int = 1) -> Iterator[None]:
    """Turn a `MemoryError` within into an `InputError` that gives the size needed."""
    try:
        yield
    except MemoryError:
        needed = BYTES_A_CELL * matrices * places**2 + OVERHEAD
        cause = f"{places:,} places need about {needed / 1e9:.1f} GB in each process"
        raise InputError(f"{name}: there is too little memory: {cause}") from None
