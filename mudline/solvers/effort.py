"""Counting the solvers' work, and keeping the cores free for it."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager


class Effort:
    """Seconds spent on each kind of work, and how often it was done."""

    def __init__(self) -> None:
        self.seconds: defaultdict[str, float] = defaultdict(float)
        self.counts: Counter[str] = Counter()

    @contextmanager
    def on(self, work: str) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[work] += time.perf_counter() - start


@contextmanager
def single_threaded_numpy() -> Iterator[None]:
    """NumPy's BLAS threads spin after every dot product, on the cores that the kernels and the factor need."""
    from threadpoolctl import ThreadpoolController

    controller = ThreadpoolController()
    ours = [info["filepath"] for info in controller.info() if any(n in info["filepath"] for n in ("numpy", "scipy"))]
    with controller.select(filepath=ours).limit(limits=1):
        yield
