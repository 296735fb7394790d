"""Draws two flowpipes from the library's enclosures, and writes SVG."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import pivp

from .plot import COLOURS, FONT, text
from .set_cases import GOALS, SETS, ends

WIDTH, HEIGHT = 860, 340
TOP, BOTTOM = 48, 300

# Coordinates are whole numbers of this part of a pixel.
GRAIN = 10

Bounds = tuple[Fraction, Fraction]
Box = tuple[Bounds, Bounds]


@dataclass(frozen=True)
class Axis:
    """The values from `low` to `high`, laid out from `start` to `end`."""

    name: str
    low: float
    high: float
    ticks: Sequence[int]
    start: int
    end: int

    def place(self, value: Fraction | float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def cover(self, bounds: Bounds) -> tuple[int, int]:
        """The first grain and the number of grains, rounded outwards."""
        first, last = sorted(GRAIN * self.place(end) for end in bounds)
        return math.floor(first), math.ceil(last) - math.floor(first)


@dataclass(frozen=True)
class Panel:
    across: Axis
    up: Axis

    def frame(self, title: str, subtitle: str) -> Iterator[str]:
        left, right = self.across.start, self.across.end
        yield text(left, 20, title, "start", ' font-weight="bold"')
        yield text(left, 36, subtitle, "start")
        yield text((left + right) / 2, HEIGHT - 8, self.across.name)
        yield text(left - 32, (TOP + BOTTOM) / 2, self.up.name)
        for tick in self.across.ticks:
            x = round(self.across.place(tick), 1)
            yield f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#ddd"/>'
            yield text(x, BOTTOM + 16, str(tick))
        for tick in self.up.ticks:
            y = round(self.up.place(tick), 1)
            yield f'<path d="M{left} {y}H{right}" stroke="#ddd"/>'
            yield text(left - 8, y + 4, str(tick), "end")

    def boxes(self, boxes: Sequence[Box], style: str) -> str:
        covers = ((self.across.cover(x), self.up.cover(y)) for x, y in boxes)
        path = "".join(f"M{x} {y}h{w}v{h}h-{w}z" for (x, w), (y, h) in covers)
        return f'<path transform="scale({1 / GRAIN})" d="{path}" {style}/>'

    def label(self, x: float, y: float, words: str, anchor: str, colour: str) -> str:
        places = round(self.across.place(x)), round(self.up.place(y))
        return text(*places, words, anchor, f' fill="{colour}"')


def solve(name: str) -> pivp.Solution:
    problem, excess = SETS[name].problem, SETS[name].excess
    system, span = pivp.System(problem.system), (problem.t0, problem.t)
    return pivp.solve(system, problem.y0, span, eps=problem.eps, excess=excess, dense=True)


def slices(s: pivp.Solution, count: int) -> Iterator[Bounds]:
    """Intervals of time that cover a run from 0."""
    return itertools.pairwise(s.t.mid * k / count for k in range(count + 1))


def bounds(ball: pivp.Ball) -> Bounds:
    return ball.lower, ball.upper


def van_der_pol() -> Iterator[str]:
    name = "van-der-pol-box"
    s, (x0, v0) = solve(name), map(ends, SETS[name].problem.y0)
    panel = Panel(
        Axis("x", -2.6, 2.6, range(-2, 3), 44, 400), Axis("v", -3.2, 3.2, range(-3, 4), BOTTOM, TOP)
    )
    yield from panel.frame("Van der Pol's oscillator", "a box for each 0.025 of time, up to t = 7")
    states = (s(f"[{first}, {last}]") for first, last in slices(s, 280))
    style = f'fill="{COLOURS[0]}" fill-opacity="0.25" stroke="{COLOURS[0]}" stroke-width="3"'
    yield panel.boxes([(bounds(x), bounds(v)) for x, v in states], style)
    outline = 'fill="none" stroke-width="20" stroke='
    yield panel.boxes([(x0, v0)], f'{outline}"{COLOURS[1]}"')
    yield panel.boxes([(bounds(s[0]), bounds(s[1]))], f'{outline}"black"')
    yield panel.label(1.4, 2.8, "t = 0", "middle", COLOURS[1])
    yield panel.label(1.2, 0.6, "t = 7", "end", "black")


def laub_loomis() -> Iterator[str]:
    name = "arch-laub-loomis-0.01"
    s, limit = solve(name), float(GOALS[name].below)
    panel = Panel(
        Axis("t", 0, 20, range(0, 21, 5), 480, 846), Axis("x4", 1.5, 5, range(2, 6), BOTTOM, TOP)
    )
    yield from panel.frame(
        "Laub and Loomis's enzyme network", "the range of x4 over each 0.1 of time"
    )
    ranges = [(span, bounds(s.range("x4", span)[0])) for span in slices(s, 200)]
    yield panel.boxes(ranges, f'fill="{COLOURS[0]}" stroke="{COLOURS[0]}" stroke-width="3"')
    line = f"M{panel.across.start} {panel.up.place(limit):.1f}H{panel.across.end}"
    yield f'<path d="{line}" stroke="{COLOURS[1]}" stroke-width="1.5" stroke-dasharray="6 3"/>'
    yield panel.label(20, limit + 0.1, f"the limit, {limit:g}", "end", COLOURS[1])


def main() -> None:
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" {FONT}>')
    print('<rect width="100%" height="100%" fill="white"/>')
    print(*van_der_pol(), *laub_loomis(), "</svg>", sep="\n")


main()
