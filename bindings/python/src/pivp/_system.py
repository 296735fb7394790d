"""A system of equations."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from ctypes import c_size_t, c_uint32, sizeof
from functools import cached_property
from typing import Any, Self, TypeAlias

from ._error import check
from ._library import Handle, c, decode, encode
from ._number import Number, count, exact
from ._order import arranged, entries
from ._stored import Immutable
from ._tracing import trace

Term: TypeAlias = tuple[int, Number, Sequence[int] | Mapping[str, int]]

_SIZE_BITS = 8 * sizeof(c_size_t)


class System(Immutable):
    """A system y' = f(t, y). It never changes, so threads may share it.

    The source is text, a system to copy, or the dimension of the system y' = 0. Keywords give
    parameters new values. A term `(equation, coefficient, exponents)` adds
    `coefficient * prod(y ** exponents)` to an equation. `str(system)` parses back.

        spring = pivp.System("k = 4; x' = v; v' = -k*x")
        stiffer = pivp.System(spring, k=9)
        circle = pivp.System(2, [(0, 1, [0, 1]), (1, -1, [1, 0])])
    """

    _handle: Handle
    _stored = ("_text",)

    def __init__(
        self, source: "str | int | System", terms: Iterable[Term] = (), /, **parameters: Any
    ) -> None:
        handle = vars(self)["_handle"] = Handle(c.system_free)
        if isinstance(source, System):
            check(c.system_clone(source._handle, handle))
        elif isinstance(source, str):
            check(c.system_parse(encode(source, "the text"), handle))
        elif callable(source):
            raise TypeError("to make a system from a function, call pivp.System.trace(f, dim)")
        elif isinstance(source, os.PathLike):
            raise TypeError("to make a system from a file, call pivp.System.read(path)")
        else:
            check(c.system_new(count(source, _SIZE_BITS, "the dimension"), handle))
        for term in terms:
            self._add(*term)
        for key, values in parameters.items():
            for name, value in entries(key, values):
                number = encode(exact(value, name), name)
                check(c.system_set_parameter(handle, encode(name, "a name"), number))

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """The system whose text is in a file."""
        handle = Handle(c.system_free)
        check(c.system_read(encode(os.fsdecode(path), "the path"), handle))
        return super()._restore({"_handle": handle})

    @classmethod
    def trace(
        cls,
        f: Callable[..., Any],
        variables: int | Sequence[str],
        /,
        args: Iterable[Any] = (),
        **parameters: Any,
    ) -> Self:
        """The system y' = f(t, y, *args, **parameters), from one call of `f` on symbols.

        `variables` is their number, or their names. `args` are passed as they are. Each keyword is
        passed as a symbol, or an array of them, and is a parameter of the system. A double in `f`
        is the exact number that it is. What cannot be traced raises `TraceError`.
        """
        text, _ = trace(f, variables, tuple(args), parameters)
        # A string is checked to be a number, and not some other part of a text.
        pairs = (pair for key, values in parameters.items() for pair in entries(key, values))
        return cls(text, **{name: value for name, value in pairs if isinstance(value, str)})

    @property
    def dim(self) -> int:
        """The number of variables."""
        return int(c.system_dim(self._handle))

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of their equations."""
        return tuple(decode(c.system_variable(self._handle, i)) for i in range(self.dim))

    @cached_property
    def _text(self) -> str:
        return decode(c.system_text(self._handle))

    @classmethod
    def _restore(cls, fields: dict[str, Any]) -> Self:
        return cls(fields["_text"])

    def _add(self, equation: int, coefficient: Number, exponents: object) -> None:
        powers = [
            count(n, 32, "an exponent") for n in arranged(exponents, self.variables, "a term")
        ]
        index = count(equation, _SIZE_BITS, "a term's equation")
        factor = encode(exact(coefficient, "a coefficient"), "a coefficient")
        array = (c_uint32 * len(powers))(*powers)
        check(c.system_add_term(self._handle, index, factor, array, len(powers)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"pivp.System({self._text!r})"
