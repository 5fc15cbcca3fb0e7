"""Where results go: a local folder, or any address that `pyarrow.fs` opens."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path, PurePosixPath

import pyarrow as pa
from pyarrow import fs

from rctvrp.model.errors import InputError, without_secrets
from rctvrp.model.files import write_atomically

OBJECT_STORES = ("s3", "gcs", "abfs")
GROUP_AND_OTHERS = 0o077  # their permission bits


class Folder:
    """A folder of results. Names in it have forward slashes. Files appear whole or not at all."""

    def __init__(self, place: str | PathLike[str], private: bool = False) -> None:
        """Open a path or an address. Files in a local `private` folder are for their owner only."""
        self.place, self.private = os.fspath(place), private
        self.is_address = "://" in self.place
        self.system, self.root = fs.LocalFileSystem(), Path(self.place).absolute().as_posix()
        if self.is_address:
            try:
                self.system, self.root = fs.FileSystem.from_uri(self.place)
            except (pa.ArrowException, OSError, ImportError, ValueError) as error:
                cause = str(error).replace(self.place, str(self))
                if str(self) != self.place and "@" in self.place:  # it may quote part of the key
                    cause = "a / in a key must be written as %2F, or use the variables for keys"
                raise InputError(f"{self}: cannot open this address: {cause}") from None
        self.is_local = isinstance(self.system, fs.LocalFileSystem)

    def __str__(self) -> str:
        return without_secrets(self.place)

    def within(self, name: str) -> "Folder":
        """Give the subfolder of this name."""
        return Folder(self.inner(name), self.private)

    def inner(self, name: str) -> str:
        """Give the path or address of something within, as a user would write it."""
        base, mark, query = self.place.partition("?") if self.is_address else (self.place, "", "")
        return f"{base.rstrip('/')}/{name}{mark}{query}"

    def path(self, name: str) -> str:
        """Give the path of something within, as the file system wants it."""
        return str(PurePosixPath(self.root, name))

    def holds(self, name: str) -> bool:
        return self.system.get_file_info(self.path(name)).type != fs.FileType.NotFound

    def keeps_private(self, name: str) -> bool:
        """Say whether something within is for its owner only, as a sheet's results are."""
        path = Path(self.path(name))
        return self.is_local and self.holds(name) and not path.stat().st_mode & GROUP_AND_OTHERS

    def names(self, within: str) -> list[str]:
        """List the files in a subfolder, which need not exist."""
        entries = self.system.get_file_info(fs.FileSelector(self.path(within), True))
        return sorted(entry.base_name for entry in entries if entry.is_file)

    def read(self, name: str) -> bytes:
        with self.system.open_input_file(self.path(name)) as file:
            return file.read()

    def write(self, name: str, content: bytes, *, replace: bool = True) -> None:
        """Write a file. Without `replace`, one that is there already raises `FileExistsError`."""
        path = self.path(name)
        if self.is_local:
            scratch = Path(self.root)
            write_atomically(Path(path), content, scratch, replace=replace, private=self.private)
        elif not replace and self.holds(name):
            raise FileExistsError(path)
        elif self.system.type_name in OBJECT_STORES:
            # An object appears whole anyway. An access key may not allow folders or renaming.
            self._write_stream(path, content)
        else:
            self._write_and_rename(path, content)

    def _write_stream(self, path: str, content: bytes) -> None:
        with self.system.open_output_stream(path, compression=None) as file:
            file.write(content)

    def _write_and_rename(self, path: str, content: bytes) -> None:
        partial = f".{secrets.token_hex(8)}.partial"
        self.system.create_dir(str(PurePosixPath(path).parent))
        try:
            self._write_stream(self.path(partial), content)
            self.system.move(self.path(partial), path)
        except OSError:
            self.delete(partial)
            raise

    def delete(self, name: str) -> None:
        with suppress(OSError):
            self.system.delete_file(self.path(name))

    def refuse_unwritable(self) -> None:
        """Raise an `InputError` if nothing can be written here, so that no search is wasted."""
        with self.explaining("write results"):
            if self.is_local:
                root = Path(self.root)
                nearest = next(path for path in (root, *root.parents) if path.exists())
                tempfile.TemporaryFile(dir=nearest).close()
            else:
                self.write(probe := f".{secrets.token_hex(8)}.probe", b"")
                self.delete(probe)

    @contextmanager
    def explaining(self, action: str) -> Iterator[None]:
        """Turn a file system's error into an `InputError` that names the folder and the action."""
        try:
            yield
        except (OSError, pa.ArrowException) as error:
            cause = getattr(error, "strerror", None) or error
            if isinstance(error, FileNotFoundError) and not error.strerror:
                cause = f"{error} is missing"
            raise InputError(f"{self}: cannot {action} there: {cause}") from None
