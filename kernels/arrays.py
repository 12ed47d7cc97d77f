"""These are the array types that kernels take and return."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


def as_input(array: NDArray[Any], dtype: type[np.generic] = np.float64) -> NDArray[Any]:
    """Return a contiguous, read-only view, so that a kernel is compiled for one array type only."""
    view = np.ascontiguousarray(array, dtype=dtype).view()
    view.flags.writeable = False
    return view
