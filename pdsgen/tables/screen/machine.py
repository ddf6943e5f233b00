"""The screen, compiled for this processor. No C compiler is needed."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pdsgen.native.compiler import Compiled, compile_function

_NAME = "screen"


@dataclass(frozen=True)
class Machine:
    run: Callable[[int], None]
    """Takes the address of a job, and releases the interpreter's lock while it works."""
    code: Compiled


def compile_screen(processor: str | None = None) -> Machine:
    """Compile the screen for this processor, or for a lesser `processor`, as LLVM names it."""
    code = compile_function(_NAME, _source, Path(__file__).parent.glob("*.py"), processor)
    return Machine(ctypes.CFUNCTYPE(None, ctypes.c_int64)(code.address), code)


def _source() -> str:
    from pdsgen.tables.screen import kernel

    return kernel.source().text(_NAME)
