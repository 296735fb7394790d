"""Systems with closed forms, and those forms by mpmath."""

import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np

import pivp

PACKAGE = Path(__file__).parents[1]
CHECKOUT = PACKAGE.parents[1]

CIRCLE = "x' = y; y' = -x"
POLE = "y' = y^2"
# With ENDLESS_RUN, it takes hours.
DUFFING = "x'' = -x^3"
ENDLESS_RUN = {"y0": [1, 0], "span": (0, 10**7), "eps": "1e-99"}

# Of its own, so that the package meets mpmath at its default precision.
mp = mpmath.MPContext()
mp.prec = 1000


def rational(x):
    sign, mantissa, exponent, _ = x._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent


def encloses(mid, radius, truth):
    """Whether arrays of doubles hold the values, in exact arithmetic."""
    truth = np.array(truth, dtype=object)
    assert mid.shape == radius.shape == truth.shape
    triples = zip(mid.flat, radius.flat, truth.flat, strict=True)
    return all(abs(Fraction(m) - rational(mp.mpf(x))) <= r for m, r, x in triples)


def circle_at(times):
    """The solution of CIRCLE from (0, 1) at t = 0."""
    return [[mp.sin(float(t)) for t in times], [mp.cos(float(t)) for t in times]]


def agree(traced, text, y0, t=1):
    """Whether two systems have the same solution, to far more digits than a double has."""
    ours, theirs = (pivp.solve(s, y0, (0, t), eps="1e-30") for s in (traced, pivp.System(text)))
    return all(a.overlaps(b) for a, b in zip(ours, theirs, strict=True))


def python(*arguments, **options):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout
