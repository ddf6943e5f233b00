"""The tasks that wait: a bounded look ahead, cut into batches, and the count of work done."""

from collections import Counter, deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any, Generic, TypeVar

from pdsgen.checks.digests import LEAST_FILES, MOST_FILES
from pdsgen.checks.task import Task

T = TypeVar("T")

_TASK_BYTES = 1 << 20
"""The bytes that could be scanned in the time that a label takes."""
_BATCH_WEIGHT = 32 * _TASK_BYTES
_GROUP_WEIGHT = 2048 * _TASK_BYTES
"""The most in a batch whose files are hashed together. Progress is shown only between batches."""
_FILES_AHEAD = 256
"""Items in which large files are sought, so that hashing can begin while smaller tasks run."""


@dataclass(frozen=True)
class Done(Generic[T]):
    """A result that is already known, and only has to keep its place among the tasks."""

    result: T


@dataclass
class Tally:
    """How far a run has come. Totals may still grow until `complete`."""

    tasks: int = 0
    total_tasks: int = 0
    size: int = 0
    total_size: int = 0
    complete: bool = False

    @property
    def fraction(self) -> float:
        total = self.total_size + self.total_tasks * _TASK_BYTES
        return (self.size + self.tasks * _TASK_BYTES) / total if total else 1.0


Progress = Callable[[Tally], None]


def weight(item: Task[Any] | Done[Any]) -> int:
    """Estimate the work in an item, in bytes."""
    return 0 if isinstance(item, Done) else item.size + _TASK_BYTES


def hashes_of(items: Iterable[Task[Any] | Done[Any]]) -> list[str]:
    return [path for item in items if isinstance(item, Task) for path in item.hashes]


def _threaded_bytes(item: Task[Any] | Done[Any]) -> int:
    return item.size if isinstance(item, Task) and item.hashes and item.threaded else 0


class Backlog(Generic[T]):
    def __init__(self, items: Iterable[Task[T] | Done[T]], ahead: int) -> None:
        self._source = iter(items)
        self._ahead = ahead
        self._waiting: deque[Task[T] | Done[T]] = deque()
        self.tally = Tally()
        self.tasks = 0
        """With `weight`, what is known to wait."""
        self.weight = 0
        self.large = 0
        """The bytes of the waiting tasks that have large files, and can share them among threads."""
        self._weights: Counter[int] = Counter()
        self._fill()

    @property
    def heaviest(self) -> int:
        """The weight of the largest task that waits."""
        return max(self._weights, default=0)

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def _fill(self) -> None:
        if self.tally.complete:
            return
        for item in islice(self._source, self._ahead - len(self._waiting)):
            self._waiting.append(item)
            if isinstance(item, Task):
                self.tasks += 1
                self.weight += weight(item)
                self._weights[weight(item)] += 1
                self.large += _threaded_bytes(item)
                self.tally.total_tasks += 1
                self.tally.total_size += item.size
        self.tally.complete = len(self._waiting) < self._ahead

    def large_files(self, most: int) -> tuple[int, list[str]]:
        """Return how many items come next, and about `most` files of theirs, if enough to hash together."""
        paths: list[str] = []
        count = load = 0
        for item in islice(self._waiting, _FILES_AHEAD):
            load += weight(item)
            if count and (len(paths) >= most or load > _GROUP_WEIGHT * most // MOST_FILES):
                break
            paths += hashes_of([item])
            count += 1
        return count, paths if len(paths) >= LEAST_FILES else []

    def groups(self, width: int) -> list[int]:
        """Return the lengths of `width` batches of like weight whose files can be hashed together.

        The list is empty unless the next task has such files, and enough others follow closely.
        """
        if not hashes_of(islice(self._waiting, 1)):
            return []
        weights: list[int] = []
        files = load = length = 0
        for item in islice(self._waiting, 4 * MOST_FILES * width):
            weights.append(weight(item))
            load += weights[-1]
            if files >= MOST_FILES * width or load > _GROUP_WEIGHT * width:
                break
            if more := len(hashes_of([item])):
                files, length = files + more, len(weights)
        if files < LEAST_FILES * width:
            return []
        lengths, before, total = [0] * width, 0, sum(weights[:length])
        for load in weights[:length]:
            lengths[min(width - 1, width * (before + load // 2) // total)] += 1
            before += load
        return [length for length in lengths if length]

    def take(self, most: int, *, whole: bool = False) -> list[Task[T] | Done[T]]:
        """Return the next batch: small tasks together and a large one alone, unless it is wanted `whole`."""
        batch: list[Task[T] | Done[T]] = []
        load = 0
        while self._waiting and len(batch) < most:
            if batch and not whole and load + weight(self._waiting[0]) > _BATCH_WEIGHT:
                break
            batch.append(self._waiting.popleft())
            load += weight(batch[-1])
        self.tasks -= sum(isinstance(item, Task) for item in batch)
        self.weight -= load
        for taken in filter(None, map(weight, batch)):
            self._weights[taken] -= 1
            if not self._weights[taken]:
                del self._weights[taken]
        self.large -= sum(map(_threaded_bytes, batch))
        self._fill()
        return batch
