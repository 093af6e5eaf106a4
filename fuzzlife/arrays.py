"""Names for the array types that the numerical code passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
# Structured arrays and their elements, whose fields no type checker can follow.
Records: TypeAlias = Any
Record: TypeAlias = Any
