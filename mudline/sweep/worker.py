"""What a Dask worker does with a row: hand it to a solver process, and wait.

Each of a worker's threads drives a process of its own. Rows in threads would share the GIL, the BLAS limits and
sys.stdout, and a row that aborts or outgrows Dask's memory limit would take the worker and its other rows with it.
"""

import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

_IDLE_SECONDS = 10.0
_THREAD_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class _Solver:
    """One process. It serves row after row, since starting it takes longer than most rows do."""

    def __init__(self) -> None:
        self._scratch = tempfile.mkdtemp(prefix="mudline-sweep-")
        self._log = Path(self._scratch, "log")
        environment = os.environ | dict.fromkeys(_THREAD_POOLS, "1") | {"PYTHONPATH": os.pathsep.join(sys.path)}
        # Dask's nanny sets this, and it makes every large array a fresh request to the system.
        environment.pop("MALLOC_TRIM_THRESHOLD_", None)
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "mudline.sweep.solver", self._scratch],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
                start_new_session=True,  # Ctrl-C is for the sweep to handle
            )
        self._replies: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def solve(self, job: dict[str, Any], wanted: Callable[[], bool]) -> dict[str, Any]:
        assert self.process.stdin
        with suppress(OSError):  # a process that is gone shows below, as the end of its replies
            pickle.dump(job, self.process.stdin)
            self.process.stdin.flush()
        analyses: dict[str, Any] = {}
        while wanted():
            try:
                reply = self._replies.get(timeout=0.2)
            except queue.Empty:
                continue
            if reply is None:
                return {"analyses": analyses, "error": self._cause_of_death(), "died": True}
            if "error" in reply:
                return {"analyses": analyses} | reply
            analyses[reply["name"]] = reply["summary"]
        return {"analyses": analyses, "error": "its worker was shut down", "died": True}

    def close(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as replies, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(replies))
        self._replies.put(None)

    def _cause_of_death(self) -> str:
        status = self.process.wait()
        if status == -9:
            return "its process was killed, most likely for want of memory; lower mesh.refinement"
        how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        said = self._log.read_text(errors="replace").strip().splitlines()[-1:] if self._log.exists() else []
        return ": ".join([f"its process ended ({how})", *said])


_idle: dict[_Solver, threading.Timer] = {}
_lock = threading.Lock()


def _take() -> _Solver:
    with _lock:
        while _idle:
            solver, timer = _idle.popitem()
            timer.cancel()
            if solver.process.poll() is None:
                return solver
            solver.close()
    return _Solver()


def _give_back(solver: _Solver) -> None:
    # A cluster's worker lives on after the sweep, and should get its memory back.
    timer = threading.Timer(_IDLE_SECONDS, close_idle, [solver])
    timer.daemon = True
    with _lock:
        _idle[solver] = timer
        timer.start()


def close_idle(*solvers: _Solver) -> None:
    """End these processes, or all, unless they are at work."""
    with _lock:
        for solver in solvers or list(_idle):
            if timer := _idle.pop(solver, None):
                timer.cancel()
                solver.close()


def solve_row(job: dict[str, Any]) -> dict[str, Any]:
    """The `analyses` that were finished, the `error` that ended the row if one did, and whether its process `died`."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())

    def wanted() -> bool:
        # Dask cannot stop a running task, and only marks it when its sweep has gone.
        return task is not None and task.state != "cancelled" and worker.status.name not in ("closing", "closed")

    cores = os.environ.get("NUMBA_NUM_THREADS", "")
    threads = job["threads"] or max(int(cores) // worker.state.nthreads if cores.isdecimal() else 1, 1)
    solver = _take()
    outcome = solver.solve(job | {"threads": threads}, wanted)
    if outcome.get("died"):
        solver.close()
    else:
        _give_back(solver)
    return outcome
