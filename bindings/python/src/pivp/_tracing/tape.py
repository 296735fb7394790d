"""The operations of a traced function, and their text."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .._number import write_fraction

# No text of more operations is within the library's limit on names, numbers and signs.
MAX_NODES = 2**22
# A longer expression gets a name, which bounds both the nesting and the copying of text.
LONGEST_INLINE = 200

SUM, PRODUCT, POWER, ATOM = range(4)

# How an operator is written, how tightly it binds, and how tightly each operand must.
_OPERATORS = {
    "+": ("{} + {}", SUM, (SUM, PRODUCT)),
    "-": ("{} - {}", SUM, (SUM, PRODUCT)),
    "negative": ("-{}", SUM, (PRODUCT,)),
    "*": ("{}*{}", PRODUCT, (PRODUCT, POWER)),
    "/": ("{}/{}", PRODUCT, (PRODUCT, POWER)),
    "^": ("{}^{}", POWER, (ATOM, ATOM)),
}


class TraceError(TypeError):
    """A function did something that cannot be traced. The message says what to write instead."""


class Node(NamedTuple):
    """An operator or a function with its operands. Without any, a name or a number."""

    head: str
    operands: tuple[int, ...] = ()


class Tape:
    """Distinct nodes, each after its operands, so that no pass over them needs to recurse."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._indices: dict[Node, int] = {}
        # The first refusal. A function that catches it has not computed what it would on numbers.
        self.refusal: TraceError | None = None
        self._zero, self._one = self.constant(Fraction(0)), self.constant(Fraction(1))

    def refuse(self, message: str) -> TraceError:
        error = TraceError(message)
        self.refusal = self.refusal or error
        return error

    def constant(self, value: Fraction) -> int:
        return self.add(write_fraction(value))

    def add(self, head: str, *operands: int) -> int:
        if len(operands) == 2 and (same := self._shortcut(head, *operands)) is not None:
            return same
        node = Node(head, operands)
        index = self._indices.setdefault(node, len(self.nodes))
        if index == len(self.nodes):
            if index >= MAX_NODES:
                raise self.refuse("the function takes more than the limit of 2^22 operations")
            self.nodes.append(node)
        return index

    def _shortcut(self, head: str, a: int, b: int) -> int | None:
        """Drops what the zeros and ones of a matrix, or the start of a sum, would add."""
        if (head in ("+", "-") and b == self._zero) or (head in ("*", "/", "^") and b == self._one):
            return a
        if (head, a) in (("+", self._zero), ("*", self._one)):
            return b
        # Zero times anything but a name or a number may have no value.
        if head == "*" and self._zero in (a, b):
            return None if self.nodes[a].operands or self.nodes[b].operands else self._zero
        return None

    def write(self, results: Sequence[int], prefix: str) -> tuple[list[str], list[str]]:
        """The definitions that the results need, named from `prefix`, and the text of each."""
        uses = [0] * len(self.nodes)
        for index in results:
            uses[index] += 1
        for index in reversed(range(len(self.nodes))):
            for operand in self.nodes[index].operands if uses[index] else ():
                uses[operand] += 1
        definitions: list[str] = []
        written: dict[int, tuple[str, int]] = {}
        for index, (head, operands) in enumerate(self.nodes):
            if not uses[index]:
                continue
            text, binding = _write(head, [written[operand] for operand in operands])
            if len(text) > LONGEST_INLINE or (operands and uses[index] > 1):
                name = f"{prefix}{len(definitions) + 1}"
                definitions.append(f"{name} = {text}")
                text, binding = name, ATOM
            written[index] = text, binding
        return definitions, [written[index][0] for index in results]


def _write(head: str, operands: Sequence[tuple[str, int]]) -> tuple[str, int]:
    if not operands:
        return head, SUM if head[0] == "-" else PRODUCT if "/" in head else ATOM
    if head not in _OPERATORS:
        return f"{head}({', '.join(text for text, _ in operands)})", ATOM
    form, binding, needs = _OPERATORS[head]
    pairs = zip(operands, needs, strict=True)
    return form.format(
        *(text if has >= need else f"({text})" for (text, has), need in pairs)
    ), binding
