"""What this process may use, and has used."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def usable_cpus(root: Path = Path("/")) -> int:
    """The least of the affinity mask, the control groups' quotas and a Slurm allocation."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    slurm = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE", "")
    return max(1, min([cpus, *_quotas(root), *([int(slurm)] if slurm.isdigit() else [])]))


def _quotas(root: Path) -> Iterator[int]:
    groups = root / "sys/fs/cgroup"
    own = Path()
    with suppress(OSError, IndexError):
        own = Path((root / "proc/self/cgroup").read_text().split("0::/")[1].strip())
    # A missing file, or a quota of "max" or -1, is no limit.
    for group in (own, *own.parents):
        with suppress(OSError, ValueError):
            quota, period = map(int, (groups / group / "cpu.max").read_text().split())
            yield quota // period
    with suppress(OSError, ValueError):
        if (quota := int((groups / "cpu/cpu.cfs_quota_us").read_text())) > 0:
            yield quota // int((groups / "cpu/cpu.cfs_period_us").read_text())


def peak_memory_mb() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
