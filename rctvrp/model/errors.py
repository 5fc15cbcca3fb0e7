"""The package's errors and warnings, and helpers that put their messages into shape.

Secrets in addresses are masked. A problem that does not fit into memory counts as bad input.
"""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

MAX_FAULTS = 200  # the most that one error lists
BYTES_PER_CELL = 8  # of a matrix
BYTES_PER_LOCATION = 5000  # for its row of a sheet, its figures and its place in some plans
OVERHEAD = 500e6  # bytes, for Python, its libraries and the compiled search

OUT_OF_MEMORY = re.compile(r"MemoryError\b|failed to map segment|Cannot allocate memory")

# A password may hold any character, so it ends at the address's last @.
PASSWORD = re.compile(r"(?<=://)[^\s:/@]*:\S*@")
SECRET_PARAMETER = re.compile(
    r"(?<=[?&])([\w-]{0,40}(?:sig|token|key|secret|password|credential)[\w-]{0,40}=)[^\s&'\"]*[^\s&'\":,]",
    re.IGNORECASE,
)


class InputError(ValueError):
    """Bad input. The message says where and what is wrong, with a line for each fault."""

    def __init__(self, message: str = "", faults: Sequence[str] = ()) -> None:
        more = [f"… and {len(faults) - MAX_FAULTS:,} more"] if len(faults) > MAX_FAULTS else []
        self.lines = tuple(map(without_secrets, (message, *faults[:MAX_FAULTS], *more)))
        super().__init__("\n".join(self.lines))


class SearchError(RuntimeError):
    """A method raised an error or gave a wrong plan, and the run has no other plan."""


class Notice(UserWarning):
    """Something that the user should know, such as a part of the input that was ignored."""


def notify(message: str) -> None:
    """Issue a warning of the category `Notice`."""
    warnings.warn(message, Notice, stacklevel=3)


def without_secrets(text: str) -> str:
    """Mask the login and the secret parameters of each address in the text."""
    return SECRET_PARAMETER.sub(r"\1***", PASSWORD.sub("***@", text))


def is_lack_of_memory(error: BaseException | None) -> bool:
    """Say whether this is the error's cause. A library that does not fit fails in its own way."""
    if error is None or isinstance(error, InputError):
        return False
    is_own = isinstance(error, MemoryError) or OUT_OF_MEMORY.search(str(error))
    return bool(is_own) or is_lack_of_memory(error.__cause__ or error.__context__)


@contextmanager
def needing_memory(name: object, locations: int, matrices: int = 1) -> Iterator[None]:
    """Turn a lack of memory within into an `InputError` that gives the size needed."""
    try:
        yield
    except Exception as error:
        if not is_lack_of_memory(error):
            raise
        needed = (
            BYTES_PER_CELL * matrices * locations**2 + BYTES_PER_LOCATION * locations + OVERHEAD
        )
        cause = f"{locations:,} locations need about {needed / 1e9:.1f} GB in each process"
        raise InputError(f"{name}: there is too little memory: {cause}") from None
