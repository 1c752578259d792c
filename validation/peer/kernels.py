#!/usr/bin/python3
"""Time OpenBLAS and FFTW on the shapes of gcalb's kernels. Prints the best times, in seconds, as JSON.

usage: kernels.py THREADS product M K N          an M × K matrix times a K × N one
       kernels.py THREADS multiplier ROWS N...   a Fourier multiplier on ROWS real functions
needs: Debian's python3-numpy, python3-pyfftw and libopenblas0

Each library gets the fastest of the ways in which a caller could lay the work out.
"""

import itertools
import json
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = sys.argv[1]  # read when NumPy loads

import numpy as np  # noqa: E402


def best_time(work: Callable[[], object]) -> float:
    """The least time of a call, over batches of at least 2 ms, for 0.4 s and at least 3 batches."""
    best, calls, batches, start = float("inf"), 1, 0, time.perf_counter()
    while batches < 3 or time.perf_counter() - start < 0.4:
        before = time.perf_counter()
        for _ in range(calls):
            work()
        elapsed = time.perf_counter() - before
        if elapsed < 2e-3:
            calls *= 2
        else:
            best, batches = min(best, elapsed / calls), batches + 1
    return best


def product(m: int, k: int, n: int) -> dict[str, float]:
    maps = Path("/proc/self/maps")
    if maps.exists() and "openblas" not in maps.read_text():
        raise SystemExit("this NumPy does not use OpenBLAS")
    random = np.random.default_rng(1)
    layouts: list[Callable[[np.ndarray], np.ndarray]] = [np.ascontiguousarray, np.asfortranarray]
    times = []
    for layout_a, layout_b in itertools.product(layouts, repeat=2):
        a = layout_a(random.random((m, k)))
        b = layout_b(random.random((k, n)))
        c = np.zeros((m, n))
        times.append(best_time(lambda: np.matmul(a, b, out=c)))
        times.append(best_time(lambda: np.matmul(b.T, a.T, out=c.reshape(n, m))))
    return {"seconds": min(times)}


def multiplier_times(shape: tuple[int, ...], rows: int, paired: bool, threads: int) -> tuple[float, float]:
    """Times with and without the multiplication. Paired functions share one complex transform."""
    import pyfftw

    if paired:
        source, target, spectrum = (pyfftw.empty_aligned((rows // 2, *shape), complex) for _ in range(3))
    else:
        source, target = (pyfftw.empty_aligned((rows, *shape), float) for _ in range(2))
        spectrum = pyfftw.empty_aligned((rows, *shape[:-1], shape[-1] // 2 + 1), complex)
    options = {"axes": tuple(range(1, len(shape) + 1)), "threads": threads}
    forward = pyfftw.FFTW(source, spectrum, flags=["FFTW_MEASURE"], **options).execute
    destructive = ["FFTW_MEASURE", "FFTW_DESTROY_INPUT"]
    backward = pyfftw.FFTW(spectrum, target, direction="FFTW_BACKWARD", flags=destructive, **options).execute
    random = np.random.default_rng(1)
    source[...] = random.random(source.shape)
    parts = spectrum.view(float)  # a real symbol scales both parts, which is cheaper than a complex product
    symbol = random.random(parts.shape[1:])
    whole = best_time(lambda: (forward(), np.multiply(parts, symbol, parts), backward()))
    return whole, best_time(lambda: (forward(), backward()))


def multiplier(rows: int, *shape: int) -> dict[str, float]:
    ways = itertools.product([False, True], {1, int(sys.argv[1])})
    whole, transforms = zip(*(multiplier_times(shape, rows, paired, threads) for paired, threads in ways))
    return {"seconds": min(whole), "transforms": min(transforms)}


if __name__ == "__main__":
    kernels: dict[str, Callable[..., dict[str, float]]] = {"product": product, "multiplier": multiplier}
    print(json.dumps(kernels[sys.argv[2]](*map(int, sys.argv[3:]))))
