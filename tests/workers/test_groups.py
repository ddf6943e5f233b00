"""Tasks with large files to hash are batched so that those files can share lanes."""

import os
import sys
from random import Random

import pytest

from pdsgen.checks.digests import LEAST_BYTES
from pdsgen.checks.task import Task
from pdsgen.limits import MIB
from pdsgen.workers import Workers
from pdsgen.workers.backlog import Backlog, Done


def large(number, size=50 * MIB):
    return Task(int, (number,), size, (f"absent-{number}",))


@pytest.mark.parametrize(
    ("count", "width", "size", "lengths"),
    [(20, 2, 50, [10, 10]), (40, 2, 50, [16, 16]), (5, 2, 50, []), (5, 1, 50, [5]), (40, 2, 5000, [])],
)
def test_groups_share_the_files_evenly_among_the_workers(count, width, size, lengths):
    assert Backlog((large(n, size * MIB) for n in range(count)), 100).groups(width) == lengths


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_their_order_for_any_mix_of_tasks(jobs):
    random = Random(jobs)
    kinds = [Done, lambda n: Task(int, (n,)), large, lambda n: large(n, random.randrange(4, 900) * MIB)]
    with Workers(jobs) as workers:
        for count in (3, 7, 30, 200, 1500):
            weights = [random.random() ** 2 for _ in kinds]
            tasks = [random.choices(kinds, weights)[0](number) for number in range(count)]
            assert list(workers.map(tasks)) == list(range(count))


@pytest.mark.skipif(sys.platform != "linux", reason="files are hashed ahead only on Linux")
@pytest.mark.parametrize(
    ("in_memory", "size", "here"), [(True, 50, True), (False, 50, False), (True, 900, False)]
)
def test_threads_serve_for_a_few_gigabytes_that_are_in_memory(tmp_path, in_memory, size, here):
    paths = [tmp_path / f"{number}.dat" for number in range(10)]
    for path in paths:
        path.write_bytes(bytes(LEAST_BYTES * in_memory))
        os.truncate(path, LEAST_BYTES)  # No page of a hole has been in memory.
    with Workers(2) as workers:
        places = set(workers.map(Task(os.getpid, (), size * MIB, (str(path),)) for path in paths))
    assert (os.getpid() in places) == here
