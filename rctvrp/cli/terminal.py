"""Where output goes: results to standard output, and everything else to standard error."""

import io
import json
import logging
import sys
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import typer
from rich.console import Console

from rctvrp.model.errors import InputError, Notice, SearchError, is_lack_of_memory, without_secrets

Arguments = ParamSpec("Arguments")

NO_PLAN, BAD_INPUT = 1, 2

# Names and ids are the user's text, so nothing in them is markup.
out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)


def printable(text: object) -> str:
    """Give the text with escapes for its control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def say(message: object, style: str | None = None, console: Console = err) -> None:
    """Print a message without any credentials in it, by default to standard error."""
    console.print(printable(without_secrets(str(message))), style=style, soft_wrap=True)


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, allow_nan=False))


class _Log(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        for line in record.getMessage().split("\n"):
            say(line, "yellow" if record.levelno >= logging.WARNING else "dim")


def reporting(command: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Show a command's notices and log as plain lines, and bad input without a traceback."""

    @wraps(command)
    def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        log, handler = logging.getLogger("rctvrp"), _Log()
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        try:
            with warnings.catch_warnings(action="always", category=Notice):
                warnings.showwarning = lambda message, *_, **__: say(f"notice: {message}", "yellow")
                command(*args, **kwargs)
        except InputError as error:
            for number, line in enumerate(error.lines):
                say(f"  {line}" if number else f"error: {line}", "red")
            raise typer.Exit(BAD_INPUT) from None
        except SearchError as error:
            for line in f"error: {error}".split("\n"):
                say(line, "red")
            raise typer.Exit(NO_PLAN) from None
        except Exception as error:
            if not is_lack_of_memory(error):
                raise
            say(f"error: there is too little memory for this input. {error}", "red")
            raise typer.Exit(BAD_INPUT) from None
        finally:
            log.removeHandler(handler)

    return run
