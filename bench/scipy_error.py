"""Draws the Python manual's picture: reads the table that the example prints, and writes SVG."""

import sys

from .plot import Curve, draw


def main() -> None:
    (_, *methods), *rows = map(str.split, sys.stdin)
    curves = [
        Curve(method, [(float(row[0]), float(row[column])) for row in rows])
        for column, method in enumerate(methods, 1)
    ]
    asked = Curve("the tolerance itself", [(x, x) for x, _ in curves[0].points])
    title, x_label = "Arenstorf's orbit, after one period", "atol and rtol"
    sys.stdout.write(draw(title, x_label, "true error", [*curves, asked]))


main()
