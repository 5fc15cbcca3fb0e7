"""The first step of a job: say plainly what this node's Python lacks, and find its cluster.

It runs apart from the package, perhaps under a Python that is too old for that.
"""

import os
import runpy
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path


def faults(requirements: "Iterable[str]") -> "Iterator[str]":
    """Give each reason why this Python cannot run rctvrp."""
    if sys.version_info < (3, 11):  # noqa: UP036
        yield "it is older than 3.11"
    try:
        from packaging.requirements import Requirement  # Ray needs it too
    except ImportError:
        yield "ray is not installed"
        return
    for requirement in map(Requirement, requirements):
        try:
            version = metadata.version(requirement.name)
        except metadata.PackageNotFoundError:
            yield f"{requirement.name} is not installed"
        else:
            if not requirement.specifier.contains(version, prereleases=True):
                yield f"it has {requirement.name} {version}, and needs {requirement.specifier}"


def own_cluster() -> "str | None":
    """Give this job's cluster address, from the command line of the raylet that is its ancestor.

    Where a machine has several Rays, the `RAY_ADDRESS` that a job is given may be any of theirs.
    """
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process().parents():
            for word in process.cmdline():
                if word.startswith("--gcs-address="):
                    return word.partition("=")[2]
    return None


def main() -> None:
    """Run the module that the first argument names, in the folder of the job's inputs."""
    os.chdir(Path(__file__).parent)
    if found := list(faults(Path("requirements.txt").read_text().split())):
        print(f"error: the head's Python ({sys.executable}) cannot run rctvrp: {'; '.join(found)}.")
        print("Install these on every node, or name another interpreter with --python.")
        sys.exit(2)
    if address := own_cluster():
        os.environ["RAY_ADDRESS"] = address
    if not getattr(sys.flags, "safe_path", False):
        del sys.path[0]  # the folder where Ray was started, which may hold another rctvrp
    runpy.run_module(sys.argv.pop(1), run_name="__main__")


if __name__ == "__main__":
    main()
