"""The MD5 of up to 16 files at once, one in each lane of a vector (RFC 1321).

One stream cannot be hashed faster, since each step needs the one before. The compiled code also reads the
files, so it never waits for the interpreter. It is used only after it has given the digests of hashlib.
"""

import ctypes
import hashlib
import math
import mmap
import os
from array import array
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cache
from pathlib import Path

from pdsgen.native.compiler import compile_function, has_feature
from pdsgen.native.ir import Code, Expression, Struct, Variable

CHUNK_BYTES = 1 << 15
_STRIDE = CHUNK_BYTES + 192
"""From one lane's bytes to the next: room for the padding, and no power of two, to spare the cache."""
_START = (0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476)
_ROUNDS = (  # The first word of the block, the step to the next word, and the four rotations.
    (0, 1, (7, 12, 17, 22)),
    (1, 5, (5, 9, 14, 20)),
    (5, 3, (4, 11, 16, 23)),
    (0, 7, (6, 10, 15, 21)),
)
_JOB = {name: n for n, name in enumerate(("pread", "memory", "state", "files", "blocks", "largest", "stop"))}
_FILE = {"descriptor": 0, "size": 1}
"""A lane without a file has the size -1, and so has one whose file could not be read."""


class Md5Lanes:
    def __init__(self, lanes: int, processor: str | None = None) -> None:
        """Compile for this processor, or a lesser one as LLVM names it. Raises RuntimeError if unfit."""
        if not has_feature("avx2"):
            raise RuntimeError("the processor has no AVX2")
        self.lanes, name = lanes, f"md5_{lanes}"
        self._code = compile_function(name, lambda: _source(lanes).text(name), [Path(__file__)], processor)
        self._run = ctypes.CFUNCTYPE(None, ctypes.c_int64)(self._code.address)
        self._pread = ctypes.cast(ctypes.CDLL(None).pread, ctypes.c_void_p).value or 0
        self._prove()

    def digests(self, files: Sequence[tuple[int, int]], stop: "array[int]") -> list[str | None]:
        """Return the MD5 of each file, given by its descriptor and size, or None if it could not be read.

        Another thread ends the work by setting the one byte of `stop`.
        """
        lanes = self.lanes
        assert len(files) <= lanes
        state, blocks = array("I", (word for word in _START for _ in range(lanes))), array("I", [0] * lanes)
        table = array("q", [number for file in files for number in file] + [-1, -1] * (lanes - len(files)))
        memory = mmap.mmap(-1, lanes * _STRIDE)  # It begins on a page, so no block straddles a cache line.
        slots = {"state": state, "files": table, "blocks": blocks, "stop": stop}
        given = {name: buffer.buffer_info()[0] for name, buffer in slots.items()} | {
            "pread": self._pread,
            "memory": ctypes.addressof(ctypes.c_char.from_buffer(memory)),
            "largest": max(table[1::2]),
        }
        job = array("q", (given[name] for name in _JOB))
        self._run(job.buffer_info()[0])
        return [
            None if stop[0] or table[2 * n + 1] < 0 else state[n::lanes].tobytes().hex()
            for n in range(len(files))
        ]

    def _prove(self) -> None:
        """Try every lane, with sizes on both sides of each limit of the padding and of a chunk."""
        sizes = [0, 1, 55, 56, 63, 64, 65, 119, 120, 1000]
        sizes += [CHUNK_BYTES + more for more in (-9, -8, -1, 0, 1, CHUNK_BYTES + 77)]
        with ExitStack() as stack:
            files, expected = [], []
            for size in sizes:
                data, descriptor = hashlib.shake_128(b"%d" % size).digest(size), os.memfd_create("md5")
                stack.callback(os.close, descriptor)
                os.write(descriptor, data)
                files.append((descriptor, size))
                expected.append(hashlib.md5(data, usedforsecurity=False).hexdigest())
            for first in range(0, len(files), self.lanes):
                part = slice(first, first + self.lanes)
                if self.digests(files[part], array("b", [0])) != expected[part]:
                    raise RuntimeError("its digests differ from hashlib's")


@cache
def compiled(lanes: int) -> Md5Lanes | None:
    """Return 8 or 16 lanes, or None where they cannot run. hashlib then gives the same digests."""
    try:
        return Md5Lanes(lanes)
    except (OSError, RuntimeError, AttributeError, MemoryError):
        return None


def _source(lanes: int) -> Code:
    """Write a loop that reads a chunk of each file, and hashes its blocks of 64 bytes side by side."""
    code = Code()
    job = Struct(code.argument, _JOB)
    state = [code.variable((job["state"] + 4 * lanes * n).load("i32", lanes)) for n in range(4)]
    with code.counting(job["largest"] + 1, CHUNK_BYTES) as position:
        code.require(job["stop"].load("i8") == 0)
        with code.counting(lanes) as lane:
            _read_chunk(code, job, lane, position)
        blocks, memory = job["blocks"].load("i32", lanes), job["memory"]
        with code.counting(blocks.reduce("umax").wide()) as block:
            busy = blocks > block.cast("trunc", "i32")
            for word, change in zip(state, _mix(state, _words(memory + block * 64, lanes)), strict=True):
                word.set(word + busy.choose(change, 0))
    for n, word in enumerate(state):
        (job["state"] + 4 * lanes * n).store(word)
    return code


def _read_chunk(code: Code, job: Struct, lane: Expression, position: Expression) -> None:
    file, place = Struct(job["files"] + lane * 16, _FILE), job["memory"] + lane * _STRIDE
    size, filled = file["size"], code.variable(0)
    with code.when(size >= position):
        filled.set((size - position).least(CHUNK_BYTES))
        arguments = f"{file['descriptor'].cast('trunc', 'i32')}, {place}, {filled}, {position}"
        read = code.emit(f"call i64 {job['pread'].cast('inttoptr', 'ptr').name}({arguments})", "i64")
        file["size"] = (read == filled).choose(size, -1)
        with code.when(filled < CHUNK_BYTES):
            (place + filled).store(0x80)
            (place + filled + 8).store(code.constant(0, "i64", 8))
            filled.set((filled + 72) & -64)
            (place + filled - 8).store(size * 8)
    (job["blocks"] + lane * 4).store((filled >> 6).cast("trunc", "i32"))


def _words(block: Expression, lanes: int) -> list[Expression]:
    """Return the 16 words of a block, each as a vector over the lanes."""
    words = []
    for offset in range(0, 64, 16):
        rows = [(block + lane * _STRIDE + offset).load("i32", 4) for lane in range(lanes)]
        while len(rows) > 4:
            half = len(rows) // 2
            pairs = [(8 * (n // 4) + n % 4, 8 * (n // 4) + n % 4 + 4) for n in range(half)]
            rows = [rows[a].shuffle(rows[b], range(2 * rows[a].lanes)) for a, b in pairs]
        for _ in range(2):
            rows = [rows[n].zipped(rows[n + 2], upper) for n in (0, 1) for upper in (False, True)]
        words += rows
    return words


def _mix(state: Sequence[Variable], words: list[Expression]) -> tuple[Expression, ...]:
    a, b, c, d = (word.now() for word in state)
    for step in range(64):
        first, stride, rotations = _ROUNDS[step // 16]
        early = a + (words[(first + stride * step) % 16] + int(abs(math.sin(step + 1)) * 2**32))
        if step < 16:
            late = d ^ (b & (c ^ d))
        elif step < 32:
            early, late = early + (c & ~d), b & d  # The two share no bit, so adding them is their union.
        elif step < 48:
            late = b ^ (c ^ d)
        else:
            late = c ^ (b | ~d)
        # Frozen, or LLVM would add the constant last, which lengthens the chain from step to step.
        total = late + a.code.emit(f"freeze {early}", early.element, early.lanes)
        a, b, c, d = d, b + total.call("fshl", total, rotations[step % 4]), b, c
    return a, b, c, d
