"""What this process may use, and has used."""

import os
import platform
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

HAS_SCHEDSTAT = Path("/proc/self/schedstat").exists()  # only Linux says how long a task has waited


def usable_cpus() -> int:
    """Give the CPUs that the affinity mask, the control group and any Slurm job all allow."""
    from loky import cpu_count

    slurm = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE", "")
    return max(1, min(cpu_count(), int(slurm)) if slurm.isdigit() else cpu_count())


def peak_memory_mb() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


@cache
def cpu_model() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


class CpuMeter:
    """Adds up how long a search has run on a CPU, and how long it has waited for one."""

    def __init__(self) -> None:
        self.ran = self.waited = 0.0
        self.last: dict[int, tuple[float, float]] = {}  # by thread or process

    def sample(self, task: int | None) -> None:
        """Count what a thread or process, or else the caller, has done since its last sample."""
        task = task or threading.get_native_id()
        now = _scheduled(task) if HAS_SCHEDSTAT else (time.process_time(), 0.0)
        if now is None:
            return
        before, self.last[task] = self.last.get(task, now), now
        self.ran, self.waited = self.ran + now[0] - before[0], self.waited + now[1] - before[1]


def _scheduled(task: int) -> tuple[float, float] | None:
    """Give the seconds for which a task has run and has waited to, or None if it has ended."""
    try:
        ran, waited, _ = Path(f"/proc/{task}/schedstat").read_text().split()
    except OSError:
        return None
    return int(ran) / 1e9, int(waited) / 1e9
