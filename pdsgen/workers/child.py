"""A worker process: pickled batches in on standard input, pickled results out on standard output."""

import os
import pickle
import queue
import struct
import sys
import threading
import traceback
from typing import IO

from pdsgen.checks.digests import hashing_ahead, knowing
from pdsgen.checks.process import tune_process
from pdsgen.checks.threads import limited_to

_LENGTH = struct.Struct("<Q")


def send(stream: IO[bytes], message: bytes) -> None:
    stream.write(_LENGTH.pack(len(message)) + message)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes | None:
    """Return the next message, or None once the other end has gone."""
    head = stream.read(_LENGTH.size)
    if len(head) < _LENGTH.size:
        return None
    (length,) = _LENGTH.unpack(head)
    message = stream.read(length)
    return message if len(message) == length else None


def serve() -> None:
    # Keep the pipes private, so that nothing a library prints or reads gets into them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tune_process()
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    try:
        while True:
            send(replies, _run(inbox.get()))
    finally:
        os._exit(1)


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue[bytes]) -> None:
    while (message := receive(requests)) is not None:
        inbox.put(message)
    # The pipe closes however the parent ends, even by SIGKILL. Stop, also in mid-task.
    os._exit(0)


def _run(message: bytes) -> bytes:
    """Run a batch, and return its pickled results or the exception that ended it."""
    try:
        tasks, threads = pickle.loads(message)
        paths = [path for task in tasks for path in task.hashes]
        with limited_to(threads), hashing_ahead(paths, 1) as digests, knowing(digests):
            results = [task() for task in tasks]
        sys.stdout.flush()
        return pickle.dumps(results, pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        error.add_note("In a worker process:\n" + traceback.format_exc())
        try:
            reply = pickle.dumps(error)
            pickle.loads(reply)
        except Exception:
            reply = pickle.dumps(RuntimeError(f"{type(error).__name__}: {error}"))
        return reply
