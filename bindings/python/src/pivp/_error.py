"""Statuses as exceptions."""

from typing import TYPE_CHECKING, Any, Self

from ._library import c, decode
from ._stored import Stored

if TYPE_CHECKING:
    from ._grid import Grid
    from ._solution import Solution

OK, EVENT, TOO_LARGE = 0, 8, -3


class Error(Stored, Exception):
    """An error or an early stop.

    `status` is that of the C interface, such as "time_limit" or "parse_error". `code` is its
    number: positive for an early stop, negative for an error. `message` gives the cause and,
    where there is one, the cure. `partial` is what was proved, perhaps wider than `eps`, or None.
    """

    _stored = ("status", "code", "message", "partial")

    def __init__(
        self, status: str, code: int, message: str, partial: "Solution | Grid | None" = None
    ) -> None:
        super().__init__(f"{status}: {message}")
        self.status, self.code, self.message = status, code, message
        self.partial: Any = partial

    @classmethod
    def _restore(cls, fields: dict[str, Any]) -> Self:
        return cls(**fields)


def status_name(code: int) -> str:
    return decode(c.status_name(code)).removeprefix("PIVP_").lower()


def failure(code: int) -> Error | None:
    """The error of this thread's last call, which returned `code`."""
    return None if code in (OK, EVENT) else Error(status_name(code), code, decode(c.last_error()))


def check(code: int) -> None:
    if error := failure(code):
        raise error
