"""The format of pickles.

A pickle calls `pivp._stored.restore` with a version, the name of a class and a dictionary. That
call, the names and the keys must keep their meanings: a later version may only add to them.
"""

from typing import Any, ClassVar, Self

VERSION = 1

_CLASSES: dict[str, type["Stored"]] = {}


class Stored:
    """A value that is pickled as the attributes that `_stored` names."""

    _stored: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        _CLASSES.setdefault(cls.__name__, cls)

    def __reduce__(self) -> tuple[Any, ...]:
        fields = {name: getattr(self, name) for name in self._stored}
        return restore, (VERSION, type(self).__name__, fields)

    @classmethod
    def _restore(cls, fields: dict[str, Any]) -> Self:
        value = cls.__new__(cls)
        vars(value).update(fields)
        return value


class Immutable(Stored):
    """Such a value that never changes, and so is its own copy."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} never changes, so `{name}` cannot be set")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def restore(version: int, name: str, fields: dict[str, Any]) -> Stored:
    if version > VERSION or name not in _CLASSES:
        raise ValueError(
            f"this {name} was pickled in format {version}, and this pivp reads up to {VERSION}: "
            "upgrade the package"
        )
    return _CLASSES[name]._restore(fields)
