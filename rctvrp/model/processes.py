"""Ending the processes that this one has started."""

from contextlib import suppress


def kill_tree(pid: int) -> None:
    """Kill a process and its descendants, which would otherwise outlive it."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        root = psutil.Process(pid)
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                process.kill()
