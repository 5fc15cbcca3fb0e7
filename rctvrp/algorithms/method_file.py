"""A user's file of methods, held as its source so that it can be sent to other machines."""

import hashlib
import importlib.util
import os
import sys
import traceback
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Self

from rctvrp.algorithms.protocol import Search
from rctvrp.model.errors import InputError
from rctvrp.model.files import cache_root, write_atomically

REQUIRED = ("__init__", "advance", "report")


@dataclass(frozen=True)
class MethodFile:
    name: str
    source: bytes

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise InputError(f"{path}: cannot read the file: {error.strerror}") from None

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.source).hexdigest()[:16]

    def load(self) -> ModuleType:
        """Import the file as a module.

        The module has the same name in every process, so its objects can pass between them.
        """
        name = f"rctvrp_method_{self.digest}"
        if name not in sys.modules:
            # numba's cache and tracebacks need a real file, and one that does not change.
            path = cache_root() / "methods" / self.digest / self.name
            if not path.exists():
                write_atomically(path, self.source, path.parent)
            spec = importlib.util.spec_from_file_location(name, path)
            assert spec and spec.loader
            sys.modules[name] = importlib.util.module_from_spec(spec)
            try:
                spec.loader.exec_module(sys.modules[name])
            except (Exception, SystemExit) as error:
                del sys.modules[name]
                raise InputError(_describe(error, path)) from None
        return sys.modules[name]

    def find(self, name: str) -> type[Search]:
        """Give the file's class of this name, after checking that it implements `Search`."""
        found = getattr(self.load(), name, None)
        if not isinstance(found, type):
            raise InputError(f"{self.name} has no class {name!r}")
        if Search not in found.__mro__:
            raise InputError(f"{self.name}: {name} must be a subclass of rctvrp.Search")
        own = {member for base in found.__mro__[:-1] if base is not Search for member in vars(base)}
        if missing := [member for member in REQUIRED if member not in own]:
            raise InputError(f"{self.name}: {name} lacks {' and '.join(missing)}")
        return found


def _describe(error: BaseException, path: Path) -> str:
    """Give a one-line message for an error in the user's file, with the line that caused it."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == os.fspath(path)]
    line, cause = (error.lineno, error.msg) if isinstance(error, SyntaxError) else (None, error)
    return f"{path.name}, line {lines[-1] if lines else line}: {type(error).__name__}: {cause}"
