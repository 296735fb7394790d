"""100,000 output times of Lorenz: through C, and what each wrapper adds to that."""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pivp
from pivp._library import c

from .cases import CASES, WrongAnswerError
from .runs import UnfinishedError
from .section import Section, best_in_turns, figure, verdict

# grid.cpp has the same figures.
COUNT, END, EPS = 100_000, 100.0, 1e-12
CHECKOUT = Path(__file__).parents[1]


def printed(*command: str | Path, **environment: str) -> dict[str, float]:
    """The seconds that a program prints, each after a name."""
    if not shutil.which(command[0]):
        raise UnfinishedError(f"{command[0]} is not on the PATH")
    run = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    if run.returncode:
        raise UnfinishedError(f"{command[0]} failed: {' '.join(run.stderr.split())[:200]}")
    return {name: float(seconds) for name, seconds in map(str.split, run.stdout.splitlines())}


def cpp() -> list[float]:
    library = Path(os.environ["PIVP_LIBRARY"]).absolute()
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "grid"
        # The loader asks for the SONAME, which another build may have no file of.
        (Path(folder) / "libpivp.so.0").symlink_to(library)
        includes = (f"-I{CHECKOUT / name}" for name in ("include", "bindings/cpp/include"))
        compiler, source = os.environ.get("CXX", "c++"), CHECKOUT / "bench/grid.cpp"
        printed(compiler, "-std=c++17", "-O2", *includes, source, library, "-o", program)
        seconds = printed(program, LD_LIBRARY_PATH=folder)
    return [
        seconds[name] for name in ("c_solve_doubles", "cpp_solve_doubles", "c_grid", "cpp_grid")
    ]


def julia() -> list[float]:
    path = f"{CHECKOUT / 'bindings/julia'}:@stdlib"
    seconds = printed("julia", CHECKOUT / "bench/grid.jl", str(END), str(EPS), JULIA_LOAD_PATH=path)
    return [seconds[name] for name in ("solve_doubles", "saveat", "solution_grid", "read")]


def cpu_seconds(call: Callable[[], object]) -> float:
    start = time.thread_time()
    call()
    return time.thread_time() - start


def python() -> list[float]:
    system, y0 = pivp.System(CASES["lorenz-100"].problem.system), np.ones(3)
    times = np.linspace(0, END, COUNT)
    s = pivp.solve(system, y0, (0, END), eps=EPS, dense=True)
    saved, read = pivp.solve(system, y0, (0, END), eps=EPS, saveat=times), s(times)
    if np.any(abs(saved.mid - read.mid) > saved.radius + read.radius):
        raise WrongAnswerError("the saved states and those read back do not overlap")

    mid, radius = np.zeros((2, COUNT, 3))
    start, at, *results = (array.ctypes.data for array in (y0, times, mid, radius))
    calls = (
        lambda: c.solve_doubles(system._handle, 0, start, 3, at, COUNT, EPS, None, *results, None),
        lambda: pivp.solve(system, y0, (0, END), eps=EPS, saveat=times),
        lambda: c.solution_grid(s._handle, at, COUNT, *results),
        lambda: s(times),
    )
    return best_in_turns(*(partial(cpu_seconds, call) for call in calls))


# Each gives the seconds of a solve through C and through the wrapper, then those of reading a path.
ROWS = {"grid-cpp": cpp, "grid-julia": julia, "grid-python": python}


def measure(name: str) -> list[str]:
    solve_c, solve, read_c, read = seconds = ROWS[name]()
    added = max(solve / solve_c, read / read_c) - 1
    targets = (
        verdict("C under 0.1 s", max(solve_c, read_c) < 0.1),
        verdict("adds under a fifth", added < 0.2),
    )
    return [*map(figure, seconds), f"{added:.0%}", ", ".join(targets)]


SECTION = Section(
    "grid",
    f"{COUNT:,} output times of Lorenz to t = {END:g} within {EPS:g}: solved for, and read from "
    "dense output. Processor time, the best of several runs; each wrapper's process times C too.",
    ["solve: C, s", "wrapper, s", "read: C, s", "wrapper, s", "most added", "target"],
    list(ROWS),
    measure,
)
