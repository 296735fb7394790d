import ctypes
import math
import platform
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from common import CIRCLE, mp, rational

import pivp


def through(x, eps="2^-2000"):
    """The ball of a run of no length."""
    return pivp.solve(pivp.System(1), [x], (0, 0), eps=eps)[0]


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (0.1, Fraction(3602879701896397, 2**55)),
        ("0.1", Fraction(1, 10)),
        (Decimal("-0.1"), Fraction(-1, 10)),
        (Fraction(-8, 3), Fraction(-8, 3)),
        (2**64 + 1, 2**64 + 1),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (np.array(0.25), Fraction(1, 4)),
        (1 + np.finfo(np.longdouble).eps, 1 + Fraction(1, 2 ** np.finfo(np.longdouble).nmant)),
        (5e-324, Fraction(1, 2**1074)),
        (mp.mpf(-1) - mp.ldexp(1, -900), -1 - Fraction(1, 2**900)),
        (flint.fmpq(-1, 3), Fraction(-1, 3)),
        (flint.fmpz(7), 7),
    ],
    ids=lambda x: type(x).__name__,
)
def test_a_number_goes_in_exactly(given, value):
    ball = through(given)
    assert abs(ball.mid - value) <= ball.radius <= Fraction(1, 2**2000)


def test_more_digits_than_int_and_str_take():
    value = Fraction(-(7**9000), 2**20000)
    assert value in through(value, eps="2^-20010")


@pytest.mark.parametrize(
    "given",
    [
        pivp.ball(1.5, "1/4"),
        pivp.interval(Fraction(5, 4), 1.75),
        mpmath.iv.mpf([1.25, 1.75]),
        flint.arb(1.5, 0.25),
    ],
    ids=str,
)
def test_an_uncertain_number_keeps_its_ends(given):
    ball = through(given, eps=1)
    assert 1.25 in ball and 1.75 in ball and 1.24 not in ball
    assert ball in through(ball, eps=1)


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        (math.nan, ValueError, r"y0\[0\] is nan"),
        (-np.inf, ValueError, "finite"),
        (Decimal("NaN"), ValueError, "finite"),
        (mpmath.inf, ValueError, "finite"),
        (flint.arb("nan"), ValueError, "finite"),
        (Decimal("1e999999999999"), ValueError, "limit"),
        (mp.ldexp(1, 10**12), ValueError, "limit"),
        (1j, TypeError, "complex"),
        (None, TypeError, "NoneType"),
        (mpmath.pi, TypeError, '"pi"'),
        ("1\0 + 1", ValueError, "NUL"),
        ("one", pivp.Error, r"y0\[0\]"),
    ],
    ids=lambda x: type(x).__name__,
)
def test_what_is_no_number_is_refused(given, error, words):
    with pytest.raises(error, match=words):
        through(given)


@pytest.fixture
def sine():
    return pivp.solve(pivp.System(CIRCLE), [0, 1], (0, -1), eps="1e-100")["x"]


def test_bounds_are_the_nearest_doubles_outside(sine):
    low, high = sine.bounds()
    assert low < rational(mp.sin(-1)) < high == math.nextafter(low, 0)
    assert through(0.5).bounds() == (0.5, 0.5)
    assert through("1e400").bounds() == (sys.float_info.max, math.inf)
    assert through("-1e400").bounds() == (-math.inf, -sys.float_info.max)
    assert through("1e-400").bounds() == (0, 5e-324)


def test_doubles_enclose(sine):
    mid, radius = sine.doubles()
    assert abs(Fraction(mid) - rational(mp.sin(-1))) <= radius < 2e-16
    assert float(sine) == float(mp.sin(-1))
    assert through("1e400").doubles() == (0, math.inf)
    assert float(through("-1e400")) == -math.inf


def test_a_comparison_is_true_only_if_it_is_certain():
    ball, other = through("[1, 2]", eps=1), through("[1.5, 3]", eps=1)
    assert ball < 2.5 and ball > Fraction(1, 2) and np.float64(0.5) <= ball and mp.mpf(3) >= ball
    assert -math.inf < ball < math.inf and ball < through(3) and ball < flint.arb(4, 1)
    for x in (1.5, other, ball, math.nan):
        assert not (ball < x or ball <= x or ball > x or ball >= x)
    assert ball <= ball.upper and not ball < ball.upper
    assert ball >= ball.lower and not ball > ball.lower
    assert ball.overlaps(other) and other not in ball and not ball.overlaps(3)
    assert not ball.overlaps(math.nan)
    assert through(2) == 2 and ball != ball.mid and len({through(2), through(2), 2}) == 1
    with pytest.raises(TypeError, match="not str"):
        assert "1.5" in ball


def test_no_comparison_rounds(sine):
    assert mp.sin(-1) in sine
    assert mp.sin(-1) + mp.mpf("1e-99") not in sine
    assert float(sine) not in sine
    assert through("1/3") != mpmath.mpf(1) / 3 and through("1/3") != "1/3"


@pytest.mark.parametrize("given", ["1/3", "-pi", "0", "2^900 + 1/7", "[-1, 1e-50]", "1e-300/3"])
def test_conversions_enclose_and_are_sharp(given):
    ball = through(given, eps=1 if "[" in given else "1e-350")
    slack = ball.radius * Fraction(1001, 1000) if ball.radius else abs(ball.mid) / 2**50
    # An exact fraction is rounded to mpmath's own precision.
    rounding = ball.radius / 2**30 if ball.radius else abs(ball.mid) / 2**53
    assert abs(rational(ball.to_mpf()) - ball.mid) <= rounding

    low, high = (rational(mp.make_mpf(end)) for end in ball.to_mpi()._mpi_)
    assert ball.mid - slack <= low <= ball.lower and ball.upper <= high <= ball.mid + slack

    arb = ball.to_arb()
    parts = (part.man_exp() for part in (arb.mid(), arb.rad()))
    mid, radius = (int(mantissa) * Fraction(2) ** int(exponent) for mantissa, exponent in parts)
    assert abs(mid - ball.mid) + ball.radius <= radius <= slack


FLUSH = """
#include <xmmintrin.h>
void flush(int on) { _mm_setcsr(on ? _mm_getcsr() | 0x8040 : _mm_getcsr() & ~0x8040); }
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it sets MXCSR")
def test_a_thread_that_flushes_subnormals_gets_enclosures(tmp_path):
    command = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "flush.so"]
    subprocess.run(command, input=FLUSH, text=True, check=True)
    flush, decay = ctypes.CDLL(tmp_path / "flush.so").flush, pivp.System("y' = -y")
    above, singles = 1000 * 2.0**-1074, np.array([-3 * 2.0**-149, 2.0**-126], dtype=np.float32)
    flush(1)
    try:
        s = pivp.solve(decay, [1], (0, 740), eps="2^-1200", dense=True)
        is_below, is_above = s[0] < above, s[0] > above
        both = [s[0].bounds(), [end[0, 0] for end in s([740.0]).bounds()]]
        starts = [pivp.solve(decay, [x], (0, 0), eps=1)[0] for x in (above, *singles)]
    finally:
        flush(0)
    assert is_below
    assert not is_above
    assert all(Fraction(low) < rational(mp.exp(-740)) < Fraction(high) for low, high in both)
    assert all(
        Fraction(float(x)) in ball for x, ball in zip((above, *singles), starts, strict=True)
    )
