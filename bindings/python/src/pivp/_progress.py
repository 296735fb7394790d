"""The callback of a run. Only there does Python get control in a solve, and so take Ctrl-C."""

import sys
import threading
import time
from collections.abc import Callable
from typing import TypeAlias

from ._error import Error, check, failure
from ._library import PROGRESS, Handle, c

Report: TypeAlias = Callable[[float, float], object]


class Bar:
    """A progress bar, which appears once a run has taken a second."""

    def __init__(self) -> None:
        self.began, self.width = time.monotonic(), 0

    def __call__(self, t: float, done: float) -> None:
        if time.monotonic() - self.began >= 1:
            line = f"{int(100 * done):3}% |{'█' * int(30 * done):30}| t = {t:.6g}"
            self.width = max(self.width, len(line))
            print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        # A notebook knows the carriage return, but not a terminal's code for erasing.
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)


def _is_watched() -> bool:
    """Whether this is a prompt or a notebook, and no worker that one has forked."""
    multiprocessing = sys.modules.get("multiprocessing")
    if multiprocessing and multiprocessing.parent_process():
        return False
    at_prompt = hasattr(sys, "ps1") or bool(sys.flags.interactive)
    return at_prompt and ("ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty()))


class Watch:
    """Reports progress, and keeps what a report or a signal handler raises."""

    def __init__(self, report: Report | None) -> None:
        self.report = report
        self.raised: BaseException | None = None
        self.outer_hook = sys.unraisablehook

    def tick(self, _user: object, t: float, done: float) -> bool:
        try:
            return self.raised is not None or bool(self.report and self.report(t, done))
        except BaseException as error:  # noqa: BLE001
            self.raised = error
            return True

    def hook(self, lost: "sys.UnraisableHookArgs") -> None:
        """A pending signal raises on entry to `tick`, before its `try`, and ctypes sends that here.

        The library then gets any answer. If it goes on, the next tick stops it.
        """
        if lost.exc_traceback and lost.exc_traceback.tb_frame.f_code is Watch.tick.__code__:
            self.raised = lost.exc_value
        else:
            self.outer_hook(lost)


def watching(
    call: Callable[[], int], options: Handle, progress: bool | Report | None
) -> tuple[int, Error | None]:
    """The status and the error of `call`, which uses `options`."""
    takes_signals = threading.current_thread() is threading.main_thread()
    if progress is None:
        progress = takes_signals and _is_watched()
    if not (isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress is {progress!r}: give True, False or a function of (t, done)")
    watch = Watch(Bar() if progress is True else progress or None)
    callback = PROGRESS(watch.tick)
    if takes_signals or watch.report:
        check(c.options_set_progress(options, callback, None))
    try:
        if takes_signals:
            sys.unraisablehook = watch.hook
        code = call()
        if watch.raised is not None:
            raise watch.raised
        return code, failure(code)
    finally:
        if takes_signals:
            sys.unraisablehook = watch.outer_hook
        if isinstance(watch.report, Bar):
            watch.report.erase()
