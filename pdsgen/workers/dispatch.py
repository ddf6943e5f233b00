"""Deciding where tasks run, and giving their results back in order."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol, Self, TypeVar

from pdsgen.checks.digests import MOST_FILES, hashing_ahead, knowing
from pdsgen.checks.task import Task
from pdsgen.checks.threads import cores, limited_to
from pdsgen.errors import PdsgenError
from pdsgen.limits import MIB
from pdsgen.workers.backlog import Backlog, Done, Progress, weight

T = TypeVar("T")

POOL_WEIGHT = 300 * MIB
"""Waiting work, guessed from sizes, that repays the start of worker processes."""
POOL_SECONDS = 0.5
"""Likewise, measured as the time that they would save."""
_THREADED_SHARE = 16
"""So many bytes of a large file count as one, where threads can share the work on it."""
_THREADED_SECONDS = 1e-9
"""For each such byte, what worker processes must save besides: they would hash it again, and need memory."""
_HASHING_THREADS = 4
_AHEAD = 1024
_AHEAD_WITH_PROGRESS = 100_000
"""Time left needs the total, so a terminal is worth a longer look ahead."""
_BATCHES_PER_WORKER = 6


class Executor(Protocol):
    def width(self) -> int:
        """Return how many batches can run at once."""

    def submit(self, tasks: Sequence[Task[Any]], threads: int) -> Callable[[], list[Any]]:
        """Start a batch. The function returned waits for its results."""

    def close(self) -> None:
        """Stop at once, whatever is running."""


class Workers:
    """Runs tasks on at most `jobs` cores, or on the Dask scheduler at `scheduler`."""

    def __init__(
        self, jobs: int | None = None, scheduler: str | None = None, progress: Progress | None = None
    ) -> None:
        if jobs is not None and jobs < 1:
            raise PdsgenError(f"jobs is {jobs}; give 1 or more, or leave it out to use every core.")
        self._jobs = jobs or cores()
        self._scheduler = scheduler
        self._progress = progress
        self._executor: Executor | None = None

    def __enter__(self) -> Self:
        if self._scheduler is not None:
            from pdsgen.workers.cluster import Cluster

            self._executor = Cluster(self._scheduler)
        return self

    def __exit__(self, *_: object) -> None:
        if self._executor is not None:
            self._executor.close()
            self._executor = None

    def map(self, tasks: Iterable[Task[T] | Done[T]]) -> Iterator[T]:
        """Yield each task's result, in order. Only a bounded number of tasks and results is held."""
        backlog = Backlog(tasks, _AHEAD_WITH_PROGRESS if self._progress else _AHEAD)
        self._count(backlog, ())
        if self._executor is None:
            yield from self._run_in_process(backlog)
        if backlog:
            if self._executor is None:
                from pdsgen.workers.local import Pool

                self._executor = Pool(self._jobs)
            yield from self._run_on_executor(backlog, self._executor)

    def _run_in_process(self, backlog: Backlog[T]) -> Iterator[T]:
        """Run tasks in this process until what waits is worth a pool."""
        idle: deque[float] = deque(maxlen=5)
        while backlog and not self._repays_pool(backlog, idle, threaded=True):
            count, paths = backlog.large_files(MOST_FILES * min(self._jobs, _HASHING_THREADS))
            with hashing_ahead(paths, self._jobs) as digests:
                for _ in range(count):
                    if self._repays_pool(backlog, idle, threaded=bool(digests)):
                        return
                    (item,) = backlog.take(1)
                    if isinstance(item, Done):
                        yield item.result
                        continue
                    start, used = time.perf_counter(), time.process_time()
                    with limited_to(self._jobs), knowing(digests):
                        result = item()
                    seconds = time.perf_counter() - start
                    idle.append(seconds - min(seconds, (time.process_time() - used) / self._jobs))
                    self._count(backlog, (item,))
                    yield result

    def _repays_pool(self, backlog: Backlog[T], idle: Sequence[float], *, threaded: bool) -> bool:
        """Return whether worker processes would finish sooner.

        `idle` is what the last tasks would have saved by using every core. Large files that are in memory
        are `threaded`: compiled code does their work, and that keeps several cores busy in one process.
        """
        # The median, because a few tasks pay for imports and compiling, and say nothing of the pace.
        saving = sorted(idle)[(len(idle) - 1) // 2] if len(idle) > 1 else 0.0
        large = backlog.large if threaded else 0
        load = backlog.weight - large + large // _THREADED_SHARE
        # One task is never shared among processes, so only the work beside the largest can be saved.
        heavy = load >= POOL_WEIGHT and backlog.weight - backlog.heaviest >= POOL_WEIGHT // 3
        slow = saving * backlog.tasks >= POOL_SECONDS + large * _THREADED_SECONDS
        return (heavy or slow) and self._jobs > 1 and backlog.tasks > 1

    def _run_on_executor(self, backlog: Backlog[T], executor: Executor) -> Iterator[T]:
        running: deque[tuple[list[Task[T] | Done[T]], Callable[[], list[T]]]] = deque()
        running_weight = 0
        groups: list[int] = []
        while backlog or running:
            width = executor.width()
            window = width * _BATCHES_PER_WORKER
            while backlog and len(running) < window:
                if groups := groups or backlog.groups(width):
                    batch = backlog.take(groups.pop(0), whole=True)
                else:
                    batch = backlog.take(max(1, backlog.tasks // window))
                load = sum(map(weight, batch))
                running_weight += load
                if tasks := [item for item in batch if isinstance(item, Task)]:
                    # A batch gets the share of the cores that it has of the work in sight.
                    threads = max(1, round(width * load / (running_weight + backlog.weight)))
                    running.append((batch, executor.submit(tasks, threads)))
                else:
                    running.append((batch, list))
            batch, wait = running.popleft()
            results = iter(wait())
            running_weight -= sum(map(weight, batch))
            self._count(backlog, batch)
            yield from (item.result if isinstance(item, Done) else next(results) for item in batch)

    def _count(self, backlog: Backlog[T], finished: Iterable[Task[T] | Done[T]]) -> None:
        if self._progress is None:
            return
        for item in finished:
            if isinstance(item, Task):
                backlog.tally.tasks += 1
                backlog.tally.size += item.size
        self._progress(backlog.tally)
