"""Atomic writing of files, safe file names, and the cache folder."""

import atexit
import os
import re
import shutil
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from rctvrp.model.errors import InputError

FilePath = str | os.PathLike[str]

OWNER_ONLY_FILE, OWNER_ONLY_FOLDER = 0o600, 0o700


def write_atomically(
    path: Path, content: bytes, scratch: Path, *, replace: bool = True, private: bool = False
) -> None:
    """Write a file so that it appears either whole or not at all.

    The unfinished file is kept in `scratch`, where readers of the target's folder do not see it.
    Without `replace`, the first of several writers wins, and the others get `FileExistsError`. A
    `private` file, and any folder that is made for it, is for its owner only.
    """
    for folder in (scratch, path.parent):
        folder.mkdir(OWNER_ONLY_FOLDER if private else 0o777, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=scratch) as hidden:
        partial = Path(hidden, "partial")
        partial.touch(OWNER_ONLY_FILE if private else 0o666)
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if replace:
            partial.replace(path)
        else:
            _create(path, partial)


def _create(path: Path, source: Path) -> None:
    """Put `source` at `path`, or raise `FileExistsError` if a file is there already."""
    try:
        path.hardlink_to(source)
    except OSError:  # some file systems have no links
        if path.exists():
            raise FileExistsError(path) from None
        source.replace(path)


def save_files(files: list[tuple[Path, bytes]], overwrite: bool, private: bool = False) -> None:
    """Write the files, but none if two share a name, or if one exists without `overwrite`."""
    targets = [target for target, _ in files]
    try:
        for target in targets:
            if targets.count(target) > 1:
                raise InputError(f"{target}: two files would have this name: choose another suffix")
            if target.exists() and not overwrite:
                raise InputError(f"{target} exists: name another file, or --overwrite")
        for target, content in files:
            write_atomically(target, content, target.parent, private=private)
    except OSError as error:
        raise InputError(f"{target}: cannot write the file: {error.strerror}") from None


def legible(text: str) -> str:
    """Escape the bytes of a file name that are not valid text, so that it can be encoded."""
    return text.encode(errors="backslashreplace").decode()


def ascii_name(text: str, length: int) -> str:
    """Shorten a text and replace its special characters, so that it is safe in a file name."""
    return re.sub(r"[^\w.-]+", "_", text, flags=re.ASCII)[:length]


@cache
def cache_root() -> Path:
    """Give a writable folder for files that can be made again, such as compiled kernels."""
    root = Path(os.environ.get("RCTVRP_CACHE_DIR") or user_cache_path("rctvrp"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:  # the folder is read-only, so each process gets a temporary one
        root = Path(tempfile.mkdtemp(prefix="rctvrp-cache-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root
