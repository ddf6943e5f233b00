"""The fast path: a compiled screen that passes sound records, and leaves the rest to `plain`.

`kernel`, `records`, `lanes` and `short` write it, in the language of `native.ir`; `machine` compiles it;
`proof` tries it; `settings` and `run` apply it.
"""

import logging
import os
import sys
import threading
from functools import cache
from typing import TYPE_CHECKING

from pdsgen.tables.plan import ScanPlan

if TYPE_CHECKING:
    from pdsgen.tables.screen.machine import Machine

_COMPILE_COST = 40_000
"""Values that the plain check gets through in the time that loading the screen takes."""
_SETUP_COST = 300
"""Likewise for preparing one table."""
_MOST_VALUES = 100_000
"""In a record. Beyond this the screen's scratch memory would be large."""

_lock = threading.Lock()
_values_so_far = 0


def machine_for(plan: ScanPlan, size: int) -> "Machine | None":
    """Return the screen, once this process has met enough values to repay compiling it.

    PDSGEN_SCREEN=off or =on overrides that choice. The findings are the same either way.
    """
    global _values_so_far
    setting, cells = os.environ.get("PDSGEN_SCREEN"), len(plan.text_cells)
    if setting == "off" or not 0 < len(plan.order) <= _MOST_VALUES:
        return None
    table = plan.table
    records = size // (6 * len(plan.order) if table.layout == "delimited" else table.record_length or 1)
    expected = min(records, records if table.records is None else 2 * table.records) * (cells + 1)
    if expected < _SETUP_COST + 10 * len(plan.columns) and setting != "on":
        return None
    with _lock:
        _values_so_far += expected
        return _compiled() if _values_so_far > _COMPILE_COST or setting == "on" else None


@cache
def _compiled() -> "Machine | None":
    """Compile the screen. Return None if that fails here, and the plain check then does all the work."""
    try:
        if sys.byteorder != "little" or sys.maxsize < 2**32:
            raise RuntimeError("it needs a 64-bit, little-endian processor")
        from pdsgen.tables.screen.machine import compile_screen
        from pdsgen.tables.screen.proof import prove

        machine = compile_screen()
        prove(machine)
    except (ImportError, OSError, RuntimeError, AttributeError, MemoryError) as error:
        logging.getLogger("pdsgen").warning(
            "The compiled table check cannot run here (%s). Tables are checked as fully, but slowly. "
            "PDSGEN_SCREEN=off silences this.",
            " ".join(str(error).split())[:200] or type(error).__name__,
        )
        return None
    return machine
