"""This module says how every kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function on its first use, without the GIL, and keep the result on disk.

    Numba caches beside the source or, where the install is read-only, in the user's cache
    folder. If it can write to neither, each process compiles afresh. It notices edits to a
    kernel's own file only, so a kernel calls no kernel from another file.
    """
    jit = cast(Any, numba).njit
    try:
        compiled = jit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:
        compiled = jit(function, nogil=True, error_model="numpy")
    return cast(Function, compiled)
