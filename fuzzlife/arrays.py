"""Names for the array types that the numerical code passes around."""

from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
# Structured arrays, whose fields no type checker can follow.
Records: TypeAlias = Any


class Layout(NamedTuple):
    """What compiled code must know of a contiguous array. With no axes, it is one record."""

    dtype: Any
    axes: int


Vector: TypeAlias = Annotated[Floats, Layout(np.float64, 1)]
Matrix: TypeAlias = Annotated[Floats, Layout(np.float64, 2)]
Mask: TypeAlias = Annotated[Flags, Layout(np.bool_, 1)]
