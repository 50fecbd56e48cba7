"""How everything here is compiled: on first use, cached on disk, and without the GIL."""

import hashlib
import re
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[2]
_compiling = threading.Lock()


def jit(function: Function) -> Function:
    """Compile with IEEE arithmetic.

    There is no ``fastmath``: it would let the last digits, and so the draws, depend on the CPU and
    on whether the code came from the cache.
    """
    return _compile(function, _nrt=True)  # left unsaid, it would follow a lean caller


def lean_jit(function: Function) -> Function:
    """The same, for a function that allocates nothing and returns no array.

    It skips numba's reference counts, an atomic instruction for each array that changes hands.
    Python must not pass it a Generator, which would never be released.
    """
    return _compile(function, _nrt=False)


def inner_jit(function: Function) -> Function:
    """A lean function for compiled callers. With no entry from Python it compiles much sooner.

    Called from Python, it runs uncompiled.
    """
    return register_jitable(_nrt=False, error_model="numpy", no_cfunc_wrapper=True)(function)


def hot_jit(function: Function) -> Function:
    """The same, but always inlined. A call would pass each array as seven or more numbers."""
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "forceinline": True}
    return register_jitable(_nrt=False, **options)(function)


def inline_jit(function: Function) -> Function:
    """For a function that returns views: its caller, lean or not, then does the counting."""
    return _compile(function, inline="always")


def _compile(function: Function, **options: Any) -> Function:
    source = Path(sys.modules[function.__module__].__file__ or "")
    if source.is_relative_to(_PACKAGE) and source not in compiled_sources():
        raise RuntimeError(f"{function.__module__} is compiled, but its edits would go unnoticed.")
    decorate: Any = numba.njit(cache=True, nogil=True, error_model="numpy", **options)
    compiled = decorate(function)
    # numba expires a cached function when its own file changes, but not when a function that it
    # calls does. A version made of all compiled sources closes that gap. numba compares it before
    # it unpickles the rest, which may name a module that has since moved.
    if (index := _index(compiled)) is not None:
        index._version = f"{numba.__version__} {_source_digest()}"
    return compiled


def call_with_kernels(function: Any, kernel_type: Any, *arguments: Any) -> Any:
    """Call a compiled function, handing it its compiled arguments as function pointers.

    Left alone, numba specialises on the identity of a function argument, which defeats the disk
    cache. With one explicit signature, one cached loop serves every model.
    """
    with _compiling:
        if not function.signatures:
            function.compile(
                tuple(kernel_type if callable(a) else numba.typeof(a) for a in arguments)
            )
            function.disable_compile()
    return function(*arguments)


def is_cached(function: Any) -> bool:
    """Whether the disk holds current code for a compiled function, as far as can be told."""
    index = _index(function)
    return index is None or bool(index._load_index())


def _index(function: Any) -> Any:
    return getattr(getattr(function, "_cache", None), "_cache_file", None)


@cache
def compiled_sources() -> frozenset[Path]:
    """The files that use a decorator of this module, and those that they import constants from."""
    texts = {path: path.read_text("utf-8") for path in _PACKAGE.rglob("*.py")}
    users = {path for path, text in texts.items() if re.search(r"@\w*jit\b|\b\w*jit\(", text)}
    imported = {
        _PACKAGE.joinpath(*module.split(".")).with_suffix(".py")
        for path in users
        for module, names in re.findall(r"from wl_explorer\.(\S+) import (\([^)]*|.*)", texts[path])
        if re.search(r"\b[A-Z][A-Z_]+\b", names)
    }
    return frozenset(users | (imported & texts.keys()))


@cache
def _source_digest() -> str:
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(compiled_sources())))).hexdigest()
