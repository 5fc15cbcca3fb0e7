"""What the package raises and warns of."""

import warnings


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""


class SearchError(RuntimeError):
    """A method raised an error or gave a wrong plan, and the run has no other plan."""


class Notice(UserWarning):
    """Something that the user should know, such as a part of the input that was ignored."""


def notify(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)
