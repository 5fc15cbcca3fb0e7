"""Progress of a study: a live bar on a terminal, else a line now and then, as for a job's log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rctvrp.cli.progress import LINE_SECONDS, live_bars
from rctvrp.cli.terminal import err, printable, say

if TYPE_CHECKING:
    from rctvrp import StudyProgress

MAX_LINE_SECONDS = 60.0


@contextmanager
def showing_study() -> Iterator[Callable[["StudyProgress"], None]]:
    """Give a `progress` callback for a study, which writes to standard error."""
    next_line = 0.0

    def draw(state: "StudyProgress") -> None:
        live.update(task, description=_line(state), completed=1 - state.missing / state.runs)
        live.start()
        live.refresh()

    def write(state: "StudyProgress") -> None:
        nonlocal next_line
        if state.seconds > next_line:
            pause = min(max(LINE_SECONDS, state.seconds / 10), MAX_LINE_SECONDS)
            next_line = state.seconds + pause
            say(_line(state))

    with live_bars() as live:
        task = live.add_task("", total=1.0)
        yield draw if err.is_terminal else write


def duration(seconds: float) -> str:
    """Format a time in seconds, minutes or hours, whichever suits it."""
    if seconds < 200:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def _line(state: "StudyProgress") -> str:
    parts = [f"{printable(state.name)}: {state.summary}"]
    if state.missing:
        parts.append(f"{state.running} under way" if state.running else "workers getting ready")
    if state.seconds_left is not None:
        parts.append(f"about {duration(state.seconds_left)} left")
    return ", ".join(parts)
