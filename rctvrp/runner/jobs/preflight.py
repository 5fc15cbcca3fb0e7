"""The first step of a job: say plainly what this node's Python lacks.

It runs as a script, perhaps under a Python that is too old for the rest of the package.
"""

import sys
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path


def faults(requirements: "Iterable[str]") -> "Iterator[str]":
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


if __name__ == "__main__" and (found := list(faults(Path("requirements.txt").read_text().split()))):
    print(f"error: the head's Python ({sys.executable}) cannot run rctvrp: {'; '.join(found)}.")
    print("Install these on every node, or name another interpreter with --python.")
    sys.exit(2)
