"""The files that the manual's commands use. A wheel has them inside the package."""

from pathlib import Path

from rctvrp.model.files import FilePath, save_files

FOLDERS = ("instances", "configs", "cluster", "docs")


def examples(folder: FilePath = ".", *, overwrite: bool = False) -> list[Path]:
    """Copy the manual with its instances, configs and cluster recipes, and list what is written."""
    package = Path(__file__).parents[1]
    root = package / "examples" if (package / "examples").is_dir() else package.parent
    sources = sorted(path for name in FOLDERS for path in (root / name).rglob("*"))
    files = [
        (Path(folder, source.relative_to(root)), source.read_bytes())
        for source in sources
        if source.is_file() and source.suffix != ".pyc"
    ]
    missing = [(path, content) for path, content in files if not _holds(path, content)]
    save_files(missing, overwrite)
    return [path for path, _ in missing]


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False
