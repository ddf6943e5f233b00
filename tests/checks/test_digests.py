"""Hashing in lanes, and ahead of the checks, gives the digests that hashlib gives."""

import hashlib
import os
import sys
from array import array
from contextlib import ExitStack
from pathlib import Path
from random import Random

import pytest

from pdsgen.checks import digests, md5_lanes
from pdsgen.checks.digests import hashing_ahead, knowing
from pdsgen.checks.files import md5_of
from pdsgen.checks.md5_lanes import CHUNK_BYTES, Md5Lanes, compiled
from pdsgen.native import compiler
from pdsgen.tables.source import open_source

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or "avx2" not in Path("/proc/cpuinfo").read_text(), reason="needs Linux and AVX2"
)


def md5(data):
    return hashlib.md5(data).hexdigest()


@pytest.fixture
def any_size(monkeypatch):
    monkeypatch.setattr(digests, "LEAST_BYTES", 1)
    monkeypatch.setattr(digests, "_COMPILE_BYTES", 1)


def written(folder, sizes):
    paths = [folder / f"{number}.dat" for number in range(len(sizes))]
    for number, (path, size) in enumerate(zip(paths, sizes, strict=True)):
        path.write_bytes(Random(number).randbytes(size))
    return paths


def some_size(random):
    return max(0, random.choice((0, 64, 4096, CHUNK_BYTES)) * random.randrange(4) + random.randint(-70, 70))


def in_lanes(machine, paths, stop=0, more=0):
    with ExitStack() as stack:
        files = [
            (stack.enter_context(path.open("rb")).fileno(), path.stat().st_size + more) for path in paths
        ]
        return machine.digests(files, array("b", [stop]))


@pytest.mark.parametrize("lanes", [8, 16])
@pytest.mark.parametrize("processor", [None, "haswell"])
def test_lanes_agree_with_hashlib_for_any_mix_of_sizes(tmp_path, processor, lanes):
    machine, random = Md5Lanes(lanes, processor), Random(1)
    paths = written(tmp_path, [*range(130), *(some_size(random) for _ in range(200))])
    expected = {path: md5(path.read_bytes()) for path in paths}
    for _ in range(200):
        some = random.sample(paths, random.randint(0, lanes))
        assert in_lanes(machine, some) == [expected[path] for path in some]


def test_a_length_beyond_32_bits_is_padded_in_full(tmp_path):
    (path,) = written(tmp_path, [9])
    os.truncate(path, 2**29 + 1)
    with path.open("rb") as file:
        assert in_lanes(compiled(8), [path]) == [hashlib.file_digest(file, "md5").hexdigest()]


def test_no_digest_is_given_for_a_file_that_shrank_or_for_work_that_was_stopped(tmp_path):
    paths = written(tmp_path, [0, 100, CHUNK_BYTES - 1, 3 * CHUNK_BYTES])
    assert in_lanes(compiled(8), paths, more=1) == in_lanes(compiled(8), paths, stop=1) == [None] * 4


def test_wrong_code_fails_its_proof_and_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(compiler, "_FOLDER", tmp_path)
    monkeypatch.setattr(md5_lanes, "_ROUNDS", (*md5_lanes._ROUNDS[:3], (0, 7, (6, 10, 15, 20))))
    with pytest.raises(RuntimeError, match="differ"):
        Md5Lanes(8)
    assert compiled.__wrapped__(8) is None


def hashed_ahead(paths):
    with hashing_ahead(map(str, paths), 1) as known:
        return list(known)


def scanned_md5(path):
    with open_source(path, digest=True) as file:
        file.read(10, 100)
        return file.md5()


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("seed", range(6))
def test_files_of_any_sizes_have_their_digests_when_hashed_ahead(tmp_path, any_size, seed, threads):
    random = Random(seed)
    paths = written(tmp_path, [some_size(random) for _ in range(random.randint(12, 40))])
    expected = [md5(path.read_bytes()) for path in paths]
    unfit = [str(paths[0]), str(tmp_path), str(tmp_path / "absent"), "\0"]
    with hashing_ahead([*map(str, paths), *unfit], threads) as known, knowing(known):
        assert known and all(wait() for wait in known.values())
        assert list(map(md5_of, paths)) == list(map(scanned_md5, paths)) == expected


def test_a_file_that_could_not_be_hashed_ahead_is_hashed_by_its_check(tmp_path, any_size):
    paths = written(tmp_path, [1000] * 4)
    with knowing(dict.fromkeys(hashed_ahead(paths), lambda: None)):
        assert md5_of(paths[0]) == scanned_md5(paths[0]) == md5(paths[0].read_bytes())


def test_a_file_that_dwarfs_the_rest_is_left_to_hashlib(tmp_path, any_size):
    known = hashed_ahead(written(tmp_path, [90_000, 1000, 1001, 1002]))
    assert sorted(stamp.size for stamp in known) == [1000, 1001, 1002]


def test_a_file_that_changes_after_it_was_hashed_is_hashed_again(tmp_path, any_size):
    paths = written(tmp_path, [1000] * 4)
    for path in paths:
        os.utime(path, (0, 0))
    with knowing(dict.fromkeys(hashed_ahead(paths), lambda: "known")):
        paths[0].write_bytes(bytes(1000))
        assert [md5_of(path) for path in paths] == [md5(bytes(1000)), "known", "known", "known"]


def test_a_file_that_is_not_in_memory_is_not_read_ahead(tmp_path, any_size):
    paths = written(tmp_path, [50_000] * 4)
    paths[0].write_bytes(b"")
    os.truncate(paths[0], 50_001)  # No page of a hole has been in memory.
    assert [stamp.size for stamp in hashed_ahead(paths)] == [50_000] * 3


def test_without_lanes_nothing_is_hashed_ahead(tmp_path, any_size, monkeypatch):
    monkeypatch.setattr(md5_lanes, "compiled", lambda _: None)
    assert hashed_ahead(written(tmp_path, [1000] * 4)) == []


def test_a_file_that_changes_while_it_is_hashed_has_no_known_digest(tmp_path, any_size):
    paths = written(tmp_path, [1000] * 4)
    os.utime(paths[0], (0, 0))
    with knowing(dict.fromkeys(hashed_ahead(paths), lambda: paths[0].write_bytes(bytes(1000)) and "stale")):
        assert md5_of(paths[0]) == md5(bytes(1000))
