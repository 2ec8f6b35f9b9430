"""Warm solver processes, each kept by a thread that replaces it when it dies or hangs."""

import logging
from collections.abc import Callable
from concurrent.futures import Future, as_completed
from contextlib import suppress
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from threading import Event, Thread
from time import monotonic

from ..engine.model import InputError
from ..engine.options import Method
from ..engine.zones.problem import Solution
from .child import Order
from .metrics import Metrics
from .process import ProcessLost, SolverProcess

log = logging.getLogger("pickwave.worker")

ATTEMPTS = 3
_UNITS_A_GRACE = 10_000
_RESPAWN_PAUSE = 1.0


@dataclass
class _Task:
    wave_id: str
    order: Order
    should_stop: Callable[[], bool]
    attempts: int = 0
    result: Future[list[Solution]] = field(default_factory=Future)


class Pool:
    """One process a core. A wave's lanes run side by side, and together use every core."""

    def __init__(self, cores: int, methods: set[Method], hang_seconds: float, metrics: Metrics) -> None:
        self.cores = cores
        self._methods, self._hang_seconds, self._metrics = methods, hang_seconds, metrics
        self._tasks: SimpleQueue[_Task] = SimpleQueue()
        self._processes: set[SolverProcess] = set()
        self._warm: set[SolverProcess] = set()
        self._compiled, self._closed = Event(), Event()
        self.started = False
        """Whether every process has been warm at once."""
        metrics.cores.set(cores)

    def start(self) -> None:
        for slot in range(self.cores):
            Thread(target=self._keep, args=(slot,), daemon=True).start()

    @property
    def ready(self) -> bool:
        return self.started and bool(self._warm)

    def solve(self, wave_id: str, orders: list[Order], stop: Event) -> list[list[Solution]]:
        """Raises `InputError` if a method refuses a zone, or if a lane costs `ATTEMPTS` processes."""
        abandoned = Event()
        tasks = [_Task(wave_id, order, lambda: stop.is_set() or abandoned.is_set()) for order in orders]
        for task in tasks:
            self._tasks.put(task)
        try:
            for result in as_completed(task.result for task in tasks):
                result.result()
            return [task.result.result() for task in tasks]
        finally:
            abandoned.set()

    def close(self) -> None:
        """Kill every process. A solve under way never returns."""
        self._closed.set()
        for process in self._processes.copy():
            process.kill()

    def _keep(self, slot: int) -> None:
        if slot:
            self._compiled.wait()  # the first process fills the kernel cache for the others
        while not self._closed.is_set():
            try:
                self._run_one_process()
            except OSError as error:
                log.error("Cannot start a solver process: %s", error)
                self._closed.wait(_RESPAWN_PAUSE)

    def _run_one_process(self) -> None:
        process = SolverProcess(self._methods)
        self._processes.add(process)
        try:
            self._serve(process)
        except ProcessLost as loss:
            if not self._closed.is_set():
                log.warning("A solver process %s; starting another", loss)
                self._metrics.restarts.labels(loss.cause).inc()
            if process not in self._warm:
                self._closed.wait(_RESPAWN_PAUSE)
        finally:
            self._warm.discard(process)
            self._processes.discard(process)
            process.kill()

    def _serve(self, process: SolverProcess) -> None:
        process.warm_up()
        self._compiled.set()
        self._warm.add(process)
        self.started |= len(self._warm) == self.cores
        while not self._closed.is_set():
            process.check()
            with suppress(Empty):
                self._attempt(process, self._tasks.get(timeout=0.25))

    def _attempt(self, process: SolverProcess, task: _Task) -> None:
        started = monotonic()
        try:
            process.check()  # a death before the lane was sent is not the wave's doing
            task.attempts += 1
            task.result.set_result(process.solve(task.order, self._grace(task), task.should_stop))
        except InputError as refusal:
            task.result.set_exception(refusal)
        except ProcessLost as loss:
            self._retry(task, loss)
            raise
        finally:
            self._metrics.busy.inc((monotonic() - started) * task.order.threads)

    def _grace(self, task: _Task) -> float:
        """Longer for large lanes, and at each attempt, so that slow is not taken for hung."""
        units = sum(problem.units for problem in task.order.problems)
        return self._hang_seconds * (1 + units / _UNITS_A_GRACE) * task.attempts

    def _retry(self, task: _Task, loss: ProcessLost) -> None:
        if self._closed.is_set():
            return
        if task.attempts < ATTEMPTS:
            log.warning("Solving the lane again", extra={"wave_id": task.wave_id})
            self._tasks.put(task)
        else:
            task.result.set_exception(
                InputError(f"{ATTEMPTS} solver processes were lost on this wave; the last one {loss}")
            )
