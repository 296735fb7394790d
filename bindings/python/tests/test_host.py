"""Signals, threads, the progress bar and other processes."""

import copy
import multiprocessing
import os
import pickle
import pty
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest
from common import CIRCLE, DUFFING, ENDLESS_RUN, PACKAGE, POLE, circle_at, encloses, mp, python

import pivp

ENDLESS = f"pivp.solve(pivp.System({DUFFING!r}), **{ENDLESS_RUN!r}, time_limit=%g)"


def endless(**options):
    return pivp.solve(pivp.System(DUFFING), **ENDLESS_RUN, time_limit=60, **options)


@pytest.mark.parametrize(
    "call",
    [
        ENDLESS % 60,
        "pivp.solve_ivp(lambda t, y: [y[1], -y[0]**3], (0, 1e9), [1, 0], t_eval=[1], time_limit=60)",
    ],
    ids=["solve", "solve_ivp"],
)
def test_ctrl_c(call):
    # After the limit, the interrupt would come too: the time tells that it ended the run.
    script = f"""
import os, pivp, signal, sys, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.stderr = sys.stdout
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
began = time.monotonic()
try:
    {call}
except KeyboardInterrupt:
    print(time.monotonic() - began < 60, sys.unraisablehook is sys.__unraisablehook__)
"""
    assert python("-c", script) == "True True\n"


def test_what_another_signals_handler_raises_comes_out():
    def expire(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGALRM, expire)
    try:
        with pytest.raises(TimeoutError):
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            endless()
    finally:
        signal.signal(signal.SIGALRM, before)


def test_progress_cancels_and_raises():
    seen = []
    with pytest.raises(pivp.Error, match="cancelled") as stop:
        endless(progress=lambda t, done: seen.append((t, done)) or len(seen) == 2)
    assert len(seen) == 2 and all(0 <= done < 1 for _, done in seen)
    assert not stop.value.partial.arrived
    with pytest.raises(ZeroDivisionError):
        endless(progress=lambda t, done: 1 / 0)


def test_python_runs_during_a_solve():
    # The thread has no callback, in which it would let go of the GIL.
    started = threading.Event()

    def work():
        started.set()
        with pytest.raises(pivp.Error, match="time_limit"):
            pivp.solve(system, **ENDLESS_RUN, time_limit=1)

    system, inside = pivp.System(DUFFING), 0
    thread = threading.Thread(target=work)
    thread.start()
    started.wait()
    while thread.is_alive():
        frame = sys._current_frames().get(thread.ident)
        inside += frame is not None and frame.f_code.co_filename.endswith("_solve.py")
        thread.join(0.01)
    assert inside > 3


def test_threads_share_a_system():
    run = partial(pivp.solve, pivp.System(CIRCLE), [0, 1], eps=1e-30)
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(run, [(0, t) for t in range(20)])
        assert all(mp.sin(t) in s[0] for t, s in enumerate(results))


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    with os.fdopen(ours, "rb", buffering=0) as terminal:
        subprocess.run([sys.executable, *arguments], input=b"", stderr=theirs, check=True)
        os.write(theirs, b"end")
        shown = b""
        while not shown.endswith(b"end"):
            shown += terminal.read(4096)
        os.close(theirs)
    return shown.decode().removesuffix("end")


def test_a_bar_is_shown_only_when_interactive():
    script = f"import pivp\ntry: {ENDLESS % 1.6}\nexcept pivp.Error: pass"
    shown = on_a_terminal("-i", "-c", script)
    assert "  0% |" in shown and "| t = " in shown and "   \r>>> " in shown
    assert on_a_terminal("-c", script) == ""


@pytest.mark.parametrize("start", ["spawn", "forkserver"])
def test_multiprocessing(start):
    circle, pole = pivp.System.trace(lambda t, y: [y[1], -y[0]], 2), pivp.System(POLE)
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        s = pool.submit(pivp.solve, circle, [0, 1], (0, 1), eps=1e-30).result()
        error = pool.submit(pivp.solve, pole, [1], (0, 2), eps=1e-9).exception()
    assert mp.sin(1) in s[0]
    assert error.status == "step_too_small" and 1 / (1 - error.partial.t.mid) in error.partial[0]


def samples():
    """What the files in stored/ hold. A new format adds a file, and no file is ever rewritten."""
    system, event = pivp.System("k = 4; x' = y; y' = -k*x", k=1), pivp.Event("x", -1, 1)
    s = pivp.solve(system, [0, 1], (0, 4), eps=1e-30, events=event, jacobian=True, dense=True)
    with pytest.raises(pivp.Error) as stop:
        pivp.solve(pivp.System(POLE), [1], (0, 2), eps=1e-9)
    result = pivp.solve_ivp(system, (0, 4), [0, 1], t_eval=[1], dense_output=True, events=event)
    return system, event, s, s([1, 2]), stop.value, result


@pytest.mark.parametrize("file", [None, *sorted((PACKAGE / "tests/stored").glob("*.pickle"))])
def test_pickles_open(file):
    stored = file.read_bytes() if file else pickle.dumps(samples())
    system, event, s, grid, error, result = pickle.loads(stored)
    assert mp.sin(1) in pivp.solve(system, [0, 1], (0, 1), eps=1e-30)["x"]
    assert event == pivp.Event("x", -1, 1)
    assert mp.pi + 0 in s.t and -1 in s["y"] and -1 in s.jacobian[0, 0] and s.events[0].which == 0
    assert (s.status, s.arrived, s.hint, s.path_bytes) == ("event", True, None, 0)
    assert s.inner("y") is None
    assert "t = [3.14159265358979" in repr(s) and s.t.doubles()[0] == float(mp.pi)
    assert encloses(grid.mid, grid.radius, circle_at([1, 2]))
    assert "blow up" in str(error) and error.code == 6 and error.partial.t < 1
    assert result.status == 1 and encloses(result.y, result.radius, circle_at([1]))
    for path in (s, result.sol):
        with pytest.raises(ValueError, match="does not pass through pickle"):
            path(1)


def test_a_pickle_of_a_later_format_is_refused():
    restore, (version, *rest) = pivp.System(CIRCLE).__reduce__()
    with pytest.raises(ValueError, match="upgrade"):
        restore(version + 1, *rest)


def test_a_copy_keeps_its_path():
    s = pivp.solve(pivp.System(CIRCLE), [0, 1], (0, 2), eps=1e-9, dense=True)
    assert mp.sin(1) in copy.deepcopy(s)(1)[0]
