"""Digests that are taken ahead of the checks: several files at once (`md5_lanes`), or on spare cores.

Only files that the system already holds in memory are hashed ahead. Any other is hashed while it is
checked, so each byte still comes from storage once, and in order.
"""

import hashlib
import math
import os
import stat
import sys
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache, partial
from io import FileIO
from typing import TYPE_CHECKING, NamedTuple

from pdsgen.limits import MIB

if TYPE_CHECKING:
    from pdsgen.checks.md5_lanes import Md5Lanes

LEAST_BYTES = 4 * MIB
"""A smaller file is not worth hashing ahead."""
LEAST_FILES = 3
"""Lanes must be this busy, on average, to beat hashing one file after another."""
MOST_FILES = 16
_COMPILE_BYTES = 64 * MIB
"""What hashlib gets through while the lanes are compiled."""
_THREAD_BYTES = 8 * MIB
"""Read at once by the thread, which must wait for the interpreter's lock after each read."""


class FileStamp(NamedTuple):
    """What tells a file from any other, and from itself after a change."""

    size: int
    device: int
    inode: int
    modified: int
    changed: int

    @classmethod
    def of(cls, descriptor: int) -> "FileStamp":
        status = os.fstat(descriptor)
        return cls(status.st_size, status.st_dev, status.st_ino, status.st_mtime_ns, status.st_ctime_ns)


Digests = Mapping[FileStamp, Callable[[], str | None]]
"""For each file, a function that waits for its MD5. It gives None if the file could not be hashed."""

_Found = dict[FileStamp, str | None]

_KNOWN: ContextVar[Digests | None] = ContextVar("known_digests", default=None)


@contextmanager
def knowing(digests: Digests) -> Iterator[None]:
    token = _KNOWN.set(digests)
    try:
        yield
    finally:
        _KNOWN.reset(token)


def is_hashed_ahead(descriptor: int) -> bool:
    return FileStamp.of(descriptor) in known if (known := _KNOWN.get()) else False


def known_md5(descriptor: int) -> str | None:
    """Return the MD5 of an open file, if it was hashed ahead and has not changed since."""
    if not (known := _KNOWN.get()) or (stamp := FileStamp.of(descriptor)) not in known:
        return None
    digest = known[stamp]()
    return digest if FileStamp.of(descriptor) == stamp else None


@contextmanager
def hashing_ahead(paths: Iterable[str], threads: int) -> Iterator[Digests]:
    """Hash in lanes those files for which that is faster. Trouble is left for the checks to meet.

    With several threads the work goes on beside the caller's, and takes in the other files too.
    """
    with ExitStack() as stack:
        files, stop = dict(_open_in_memory(paths, stack)), array("b", [0])
        works = [
            (group, partial(_hash_in_lanes, machine, {stamp: files[stamp] for stamp in group}, stop))
            for machine, group in _lane_groups(sorted(files, reverse=True))
        ]
        if threads > 1 and files:
            from concurrent.futures import ThreadPoolExecutor

            grouped = {stamp for group, _ in works for stamp in group}
            works += [([s], partial(_hash, files[s], s, stop)) for s in files if s not in grouped]
            pool = stack.enter_context(ThreadPoolExecutor(threads))
            stack.callback(stop.__setitem__, 0, 1)
            waits: list[Callable[[], _Found]] = [pool.submit(work).result for _, work in works]
        else:
            waits = [cache(work) for _, work in works]
        yield {
            stamp: partial(_digest_of, stamp, wait)
            for (group, _), wait in zip(works, waits, strict=True)
            for stamp in group
        }


def _digest_of(stamp: FileStamp, wait: Callable[[], _Found]) -> str | None:
    return wait().get(stamp)


def _lane_groups(waiting: list[FileStamp]) -> Iterator[tuple["Md5Lanes", list[FileStamp]]]:
    """Divide files, given from the largest down, into even groups that keep enough lanes busy."""
    if len(waiting) < LEAST_FILES or sum(stamp.size for stamp in waiting) < _COMPILE_BYTES:
        return
    try:
        from pdsgen.checks.md5_lanes import compiled
    except (ImportError, OSError, MemoryError):
        return
    while waiting:
        group = waiting[: math.ceil(len(waiting) / math.ceil(len(waiting) / MOST_FILES))]
        # The lanes run until the largest file ends, so one that dwarfs the rest is left out.
        if sum(stamp.size for stamp in group) < (LEAST_FILES - 0.5) * group[0].size:
            del waiting[0]
            continue
        del waiting[: len(group)]
        if machine := compiled(MOST_FILES if len(group) > MOST_FILES // 2 else MOST_FILES // 2):
            yield machine, group


def _hash_in_lanes(machine: "Md5Lanes", files: dict[FileStamp, FileIO], stop: "array[int]") -> _Found:
    with suppress(OSError):
        found = machine.digests([(file.fileno(), stamp.size) for stamp, file in files.items()], stop)
        return dict(zip(files, found, strict=True))
    return {}


def _hash(file: FileIO, stamp: FileStamp, stop: "array[int]") -> _Found:
    digest, buffer = hashlib.md5(usedforsecurity=False), memoryview(bytearray(_THREAD_BYTES))
    with suppress(OSError):
        while not stop[0] and (size := file.readinto(buffer)):
            digest.update(buffer[:size])
        if file.tell() == stamp.size:
            return {stamp: digest.hexdigest()}
    return {}


def _open_in_memory(paths: Iterable[str], stack: ExitStack) -> Iterator[tuple[FileStamp, FileIO]]:
    for path in paths if sys.platform == "linux" else ():
        with suppress(OSError, ValueError):
            if stat.S_ISREG((status := os.stat(path)).st_mode) and status.st_size >= LEAST_BYTES:
                file = stack.enter_context(FileIO(path))
                if _is_in_memory(file):
                    yield FileStamp.of(file.fileno()), file


def _is_in_memory(file: FileIO) -> bool:
    """Return whether the page cache holds a file, but for a few pages. Nothing is read to find out."""
    # To anyone who neither owns a file nor may write it, Linux says that it holds every page.
    if os.geteuid() not in (0, os.fstat(file.fileno()).st_uid) and not os.access(file.name, os.W_OK):
        return False
    import ctypes
    import mmap

    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY) as mapped:
        start = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(mapped)))
        pages = ctypes.create_string_buffer(-(-len(mapped) // mmap.PAGESIZE))
        failed = ctypes.CDLL(None).mincore(start, ctypes.c_size_t(len(mapped)), pages)
    return not failed and pages.raw.count(0) <= len(pages) // 16
