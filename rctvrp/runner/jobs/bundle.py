"""What a job takes along: this package, and a second one with the input files and their config.

Both go as `py_modules`. A `working_dir` is deleted and unpacked anew, under the running job, by
each node that shares the head's temporary folder.
"""

import json
import shutil
from importlib import metadata
from pathlib import Path

from rctvrp.model.errors import InputError
from rctvrp.model.files import FilePath
from rctvrp.runner.config import ConfigTable, listed, with_paths
from rctvrp.runner.distributed.cluster import PACKAGE
from rctvrp.runner.studies.definition import find_files

LAUNCHER = "rctvrp_job"
ONLY_FOR_REPORTS = ("matplotlib", "pandas", "statsmodels")


class JobBundle:
    """The files to upload with a job, by their paths in the job."""

    def __init__(self) -> None:
        self.files = {"__main__.py": Path(__file__).with_name("launch.py")}
        self.texts = {"requirements.txt": "\n".join(_requirements())}
        self.folders: dict[Path, int] = {}

    def add_file(self, file: FilePath) -> str:
        """Add a file, and give its path in the job.

        It keeps its name and its folder's name, which names its set of instances.
        """
        folder = Path(file).parent.resolve()
        number = self.folders.setdefault(folder, len(self.folders) + 1)
        name = Path("inputs", str(number), folder.name, Path(file).name).as_posix()
        self.files[name] = Path(file)
        return name

    def add_text(self, name: str, text: str) -> str:
        """Add a file with this content, and give its path in the job."""
        self.texts[name] = text
        return name

    def add_config(self, name: str, table: ConfigTable) -> str:
        """Add a config with every file that it names, and give its path in the job."""
        for part in (table, *table.get("grid", [])):
            if "instances" in part:
                patterns = listed(part["instances"])
                part["instances"] = [str(file) for each in patterns for file in find_files(each)]
        return self.add_text(name, json.dumps(with_paths(table, self.add_file), indent=2))

    def write(self, scratch: Path) -> list[str]:
        """Write the two packages into `scratch`, and give their folders."""
        own, job = scratch / PACKAGE.name, scratch / LAUNCHER
        shutil.copytree(PACKAGE, own, ignore=shutil.ignore_patterns("__pycache__"))
        for name, file in self.files.items():
            try:
                (job / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, job / name)
            except OSError as error:
                raise InputError(f"{file}: cannot copy the file: {error.strerror}") from None
        for name, text in self.texts.items():
            (job / name).write_text(text)
        return [str(own), str(job)]


def _requirements() -> list[str]:
    """Give the packages that the cluster needs in order to run a job."""
    try:
        lines = metadata.requires("rctvrp") or []
    except metadata.PackageNotFoundError:
        return []
    needed = (line for line in lines if ";" not in line and not line.startswith(ONLY_FOR_REPORTS))
    return [line.replace(" ", "") for line in needed]
