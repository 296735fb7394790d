"""Finds the shared library, declares its functions, and owns its handles."""

import os
import sys
from collections.abc import Callable
from ctypes import (
    CDLL,
    CFUNCTYPE,
    POINTER,
    c_char_p,
    c_double,
    c_int32,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)
from functools import cache
from pathlib import Path
from typing import Any

PROGRESS = CFUNCTYPE(c_int32, c_void_p, c_double, c_double)

_STATUS, _TEXT, _REF, _SIZE = c_int32, c_char_p, c_void_p, c_size_t
_OUT, _TEXTS = POINTER(c_void_p), POINTER(c_char_p)

# The result and the arguments of each function of pivp.h, without its prefix.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (_TEXT,),
    "status_name": (_TEXT, _STATUS),
    "last_error": (_TEXT,),
    "system_new": (_STATUS, _SIZE, _OUT),
    "system_add_term": (_STATUS, _REF, _SIZE, _TEXT, POINTER(c_uint32), _SIZE),
    "system_parse": (_STATUS, _TEXT, _OUT),
    "system_read": (_STATUS, _TEXT, _OUT),
    "system_clone": (_STATUS, _REF, _OUT),
    "system_set_parameter": (_STATUS, _REF, _TEXT, _TEXT),
    "system_dim": (_SIZE, _REF),
    "system_variable": (_TEXT, _REF, _SIZE),
    "system_text": (_TEXT, _REF),
    "system_free": (None, _REF),
    "options_new": (_STATUS, _OUT),
    "options_set_time_limit": (_STATUS, _REF, c_double),
    "options_set_step_limit": (_STATUS, _REF, c_uint64),
    "options_set_memory_limit": (_STATUS, _REF, c_uint64),
    "options_set_min_step": (_STATUS, _REF, _TEXT),
    "options_set_relative": (_STATUS, _REF, _TEXT),
    "options_set_excess": (_STATUS, _REF, _TEXT),
    "options_set_threads": (_STATUS, _REF, c_uint32),
    "options_set_progress": (_STATUS, _REF, PROGRESS, _REF),
    "options_set_dense": (_STATUS, _REF, c_int32),
    "options_add_event": (_STATUS, _REF, _TEXT, c_int32, c_uint64),
    "options_set_jacobian": (_STATUS, _REF, c_int32),
    "options_set_method": (_STATUS, _REF, c_int32),
    "options_set_measure_length": (_STATUS, _REF, c_int32),
    "options_free": (None, _REF),
    "solve_ex": (_STATUS, _REF, _TEXT, _TEXTS, _SIZE, _TEXT, _TEXT, _REF, _OUT),
    "solve_variable": (_STATUS, _REF, _TEXT, _TEXTS, _SIZE, _TEXT, _TEXT, _TEXT, _REF, _OUT),
    "compute_taylor": (_STATUS, _REF, _TEXTS, _SIZE, c_uint64, _TEXT, _TEXT, _REF, _OUT),
    "solve_doubles": (
        *(_STATUS, _REF, c_double, _REF, _SIZE, _REF, _SIZE, c_double),
        *(_REF, _REF, _REF, POINTER(_SIZE)),
    ),
    "solution_dim": (_SIZE, _REF),
    "solution_time": (_REF, _REF),
    "solution_value": (_REF, _REF, _SIZE),
    "solution_inner": (_REF, _REF, _SIZE),
    "solution_steps": (c_uint64, _REF),
    "solution_arrived": (c_int32, _REF),
    "solution_at": (_STATUS, _REF, _TEXT, _OUT),
    "solution_range": (_STATUS, _REF, _TEXT, _TEXT, _TEXT, _OUT),
    "solution_grid": (_STATUS, _REF, _REF, _SIZE, _REF, _REF),
    "solution_path_bytes": (_SIZE, _REF),
    "solution_event_count": (_SIZE, _REF),
    "solution_event": (_STATUS, _REF, _SIZE, POINTER(_SIZE), _OUT),
    "solution_jacobian": (_REF, _REF, _SIZE, _SIZE),
    "solution_hint": (_REF, _REF),
    "solution_length": (_REF, _REF),
    "solution_integral": (_REF, _REF),
    "solution_free": (None, _REF),
    "ball_mid": (_TEXT, _REF),
    "ball_radius": (_TEXT, _REF),
    "ball_decimal": (_TEXT, _REF),
    "ball_double": (_STATUS, _REF, POINTER(c_double), POINTER(c_double)),
}


def _locate() -> Path:
    if named := os.environ.get("PIVP_LIBRARY"):
        return Path(named).absolute()
    name = "libpivp.dylib" if sys.platform == "darwin" else "libpivp.so"
    package = Path(__file__).resolve().parent
    # The second is for a package that is used from its place in the checkout.
    for folder in (package, (package / "../../../../target/release").resolve()):
        if (folder / name).exists():
            return folder / name
    raise OSError(f"{package} has no {name}: install the package with pip, or set PIVP_LIBRARY")


@cache
def _load() -> CDLL:
    return CDLL(str(_locate()))


class _Functions:
    """`c.solve_ex` is `pivp_solve_ex`, looked up at its first use. A call releases the GIL."""

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in SIGNATURES:
            raise AttributeError(name)
        function = _load()[f"pivp_{name}"]
        function.restype, *arguments = SIGNATURES[name]
        function.argtypes = arguments
        setattr(self, name, function)
        return function


c = _Functions()


class Handle(c_void_p):
    """An `out` argument that owns what is written to it, so that no exception can leak that."""

    def __init__(self, free: Callable[["Handle"], None]) -> None:
        super().__init__()
        self._free = free

    def __del__(self) -> None:
        if self.value:
            self._free(self)


def encode(text: str, place: str) -> bytes:
    """Text for C, which would take a NUL for its end."""
    if not isinstance(text, str):
        raise TypeError(f"{place} is of type {type(text).__name__}: give a string")
    if "\0" in text:
        raise ValueError(f"{place} holds a NUL character: take it out")
    return text.encode()


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def version() -> str:
    """The version of the loaded library, as "major.minor.patch"."""
    return decode(c.version())
