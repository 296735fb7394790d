"""Runs a case on heyoka, the Taylor integrator by Francesco Biscani and Dario Izzo."""

import ast
import operator
import re
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import heyoka
import numpy

from .cases import Case
from .runs import UnfinishedError
from .section import TIME_LIMIT

VERSION: str = heyoka.__version__
DOUBLE, QUADRUPLE = 53, 113

# heyoka has no type stubs.
Number: TypeAlias = Any
Expression: TypeAlias = Any

OPERATORS: dict[type[ast.operator], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def type_name(bits: int) -> str:
    return {DOUBLE: "double", QUADRUPLE: "real128"}.get(bits, f"real, {bits} bits")


def number(value: Fraction | str, bits: int) -> Number:
    exact = Fraction(value)
    if bits == DOUBLE:
        return float(exact)
    if bits == QUADRUPLE:
        return heyoka.real128(exact.numerator) / heyoka.real128(exact.denominator)
    return heyoka.real(exact.numerator, bits) / heyoka.real(exact.denominator, bits)


def time_of(text: str, bits: int) -> Number:
    """A rational number, or a multiple of pi."""
    if not text.endswith("*pi"):
        return number(text, bits)
    pi = numpy.arccos(number("-1", bits))
    return number(text.removesuffix("*pi"), bits) * pi


def equations(text: str, bits: int) -> list[tuple[Expression, Expression]]:
    """A system of order 1 or 2 without parameters, factored as it was written."""

    def lift(value: Fraction | Expression) -> Expression:
        return heyoka.expression(number(value, bits)) if isinstance(value, Fraction) else value

    def convert(node: ast.expr) -> Fraction | Expression:
        match node:
            case ast.Constant(int(value) | float(value)):
                return Fraction(str(value))
            case ast.Name(name):
                return heyoka.expression(name)
            case ast.Call(ast.Name(function), [argument]):
                return getattr(heyoka, function)(lift(convert(argument)))
            case ast.UnaryOp(ast.USub(), operand):
                return -convert(operand)
            case ast.BinOp(left, op, right):
                operands = [convert(left), convert(right)]
                if not all(isinstance(operand, Fraction) for operand in operands):
                    operands = [lift(operand) for operand in operands]
                return OPERATORS[type(op)](*operands)
        raise ValueError(f"cannot give `{ast.unparse(node)}` to heyoka")

    system = []
    for line in re.split("[;\n]", text.replace("^", "**")):
        name, side = line.strip().split("' = ")
        if name.endswith("'"):
            system.append((heyoka.expression(name[:-1]), heyoka.expression(name)))
        system.append((heyoka.expression(name), lift(convert(ast.parse(side, mode="eval").body))))
    return system


class Integrator:
    """A case compiled for one precision, with heyoka's default tolerance for it."""

    def __init__(self, case: Case, bits: int, always_compact: bool = False) -> None:
        self.case = case
        self.t0, self.t = time_of(case.problem.t0, bits), time_of(case.problem.t, bits)
        self.y0 = numpy.array([number(value, bits) for value in case.problem.y0])
        self.known_to_finish = False
        # Unrolled code pays off in doubles. Beyond them it is slow to compile and no faster.
        self.compiled = heyoka.taylor_adaptive(
            equations(case.problem.system, bits),
            self.y0,
            fp_type=type(self.t),
            compact_mode=always_compact or bits > DOUBLE,
        )

    def run(self, y0: Sequence[Number] | None = None) -> float:
        """The seconds of one integration. Only the first pays for a callback to watch the time."""
        self.compiled.time = self.t0
        self.compiled.state[:] = self.y0 if y0 is None else y0
        start = time.perf_counter()

        def in_time(_integrator: object) -> bool:
            return time.perf_counter() - start < TIME_LIMIT

        callback = None if self.known_to_finish else in_time
        outcome = self.compiled.propagate_until(self.t, callback=callback)[0]
        seconds = time.perf_counter() - start
        if outcome != heyoka.taylor_outcome.time_limit:
            raise UnfinishedError(f"heyoka stopped with {outcome} after {seconds:.3g} s")
        self.known_to_finish = True
        return seconds

    def error(self) -> Fraction:
        """How far the last run ended from the known answer."""
        pairs = zip(self.compiled.state, self.case.y, strict=True)
        return max(abs(Fraction(str(value)) - known) for value, known in pairs)
