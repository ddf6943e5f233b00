"""Giving back the memory that Saxon and LLVM need only while they compile."""

import ctypes
import mmap
import re
import sys
from contextlib import suppress
from pathlib import Path

_LIBRARY = re.compile(r"/lib(llvmlite|saxonc-core)[^/]*$")
_MAPPING = re.compile(r"^([0-9a-f]+)-([0-9a-f]+) (\S+) (.*)\n(?:[A-Z].*\n)*?Anonymous: +(\d+)", re.MULTILINE)


def release_pages() -> None:
    """Drop the read-only pages of Saxon and LLVM. The system reloads any that is needed again."""
    if sys.platform != "linux":
        return
    with suppress(OSError):
        listing = Path("/proc/self/smaps").read_text(encoding="latin-1")
        for start, stop, access, source, altered in _MAPPING.findall(listing):
            if _LIBRARY.search(source) and "w" not in access and altered == "0":
                address, size = int(start, 16), int(stop, 16) - int(start, 16)
                ctypes.CDLL(None).madvise(ctypes.c_void_p(address), ctypes.c_size_t(size), mmap.MADV_DONTNEED)
