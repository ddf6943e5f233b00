"""A data file, read in blocks, with its MD5 taken from the same bytes."""

import hashlib
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from stat import S_ISREG
from threading import Event
from typing import BinaryIO, TypeVar

from pdsgen.checks.digests import is_hashed_ahead, known_md5
from pdsgen.checks.threads import thread_budget
from pdsgen.limits import MIB

BLOCK_BYTES = 2 * MIB
_MOST_THREADS = 16
_DIGEST_BACKLOG = 8

A = TypeVar("A")
B = TypeVar("B")


class DataSource:
    """Readers ask for any range. Bytes are digested the first time they are met, and gaps are filled."""

    def __init__(self, file: BinaryIO, digest: bool, stack: ExitStack) -> None:
        self._file = file
        self.size = os.fstat(file.fileno()).st_size
        self._hashed_ahead = digest and is_hashed_ahead(file.fileno())
        digest = digest and not self._hashed_ahead
        self._md5 = hashlib.md5(usedforsecurity=False) if digest else None
        self._digested = 0
        self._backlog: deque[Future[None]] = deque()
        threads = min(thread_budget(), _MOST_THREADS) if self.size > 2 * BLOCK_BYTES else 1
        if self.size > 2 * BLOCK_BYTES:
            # After freeing this, glibc keeps the memory of blocks, and does not map it anew for each.
            bytes(4 * BLOCK_BYTES)
        self._digester = stack.enter_context(ThreadPoolExecutor(1)) if digest and threads > 1 else None
        self._threads = threads - (self._digester is not None)
        self._pool = stack.enter_context(ThreadPoolExecutor(self._threads)) if self._threads > 1 else None

    def peek(self, offset: int, count: int) -> bytes:
        """Return up to `count` bytes, which are not digested."""
        count = min(count, self.size - offset)
        if count <= 0:
            return b""
        self._file.seek(offset)
        data = self._file.read(count)
        if len(data) < count:
            raise OSError("it shrank while it was being read")
        return data

    def read(self, offset: int, count: int) -> bytes:
        self._catch_up(offset)
        data = self.peek(offset, count)
        if self._md5 and data and offset + len(data) > self._digested:
            fresh = memoryview(data)[self._digested - offset :]
            self._digested += len(fresh)
            if self._digester is None:
                self._md5.update(fresh)
            else:
                self._backlog.append(self._digester.submit(self._md5.update, fresh))
                if len(self._backlog) > _DIGEST_BACKLOG:
                    self._backlog.popleft().result()
        return data

    def md5(self) -> str | None:
        if self._hashed_ahead and self._md5 is None:
            if known := known_md5(self._file.fileno()):
                return known
            self._md5 = hashlib.md5(usedforsecurity=False)
        self._catch_up(self.size)
        while self._backlog:
            self._backlog.popleft().result()
        return self._md5.hexdigest() if self._md5 else None

    def count(self, mark: bytes, start: int, stop: int) -> int:
        places = range(start, min(stop, self.size), BLOCK_BYTES)
        return sum(self.peek(at, min(BLOCK_BYTES, stop - at)).count(mark) for at in places)

    def map(self, function: Callable[[A], B], items: Iterable[A]) -> Generator[tuple[A, B], None, None]:
        """Yield each item with its result, in order, on as many threads as are left, with few in flight.

        The threads take turns to draw from `items`, so a block is checked by the core that read it. The
        caller must leave the file alone until this has ended or is closed.
        """
        if self._pool is None:
            yield from ((item, function(item)) for item in items)
            return
        source = iter(items)

        def work(before: Event, drawn: Event) -> list[tuple[A, B]]:
            before.wait()
            try:
                taken = list(islice(source, 1))
            finally:
                drawn.set()
            return [(item, function(item)) for item in taken]

        flying: deque[Future[list[tuple[A, B]]]] = deque()
        turn = Event()
        turn.set()
        try:
            while True:
                while len(flying) < self._threads + 2:
                    flying.append(self._pool.submit(work, turn, turn := Event()))
                if not (done := flying.popleft().result()):
                    return
                yield done.pop()
        finally:
            wait(flying)

    def _catch_up(self, offset: int) -> None:
        while self._md5 and self._digested < min(offset, self.size):
            self.read(self._digested, min(BLOCK_BYTES, offset - self._digested))


@contextmanager
def open_source(path: Path, digest: bool = False) -> Iterator[DataSource]:
    if not S_ISREG(os.stat(path).st_mode):  # Opening a pipe would wait for ever.
        raise OSError("it is not a regular file")
    with ExitStack() as stack:
        yield DataSource(stack.enter_context(open(path, "rb")), digest, stack)
