"""Draws curves on logarithmic axes, as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

WIDTH, HEIGHT = 400, 320
LEFT, RIGHT, TOP, BOTTOM = 62, 384, 78, 276
FONT = 'font-family="sans-serif" font-size="12"'
COLOURS = ("#0072b2", "#d55e00", "#009e73")


@dataclass(frozen=True)
class Curve:
    label: str
    points: Sequence[tuple[float, float]]


class Axis:
    """Whole decades that span `values`, laid out from `start` to `end`."""

    def __init__(self, values: Sequence[float], start: float, end: float) -> None:
        self.low, self.high = (
            math.floor(math.log10(min(values))),
            math.ceil(math.log10(max(values))),
        )
        self.start, self.end = start, end

    def place(self, value: float) -> float:
        share = (math.log10(value) - self.low) / max(self.high - self.low, 1)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self) -> list[tuple[float, str]]:
        stride = 1 if self.high - self.low < 10 else 2
        return [
            (self.place(10.0**power), f'10<tspan dy="-5" font-size="9">{power}</tspan>')
            for power in range(self.low, self.high + 1, stride)
        ]


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}"{more}>{words}</text>'


def draw(title: str, x_label: str, y_label: str, curves: Sequence[Curve]) -> str:
    xs = Axis([x for curve in curves for x, _ in curve.points], LEFT, RIGHT)
    ys = Axis([y for curve in curves for _, y in curve.points], BOTTOM, TOP)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" {FONT}>',
        '<rect width="100%" height="100%" fill="white"/>',
        text(WIDTH / 2, 18, title, more=' font-weight="bold"'),
        text((LEFT + RIGHT) / 2, HEIGHT - 8, x_label),
        text(-(TOP + BOTTOM) / 2, 16, y_label, more=' transform="rotate(-90)"'),
    ]
    for x, label in xs.ticks():
        parts += [f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#ddd"/>', text(x, BOTTOM + 18, label)]
    for y, label in ys.ticks():
        parts += [f'<path d="M{LEFT} {y}H{RIGHT}" stroke="#ddd"/>', text(26, y + 4, label, "start")]
    for line, (curve, colour) in enumerate(zip(curves, COLOURS, strict=False)):
        places = [(xs.place(x), ys.place(y)) for x, y in curve.points]
        path = " ".join(f"{x},{y}" for x, y in places)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}"/>')
        parts += [f'<circle cx="{x}" cy="{y}" r="2.5" fill="{colour}"/>' for x, y in places]
        parts.append(text(LEFT, 38 + 16 * line, curve.label, "start", f' fill="{colour}"'))
    return "\n".join([*parts, "</svg>\n"])
