"""What this process may use, and has used."""

import os
import sys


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
