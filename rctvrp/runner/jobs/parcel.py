"""A job's working folder as a zip file: this package, the input files and their config.

Ray would leave out of a folder whatever a .gitignore names, and takes a zip file as it is.
"""

import json
from importlib import metadata
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from rctvrp.model.errors import InputError
from rctvrp.runner.cluster import PACKAGE
from rctvrp.runner.config import Table, with_paths
from rctvrp.runner.studies.definition import find_files, listed

ONLY_FOR_REPORTS = ("jinja2", "matplotlib", "pandas")


class Parcel:
    def __init__(self) -> None:
        sources = sorted(PACKAGE.rglob("*.py"))
        self.files = {path.relative_to(PACKAGE.parent).as_posix(): path for path in sources}
        self.files["preflight.py"] = Path(__file__).with_name("preflight.py")
        self.texts = {"requirements.txt": "\n".join(_requirements())}
        self.folders: dict[Path, int] = {}

    def add_file(self, file: str | Path) -> str:
        """Gives its path in the job. It keeps its name and its folder's, which names its set."""
        folder = Path(file).parent.resolve()
        number = self.folders.setdefault(folder, len(self.folders) + 1)
        name = Path("inputs", str(number), folder.name, Path(file).name).as_posix()
        self.files[name] = Path(file)
        return name

    def add_text(self, name: str, text: str) -> str:
        self.texts[name] = text
        return name

    def add_config(self, name: str, table: Table) -> str:
        """With every file that it names."""
        for part in (table, *table.get("grid", [])):
            if "instances" in part:
                patterns = listed(part["instances"])
                part["instances"] = [str(file) for each in patterns for file in find_files(each)]
        return self.add_text(name, json.dumps(with_paths(table, self.add_file), indent=2))

    def write(self, path: Path) -> None:
        with ZipFile(path, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name, text in self.texts.items():
                archive.writestr(name, text)
            for name, file in self.files.items():
                try:
                    archive.write(file, name)
                except OSError as error:
                    raise InputError(f"{file}: cannot read the file: {error.strerror}") from None


def _requirements() -> list[str]:
    try:
        lines = metadata.requires("rctvrp") or []
    except metadata.PackageNotFoundError:
        return []
    needed = (line for line in lines if ";" not in line and not line.startswith(ONLY_FOR_REPORTS))
    return [line.replace(" ", "") for line in needed]
