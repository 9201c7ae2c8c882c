"""Times decompose against one copy of its input. Usage: python benchmark.py CAPTURE"""

import statistics
import sys
import timeit
from collections.abc import Callable

import numpy as np

import quasiview


def median_ms(work: Callable[[], object]) -> float:
    return 1000 * statistics.median(timeit.repeat(work, number=1, repeat=200))


if __name__ == "__main__":
    matrices = quasiview.read(sys.argv[1], frame=0)
    spare = matrices.copy()
    print(f"decompose {matrices.shape}: {median_ms(lambda: quasiview.decompose(matrices)):.2f} ms")
    print(f"one copy: {median_ms(lambda: np.copyto(spare, matrices)):.2f} ms")
