"""Keeps the C library from returning each temporary array to the system."""

from functools import cache

import numpy as np

LARGEST_REUSED = 31_000_000  # bytes; glibc raises its limit no further than 32 MiB


@cache
def reuse_freed_blocks() -> None:
    """glibc reuses blocks up to the largest it has seen freed, and maps larger ones afresh.

    Fresh pages cost more than the arithmetic on them. Other C libraries just free this block.
    """
    np.empty(LARGEST_REUSED, dtype=np.uint8)
