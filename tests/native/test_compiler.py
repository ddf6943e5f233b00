"""Machine code is kept between runs, and is used again only if it is whole and from today's sources."""

import ctypes

import pytest

from pdsgen.native import compiler
from pdsgen.native.ir import Code


@pytest.fixture
def module(tmp_path, monkeypatch):
    monkeypatch.setattr(compiler, "_FOLDER", tmp_path / "kept")
    (tmp_path / "module.py").write_text("first")
    return tmp_path / "module.py"


def answer(module, number):
    """Compile a function that stores `number`, and return what the function at hand stores."""

    def write():
        code = Code()
        code.argument.store(number)
        return code.text("answer")

    compiled, found = compiler.compile_function("answer", write, [module]), ctypes.c_int64()
    ctypes.CFUNCTYPE(None, ctypes.c_void_p)(compiled.address)(ctypes.byref(found))
    return found.value


def test_code_is_kept_until_its_source_changes(module):
    assert [answer(module, 1), answer(module, 2)] == [1, 1]
    module.write_text("second")
    assert answer(module, 3) == 3
    assert len(list(compiler._FOLDER.iterdir())) == 1


def test_another_llvm_compiles_anew(module, monkeypatch):
    answer(module, 1)
    monkeypatch.setattr(compiler.llvm, "llvm_version_info", (1, 0, 0))
    assert answer(module, 2) == 2


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda kept: kept[:-1], lambda kept: kept[:99] + kept[100:]]
)
def test_damaged_code_is_never_run(module, damage):
    answer(module, 1)
    (kept,) = compiler._FOLDER.iterdir()
    kept.write_bytes(damage(kept.read_bytes()))
    assert answer(module, 2) == 2


def test_without_a_place_to_keep_it_code_is_compiled_each_time(module):
    compiler._FOLDER.write_text("not a folder")
    assert [answer(module, 1), answer(module, 2)] == [1, 2]
