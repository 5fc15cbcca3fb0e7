"""Progress of a solve: a live bar for each worker on a terminal, else a line now and then."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as bars

from rctvrp.cli.route_table import figure
from rctvrp.cli.terminal import err, say
from rctvrp.model.result import gap_of
from rctvrp.model.words import count
from rctvrp.runner.run_state import Progress

LINE_SECONDS = 2.0  # between lines of progress, at the least
FRAME_SECONDS = 0.1  # at least. Hundreds of workers report more often than a terminal can draw
MAX_BARS = 16  # for single workers


@contextmanager
def live_bars() -> Iterator[bars.Progress]:
    """Give a display of bars that has not been started, and remove it afterwards if it was."""
    live = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(20),
        bars.TaskProgressColumn(),
        console=err,
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    )
    try:
        yield live
    finally:
        if live.live.is_started:
            live.stop()


@contextmanager
def showing_progress() -> Iterator[Callable[[Progress], None]]:
    """Give a `progress` callback for a solve, which writes to standard error."""
    tasks: dict[int, bars.TaskID] = {}
    last_line = next_frame = 0.0

    def draw(progress: Progress) -> None:
        nonlocal next_frame
        if progress.seconds < next_frame:
            return
        next_frame = progress.seconds + FRAME_SECONDS
        lines = {-1: f"{progress.seconds:5.1f} s  {_best(progress)}"}
        for worker in progress.workers[:MAX_BARS]:
            state = f"{_cost(worker.cost)} after {worker.iterations:,} iterations"
            lines[worker.worker] = f"  worker {worker.worker} {worker.algorithm}: {state}"
        for key, line in lines.items():
            if key not in tasks:
                tasks[key] = live.add_task(line, total=1.0)
            live.update(tasks[key], description=line, completed=progress.fraction)
        live.start()
        live.refresh()

    def write(progress: Progress) -> None:
        nonlocal last_line
        if progress.seconds >= last_line + max(LINE_SECONDS, progress.seconds / 10):
            last_line = progress.seconds
            say(f"{progress.seconds:6.1f} s {progress.fraction:4.0%}  {_best(progress)}")

    with live_bars() as live:
        yield draw if err.is_terminal else write


def _best(progress: Progress) -> str:
    """Describe the best plan so far, or the front so far."""
    points = max((worker.statistics.get("points", 0) for worker in progress.workers), default=0)
    cost = _cost(progress.cost)
    if points:
        return f"{count(int(points), 'plan')}, the cheapest {cost}"
    if (gap := gap_of(progress.cost, progress.bound)) is None:
        return f"best {cost}"
    return f"best {cost}, bound {_cost(progress.bound)}, gap {gap:.2f}%"


def _cost(cost: float | None) -> str:
    return "none yet" if cost is None else figure(cost)
