import re
import tomllib
from fractions import Fraction

from common import CHECKOUT, PACKAGE, mp, python

EXAMPLES = PACKAGE / "examples"


def printed_ball(text):
    mid, radius = re.search(r"\[(\S+) \+/- (\S+)\]", text).groups()
    return Fraction(mid), Fraction(radius)


def test_lorenz():
    cases = tomllib.loads((CHECKOUT / "tests/cases.toml").read_text())["case"]
    [case] = (case for case in cases if case["name"] == "lorenz-100")
    lines = python(EXAMPLES / "lorenz.py").splitlines()[1:]
    for (mid, radius), known in zip(map(printed_ball, lines), case["y"], strict=True):
        assert abs(mid - Fraction(known)) <= radius + Fraction(case["within"]) < 2e-30


def test_thirty_bodies():
    assert len((EXAMPLES / "bodies.py").read_text().splitlines()) < 20
    # A regular ring falls as one body does towards a mass: r = cos(u)^2, t = (u + sin(2u)/2)/sqrt(2m).
    mass = sum(1 / mp.sin(k * mp.pi / 30) for k in range(1, 30)) / 400
    u = mp.findroot(lambda u: u + mp.sin(2 * u) / 2 - mp.sqrt(2 * mass), 0.3)
    mid, radius = printed_ball(python(EXAMPLES / "bodies.py"))
    # The start is that ring in doubles, whose rounding errors grow.
    assert radius < 2e-12 and abs(float(mid) - mp.cos(u) ** 2) < 1e-11


def test_scipy_comes_closer_as_its_tolerance_falls():
    lines = python(EXAMPLES / "scipy_error.py").splitlines()[1:]
    rows = [[float(cell) for cell in line.split()] for line in lines]
    assert len(rows) == 11 and max(rows[-1][1:]) < 1e-7
    assert all(min(errors) > 10 * tolerance for tolerance, *errors in rows)


def test_the_manual_shows_the_examples_and_its_other_listings_run():
    page = (CHECKOUT / "docs/python.md").read_text()
    listings = re.findall(r"```python\n(.*?)```", page, flags=re.DOTALL)
    examples = {path.read_text() for path in EXAMPLES.glob("*.py")}
    assert examples <= set(listings)
    others = [listing for listing in listings if listing not in examples]
    assert others
    python("-c", "\n".join(others))
