"""Compiled loops, and the threads that run them. numba is loaded only when one is needed."""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from seismobook._util.progress import bar

Result = TypeVar("Result")
COMPILE_SECONDS = 2.0  # about what a loop's first call takes
_seconds_spent: defaultdict[str, float] = defaultdict(float)


def pays(job: str, seconds: float) -> bool:
    """Tell whether to compile for a job that would take about `seconds` without.

    The times of one kind of job add up. So a small job never waits for the compiler, and a loop
    over many small jobs changes to compiled code once that would have paid for itself.
    """
    _seconds_spent[job] += seconds
    return _seconds_spent[job] > COMPILE_SECONDS


@functools.cache
def kernel(function: Callable[..., Any], *helpers: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a plain function, with the helpers that it calls. Threads can run it at once.

    numba stores the machine code beside the source, or else in the user's cache folder. Where it
    can write to neither, each process compiles afresh. Let the caller make the arrays: compiling
    `np.zeros` or `np.full` can take longer than compiling the loop.
    """
    import numba.extending

    for helper in helpers:
        numba.extending.register_jitable(helper)
    try:
        return numba.njit(function, nogil=True, cache=True)
    except RuntimeError:
        return numba.njit(function, nogil=True)


def in_threads(
    work: Callable[[Any], Result], tasks: Sequence[Any], progress: bool | None = False
) -> list[Result]:
    """Do every task, on as many threads as numba is allowed, and return the results in order.

    With `progress` None, a bar appears on stderr in interactive use, after half a second.
    """
    import numba

    pool = ThreadPoolExecutor(numba.get_num_threads())
    try:
        return list(bar(progress, iterable=pool.map(work, tasks), total=len(tasks)))
    finally:
        pool.shutdown(cancel_futures=True)  # so that an interrupt does not wait for the queue
