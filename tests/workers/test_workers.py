import itertools
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from pdsgen.checks import threads
from pdsgen.checks.digests import LEAST_BYTES
from pdsgen.checks.task import Task
from pdsgen.cli.progress import status
from pdsgen.errors import DataError, PdsgenError
from pdsgen.workers import Done, Tally, Workers, dispatch
from tests.support import ROOT
from tests.workers import chores
from tests.workers.processes import has_ended, holders, until

LARGE = 1 << 30


def run(tasks, jobs=2, **options):
    with Workers(jobs, **options) as workers:
        return list(workers.map(tasks))


def test_a_small_job_stays_in_this_process():
    assert run(Task(chores.square, (n,)) for n in range(5)) == [(n * n, os.getpid()) for n in range(5)]


def test_one_large_task_stays_here_with_every_core():
    assert run([Task(chores.budget, (), LARGE)], jobs=3) == [3]
    assert run([Task(chores.budget, (), LARGE)] * 2, jobs=1) == [1, 1]


def test_small_tasks_beside_one_large_task_start_no_worker():
    tasks = [Task(chores.square, (0,), LARGE), Task(chores.square, (1,)), Task(chores.square, (2,))]
    assert {pid for _, pid in run(tasks)} == {os.getpid()}


@pytest.mark.skipif(sys.platform != "linux", reason="Files are hashed ahead only on Linux.")
@pytest.mark.parametrize("threaded", [True, False])
def test_large_files_in_memory_stay_here_if_threads_can_share_them(tmp_path, threaded):
    paths = [tmp_path / str(number) for number in range(4)]
    for path in paths:
        path.write_bytes(bytes(LEAST_BYTES))
    tasks = [Task(chores.square, (1,), LARGE // 4, (str(path),), threaded) for path in paths]
    assert {pid == os.getpid() for _, pid in run(tasks)} == {threaded}


def test_a_large_job_goes_to_workers_and_comes_back_in_order():
    items = [
        Done((n * n, None)) if n % 3 == 0 or 500 < n < 2000 else Task(chores.square, (n,))
        for n in range(3000)
    ]
    results = run(items)
    assert [value for value, _ in results] == [n * n for n in range(3000)]
    pids = {pid for _, pid in results} - {None}
    assert 1 <= len(pids) <= 2
    assert os.getpid() not in pids
    assert all(map(has_ended, pids))


def test_tasks_that_prove_slow_move_to_workers(monkeypatch):
    monkeypatch.setattr(dispatch, "POOL_SECONDS", 1e-12)
    pids = [pid for _, pid in run(Task(chores.square, (n,)) for n in range(6))]
    assert pids[:2] == [os.getpid()] * 2
    assert os.getpid() not in pids[2:]


def test_cores_are_shared_by_size():
    assert run([Task(chores.budget, (), LARGE)] * 4) == [1] * 4
    assert run([Task(chores.budget, (), 5 * LARGE), Task(chores.budget, (), LARGE // 4)]) == [2, 1]


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no CPU affinity")
def test_cpu_affinity_is_respected():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert run([Task(chores.square, (2,), LARGE)] * 3, jobs=None) == [(4, os.getpid())] * 3
    finally:
        os.sched_setaffinity(0, allowed)


def test_a_containers_cpu_quota_is_respected(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    monkeypatch.setattr(threads, "_CPU_QUOTA", tmp_path / "cpu.max")
    for text, expected in (("max 100000", 64), ("150000 100000", 2)):
        (tmp_path / "cpu.max").write_text(text)
        assert threads.cores() == expected


def test_only_a_bounded_number_of_tasks_is_drawn():
    counter = itertools.count()
    with Workers(2) as workers:
        results = workers.map(Task(chores.square, (n,)) for n in counter)
        assert len(list(itertools.islice(results, 5000))) == 5000
    assert next(counter) < 7000


def test_what_a_task_prints_or_reads_leaves_the_pipes_alone(capfd):
    assert run([Task(chores.chatter, (), LARGE)] * 2) == [b"", b""]
    assert capfd.readouterr().out == ""


def test_exceptions_come_back_as_they_were_raised():
    with pytest.raises(DataError) as caught:
        run([Task(chores.refuse, (), LARGE)] * 2)
    assert caught.value.findings[0].rule == "file.missing"
    with pytest.raises(RuntimeError, match="ValueError"):
        run([Task(chores.raise_what_cannot_be_pickled, (), LARGE)] * 2)


def test_a_dead_worker_is_a_failure_of_the_tool():
    with pytest.raises(PdsgenError, match=r"worker process died \(signal 9\)"):
        run([Task(chores.square, (1,), LARGE), Task(chores.die, (), LARGE), Task(chores.square, (1,), LARGE)])


def test_jobs_must_be_positive():
    with pytest.raises(PdsgenError, match="1 or more"):
        Workers(0)


def test_progress_counts_up_to_the_total():
    seen = []
    run([Task(chores.square, (n,), 10) for n in range(3)], progress=lambda tally: seen.append(replace(tally)))
    assert seen == [Tally(n, 3, 10 * n, 30, True) for n in range(4)]


def test_status_gives_rate_and_time_left():
    assert status(Tally(10, 40, 500_000_000, 2_000_000_000, True), 25) == "10 of 40 files, 20 MB/s, 1:15 left"
    assert status(Tally(100, 100_000, 0, 0, False), 2) == "100 of 100,000+ files, 50.0/s"
    assert status(Tally(0, 1, 0, 9, True), 3700) == "0 of 1 file, 1:01:40 so far"


SCRIPT = """
import sys
from pdsgen.workers import Workers
from pdsgen.checks import threads
from pdsgen.checks.task import Task
from pdsgen.cli.output import progress
from tests.workers import chores
print("started")
try:
    with progress() as shown, Workers(2, progress=shown) as workers:
        print(list(workers.map([Task(chores.hold, (sys.argv[1], 1), 1 << 30)] * 4)))
except KeyboardInterrupt:
    sys.exit(130)
"""


@pytest.fixture
def script(tmp_path):
    """Start a user's script, which has no main guard, and wait until both its workers are busy."""
    (tmp_path / "script.py").write_text(SCRIPT)
    started = []

    def start(stderr=subprocess.PIPE):
        process = subprocess.Popen(
            [sys.executable, tmp_path / "script.py", tmp_path],
            env=os.environ | {"PYTHONPATH": str(ROOT), "TERM": "xterm", "COLUMNS": "100"},
            stdout=subprocess.PIPE,
            stderr=stderr,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        until(lambda: len(holders(tmp_path)) == 2)
        return process

    yield start
    for process in started:
        with process:
            process.kill()


def test_a_script_needs_no_main_guard_and_a_pipe_gets_no_progress(script, tmp_path):
    process = script()
    (tmp_path / "go").touch()
    assert process.communicate(timeout=60) == (b"started\n[1, 1, 1, 1]\n", b"")


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_workers_end_quietly_with_their_parent(script, tmp_path, number, code):
    process = script()
    os.killpg(process.pid, number)
    assert process.communicate(timeout=60)[1] == b""
    assert process.returncode == code
    until(lambda: all(has_ended(pid) for pid, _ in holders(tmp_path)))


def test_a_terminal_gets_a_bar_and_its_cursor_back(script):
    ours, theirs = os.openpty()
    process = script(stderr=theirs)
    screen = b""
    while b"0 of 4 files" not in screen:
        screen += os.read(ours, 4096)
    process.send_signal(signal.SIGINT)
    while b"\x1b[?25h" not in screen:
        screen += os.read(ours, 4096)
    assert process.wait(60) == 130
    os.close(ours)
    os.close(theirs)
