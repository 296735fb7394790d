"""Inner balls, ranges, and initial values that use parameters."""

import pickle
from fractions import Fraction

import pytest
from common import PACKAGE, POLE

import pivp

# y = y0/(1 + y0*t), and z stays at 3.
SHRINKING = "a = [-1, 1]; y' = -y^2; z' = 0"


def solve_set(**options):
    return pivp.solve(pivp.System(SHRINKING), ["1 + a/10000", 3], (0, 1), eps="2^-30", **options)


def is_sharp(s, low, high):
    """The ball and the inner ball lie about [low, high] and in it, and differ by a tenth at most."""
    outer, inner = s[0], s.inner(0)
    ends = [outer.lower, Fraction(low), inner.lower, inner.upper, Fraction(high), outer.upper]
    return ends == sorted(ends) and outer.radius <= inner.radius * 11 / 10 + Fraction(1, 2**30)


def test_a_set_is_proved_sharp():
    with pytest.raises(pivp.Error, match="too_wide"):
        solve_set()
    s = solve_set(excess="0.1")
    assert s.status == "ok" and is_sharp(s, "9999/19999", "10001/20001")
    assert s.inner("z") == s.inner(-1) == s[1] and (s[1].mid, s[1].radius) == (3, 0)
    with pytest.raises(IndexError):
        s.inner(2)
    with pytest.raises(KeyError):
        s.inner("a")
    with pytest.raises(pivp.Error, match="excess"):
        solve_set(excess=-1)


def test_a_range_has_its_status():
    s = solve_set(excess="0.1", dense=True)
    values = s.range("z*y", (0, 1))
    assert (values.variables, values.status) == (("z*y",), "ok")
    assert is_sharp(values, "29997/19999", "3.0003") and (values.t.lower, values.t.upper) == (0, 1)
    assert is_sharp(s.range("y", [1, "1/2"]), "9999/19999", "20002/30001")
    with pytest.raises(pivp.Error, match="unknown name"):
        s.range("w", (0, 1))
    with pytest.raises(pivp.Error, match="dense"):
        solve_set(excess="0.1").range("y", (0, 1))
    with pytest.raises(ValueError, match="does not pass through pickle"):
        pickle.loads(pickle.dumps(s)).range("y", (0, 1))


def test_initial_values_use_parameters():
    shift = pivp.System.trace(lambda t, y, k: [0, y[0] - k], 2, k=pivp.interval(1, 2))
    with pytest.raises(pivp.Error) as stop:
        pivp.solve(shift, ["k + 1", 0], (0, 1), eps=1e-9)
    first, second = stop.value.partial
    assert 2 in first and 3 in first and 1 in second and second.radius < 1e-9
    grid = pivp.solve(pivp.System("k = 3; y' = k"), {"y": "k/2"}, (0, 1), eps=1e-9, saveat=[1])
    assert abs(grid.mid[0, 0] - 4.5) <= grid.radius[0, 0] < 2e-9


def samples():
    """What the files in stored/sets hold. No file is ever rewritten."""
    s = solve_set(excess="0.1", dense=True)
    return s, s.range("z*y", (0, 1)), pivp.solve(pivp.System(POLE), [1], (0, "1/3"), eps=1e-9)


@pytest.mark.parametrize("path", [None, *sorted((PACKAGE / "tests/stored/sets").glob("*.pickle"))])
def test_inner_balls_pass_through_pickle(path):
    s, values, point = pickle.loads(path.read_bytes() if path else pickle.dumps(samples()))
    assert is_sharp(s, "9999/19999", "10001/20001") and is_sharp(values, "29997/19999", "3.0003")
    assert point.inner("y") is None and Fraction(3, 2) in point["y"]
