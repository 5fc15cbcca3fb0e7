"""The decorators that compile kernels, and a cache for them that cannot go stale."""

import hashlib
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock, Timeout
from numba.core import caching, codegen, compiler
from numba.core.typing.templates import infer_global

from rctvrp.model.files import cache_root

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, and does not count references to its arrays,
# which would otherwise cost more than the arithmetic.
OPTIONS = {"_nrt": False, "error_model": "numpy"}

# In a kernel `int` keeps an unsigned type, whose differences wrap around; `signed` converts it.
# It also keeps numba from compiling a function once more for a literal argument.
# An `unsigned` index spares numba's test for counting from the end.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint32)

MODEL_IMPORT = re.compile(rb"^from (rctvrp\.model[\w.]*) import", re.MULTILINE)

_compiled: list[object] = []  # numba itself holds them only weakly
_one_thread = threading.RLock()  # of a study's threads, one prepares kernels at a time


@cache
def cache_folder() -> Path:
    """Give the cache's folder, which is named by a hash of all that a kernel depends on.

    That is the kernels' sources, the constants that they import, and the compiler. numba's own key
    covers only the file of the function, and misses a change in its callees.
    """
    compiler = sys.version, numba.__version__, np.__version__, bool(numba.config.BOUNDSCHECK)
    digest, package = hashlib.sha256(repr(compiler).encode()), files("rctvrp.kernels")
    for source in sorted(Path(str(package)).rglob("*.py")):
        digest.update(source.name.encode() + (text := source.read_bytes()))
        for name in MODEL_IMPORT.findall(text):
            digest.update(repr(_constants(name.decode())).encode())
    folder = cache_root() / digest.hexdigest()[:16]
    folder.mkdir(exist_ok=True)
    return folder


def _constants(module: str) -> list[tuple[str, object]]:
    values = vars(import_module(module)).items()
    return [(n, value) for n, value in values if n.isupper() and isinstance(value, int | float)]


class Locator(caching.UserWideCacheLocator):  # type: ignore[misc]
    """Tells numba to keep compiled kernels in `cache_folder`."""

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return cache_folder().name


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """A cache that survives damaged files, and makes processes take turns to compile."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load a kernel from the cache, or give None, which makes numba compile it."""
        if (found := self._load_if_intact(signature, context)) or not _Turn.current:
            return found
        _Turn.current.wait()
        if not (found := self._load_if_intact(signature, context)):  # another may have built it
            _Turn.current.announce()
        return found

    def _load_if_intact(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged file raises whatever unpickling it does
            self.flush()
            return None


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    users_locators = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
    try:
        compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **OPTIONS)(function)
        compiled._cache = _Cache(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = users_locators
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compile a function into its callers, where the fields that they ignore drop out.

    When Python calls the function, it runs as plain Python.
    """
    return _for_kernels(function, forceinline=True)


def noinline(function: Function) -> Function:
    """Compile a function that only kernels call, and that is too large to copy into each."""
    return _for_kernels(function, forceinline=False)


class _UnfinishedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is only linked into kernels. They optimise it and make its machine code."""

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager(opt=1, loop_vectorize=False)
        passes.run(self._final_module, builder)

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)


class _CalleeCompiler(compiler.Compiler):  # type: ignore[misc]
    """numba's compiler, made to stop at an `_UnfinishedLibrary`."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _UnfinishedLibrary(
            self.state.targetctx.codegen(), function.__qualname__
        )
        return super().compile_extra(function)


def _for_kernels(function: Function, forceinline: bool) -> Function:
    """Let kernels call the function, and give it back unchanged.

    numba's `register_jitable` does the same, but compiles it anew for each kind of caller.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **OPTIONS}
    decorate = numba.njit(forceinline=forceinline, pipeline_class=_CalleeCompiler, **options)
    _compiled.append(decorate(function))
    infer_global(function, numba.typeof(_compiled[-1]))
    return function


class _Turn:
    """A process's turn to compile. It waits for that only if a kernel is not in the cache."""

    current: "_Turn | None" = None

    def __init__(self, tell: Callable[[str], None], note: str) -> None:
        self.lock = FileLock(cache_folder() / "lock", thread_local=False)
        self.tell, self.note = tell, note

    def wait(self) -> None:
        """Take the lock, and tell the user if another process holds it."""
        with suppress(Timeout):
            self.lock.acquire(blocking=False)
        if not self.lock.is_locked:
            self.tell(f"Waiting for another process, which compiles into {cache_folder()}.")
            self.lock.acquire()

    def announce(self) -> None:
        """Tell the user the note, but only once."""
        if self.note:
            self.tell(self.note)
        self.note = ""


@contextmanager
def compiling(tell: Callable[[str], None], note: str) -> Iterator[None]:
    """Let one process of a machine compile at a time. If this one has to, `tell` gets the note."""
    with _one_thread:
        turn = _Turn.current = _Turn(tell, note)
        try:
            yield
        finally:
            _Turn.current = None
            turn.lock.release(force=True)
