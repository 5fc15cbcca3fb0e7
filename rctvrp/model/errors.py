"""What the package raises and warns of."""

import warnings
from collections.abc import Sequence


class InputError(ValueError):
    """Bad input. The message names the place and the cause, on a line for each fault."""

    def __init__(self, message: str = "", faults: Sequence[str] = ()) -> None:
        super().__init__("\n".join((message, *faults)))
        self.lines = (message, *faults)


class SearchError(RuntimeError):
    """A method raised an error or gave a wrong plan, and the run has no other plan."""


class Notice(UserWarning):
    """Something that the user should know, such as a part of the input that was ignored."""


def notify(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)
