"""Compile a function from LLVM's text for this processor, and keep the result as Python keeps bytecode.

The machine code lies in this package's `__pycache__`, where whoever can write could already change what
pdsgen does. Where that folder cannot be written, each process compiles for itself.
"""

import hashlib
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from pdsgen.atomic import write_whole
from pdsgen.native.resident import release_pages

_FOLDER = Path(cache_from_source(__file__)).parent
_SEAL_BYTES = hashlib.sha256().digest_size
_LOCK = threading.Lock()


class Compiled(NamedTuple):
    address: int
    engine: Any
    """Owns the code."""


def has_feature(name: str) -> bool:
    """Return whether this processor has an instruction set, as LLVM names it."""
    return bool(llvm.get_host_cpu_features().get(name))


def compile_function(
    name: str, write: Callable[[], str], modules: Iterable[Path], processor: str | None = None
) -> Compiled:
    """Compile what `write` returns for this processor, or for a lesser one as LLVM names it.

    `modules` are the Python files outside this package on which that text depends. Raises RuntimeError
    or OSError.
    """
    with _LOCK:
        llvm.check_jit_execution()
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        triple, cpu = llvm.get_process_triple(), processor or llvm.get_host_cpu_name()
        features = "" if processor else llvm.get_host_cpu_features().flatten()
        target = llvm.Target.from_triple(triple).create_target_machine(cpu, features, opt=1, jit=True)
        # Machines of several kinds may share one installation, so each kind has its own file.
        kind = hashlib.sha256(f"{triple} {cpu} {features}".encode()).hexdigest()
        path = _FOLDER / f"{name}.{kind[:12]}.code"
        sources = [file.read_bytes() for file in sorted([*modules, *Path(__file__).parent.glob("*.py")])]
        origin = b"\0".join([f"{name} {kind} {llvm.llvm_version_info}".encode(), *sources])
        # An installation without its sources cannot tell which of its versions made the code.
        if (code := _kept(path, origin) if sources else None) is None:
            code = _translate(write(), target)
            with suppress(OSError):
                write_whole(path, _seal(origin, code) + code)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        if not (address := engine.get_function_address(name)):
            raise RuntimeError("LLVM made no code")
        return Compiled(address, engine)


def _translate(source: str, target: Any) -> bytes:
    release_pages()
    module = llvm.parse_assembly(source)
    module.verify()
    # The source is already in vector form, so the slow passes have nothing to add.
    passes = llvm.create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.add_simplify_cfg_pass()
    passes.run(module, llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options()))
    release_pages()
    code: bytes = target.emit_object(module)
    release_pages()
    return code


def _seal(origin: bytes, code: bytes) -> bytes:
    return hashlib.sha256(origin + code).digest()


def _kept(path: Path, origin: bytes) -> bytes | None:
    """Return the code in a file, if it is whole and was made from these sources by this LLVM."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    code = content[_SEAL_BYTES:]
    return code if content[:_SEAL_BYTES] == _seal(origin, code) else None
