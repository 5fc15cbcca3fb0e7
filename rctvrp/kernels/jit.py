"""How kernels are compiled, and a cache for them that cannot go stale."""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock
from numba.core import caching, codegen, compiler, event
from numba.core.typing.templates import infer_global
from numba.np import linalg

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

_compiled: list[object] = []  # numba itself holds them only weakly


def _defer_blas() -> None:
    """numba would import SciPy's BLAS just to see that it is there: a seventh of a solve's start.

    A function that needs it still imports it when it is compiled.
    """
    ensure_blas, linalg.ensure_blas = linalg.ensure_blas, lambda: None
    try:
        import_module("numba.np.arraymath")
    finally:
        linalg.ensure_blas = ensure_blas


_defer_blas()


@cache
def cache_folder() -> Path:
    """A folder named by the hash of all kernel sources.

    numba's own key covers only the file of the function, and misses a change in its callees.
    """
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__}".encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.name.encode() + source.read_bytes())
    folder = cache_root() / digest.hexdigest()[:16]
    folder.mkdir(exist_ok=True)
    return folder


class Locator(caching.UserWideCacheLocator):  # type: ignore[misc]
    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return cache_folder().name


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    users_locators = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
    try:
        compiled = numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, **OPTIONS)(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = users_locators
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compile a function into its callers, where the fields that they ignore drop out.

    Called from Python, it stays plain Python.
    """
    return _for_kernels(function, forceinline=True)


def routine(function: Function) -> Function:
    """As `inline`, for a function that is too large to be copied into each caller."""
    return _for_kernels(function, forceinline=False)


class _Draft(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that only goes into kernels. It is optimised there, and needs no machine code."""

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


class _Drafting(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Draft(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def _for_kernels(function: Function, forceinline: bool) -> Function:
    """As numba's `register_jitable`, which would compile it anew for each kind of caller."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **OPTIONS}
    _compiled.append(
        numba.njit(forceinline=forceinline, pipeline_class=_Drafting, **options)(function)
    )
    infer_global(function, numba.typeof(_compiled[-1]))
    return function


@contextmanager
def compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Let one process of a machine compile at a time, and announce it if this one has to."""

    class Listener(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _: object) -> None:
            pass

    with FileLock(cache_folder() / "lock"), event.install_listener("numba:compile", Listener()):
        yield
