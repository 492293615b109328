"""The one Monte Carlo runner: seeded batches on any executor, with progress and cancel."""

from __future__ import annotations

import os
import secrets
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from .blas import single_threaded
from .errors import Cancelled, InputError

Result = TypeVar("Result")

MAX_SEED = 2**31 - 1  # the largest that QGIS's integer parameters take back
NO_BATCH = 2**32 - 1
POLL_SECONDS = 0.1


def draw_seed() -> int:
    return secrets.randbelow(MAX_SEED)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _ignore(share: float) -> None:
    pass


class _SameThread(Executor):
    def submit(self, task: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        future: Future[Result] = Future()
        future.set_result(task(*args, **kwargs))
        return future


@dataclass(frozen=True)
class Runner:
    """Results depend on the seed, the stream and the batch size, never on who does the work."""

    seed: int = field(default_factory=draw_seed)
    workers: int = field(default_factory=available_cores)
    executor: Executor | None = None  # default: `workers` threads
    progress: Callable[[float], None] = _ignore  # receives the share done, 0 to 1
    cancelled: Callable[[], bool] = bool

    def __post_init__(self) -> None:
        if self.seed < 0:
            raise InputError(f"SEED is {self.seed}. Give a whole number of 0 or more.")
        if self.workers < 1:
            raise InputError(f"WORKERS is {self.workers}. Give 1 or more, or leave it empty.")

    def stage(self, index: int, count: int) -> Runner:
        """The runner for one of `count` equal parts of the progress bar."""
        return self.between(index / count, (index + 1) / count)

    def between(self, start: float, end: float) -> Runner:
        return replace(self, progress=lambda share: self.progress(start + share * (end - start)))

    def within(self) -> Runner:
        """For a task that runs simulations of its own, in the thread it was given."""
        return Runner(self.seed, workers=1, cancelled=self.cancelled)

    def reseeded(self, seed: int) -> Runner:
        return replace(self, seed=seed)

    def stop_if_cancelled(self) -> None:
        if self.cancelled():
            raise Cancelled

    def generator(self, stream: tuple[int, ...]) -> np.random.Generator:
        """For draws that are made once, before the stream's batches."""
        key = (*stream, NO_BATCH)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    def run(
        self,
        task: Callable[[np.random.Generator, range], Result],
        simulations: int,
        *,
        batch_size: int,
        stream: tuple[int, ...] = (),
        costs: Sequence[float] | None = None,
    ) -> Iterator[Result]:
        """Yield `task(generator, simulation numbers)` for each batch, in order.

        Jobs under one seed that must not share random numbers pass different streams. `costs`
        are the batches' shares of the work, where those differ.
        """
        batches = [
            range(start, min(start + batch_size, simulations))
            for start in range(0, simulations, batch_size)
        ]
        seeds = np.random.SeedSequence(self.seed, spawn_key=stream).spawn(len(batches))
        work = np.cumsum(costs or [len(batch) for batch in batches])
        self.stop_if_cancelled()
        with ExitStack() as stack:
            stack.enter_context(single_threaded())
            executor = self.executor or stack.enter_context(
                ThreadPoolExecutor(self.workers) if self.workers > 1 else _SameThread()
            )
            submissions = (
                executor.submit(task, np.random.default_rng(seed), batch)
                for seed, batch in zip(seeds, batches)
            )
            # Only a few batches wait at a time, which bounds both memory and the time to cancel.
            waiting = list(islice(submissions, 2 * self.workers - 1))
            try:
                for done in work / work[-1]:
                    result = self._await(waiting[0])
                    waiting = [*waiting[1:], *islice(submissions, 1)]
                    self.progress(float(done))
                    yield result
            finally:
                for future in waiting:
                    future.cancel()

    def _await(self, future: Future[Result]) -> Result:
        while True:
            self.stop_if_cancelled()
            if wait([future], POLL_SECONDS).done:
                return future.result()
