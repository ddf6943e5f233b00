"""Settings for a process that is all pdsgen's own. A program that calls the library keeps its own."""

import atexit
import gc
import os

_YOUNG_OBJECTS = 20_000


def tune_process() -> None:
    """Spare the time that the defaults of Python and NumPy would waste. No result depends on it."""
    # No matrix here is large enough for threads, and idle ones spin while the checks need the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and checks make many objects and few cycles, and at exit there is nothing to gain by a search.
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)
