"""Draws the README's picture: reads the CSV of the C solver for Lorenz, and writes SVG."""

import csv
import sys
from collections.abc import Sequence

import heyoka

from .plot import COLOURS, FONT, text

WIDTH, HEIGHT = 860, 260
LEFT, RIGHT, TOP, BOTTOM = 44, 846, 36, 220
REACH = 20


def in_doubles(start: Sequence[float], times: Sequence[float]) -> list[float]:
    """x at the given times, by heyoka in doubles with its default tolerance of one rounding."""
    x, y, z = heyoka.make_vars("x", "y", "z")
    lorenz = [(x, 10 * (y - x)), (y, x * (28 - z) - y), (z, x * y - 8 / 3 * z)]
    states = heyoka.taylor_adaptive(lorenz, start).propagate_grid(times)[-1]
    return [float(state[0]) for state in states]


def draw(times: Sequence[float], curves: dict[str, Sequence[float]]) -> str:
    def across(t: float) -> float:
        return round(LEFT + t / times[-1] * (RIGHT - LEFT), 1)

    def down(x: float) -> float:
        return round((TOP + BOTTOM - x / REACH * (BOTTOM - TOP)) / 2, 1)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" {FONT}>',
        '<rect width="100%" height="100%" fill="white"/>',
        text(LEFT, 20, "x(t) of the Lorenz system", "start", ' font-weight="bold"'),
        text((LEFT + RIGHT) / 2, HEIGHT - 6, "t"),
    ]
    for t in range(0, int(times[-1]) + 1, 10):
        parts.append(f'<path d="M{across(t)} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(text(across(t), BOTTOM + 16, str(t)))
    parts += [text(LEFT - 8, down(x) + 4, str(x), "end") for x in (-REACH, 0, REACH)]
    # The first curve is drawn last, and hides the other for as long as they agree.
    for place, (label, values) in reversed(list(enumerate(curves.items()))):
        points = " ".join(f"{across(t)},{down(x)}" for t, x in zip(times, values, strict=True))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{COLOURS[place]}"/>')
        parts.append(text(360 + 220 * place, 20, label, "start", f' fill="{COLOURS[place]}"'))
    return "\n".join([*parts, "</svg>"])


def main() -> None:
    rows = [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(sys.stdin)]
    times, start = [row["t"] for row in rows], [rows[0][name] for name in "xyz"]
    curves: dict[str, Sequence[float]] = {
        "libpivp: proved at every time": [row["x"] for row in rows],
        "a Taylor solver in doubles": in_doubles(start, times),
    }
    print(draw(times, curves))


main()
