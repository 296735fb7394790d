import math
from fractions import Fraction
from functools import partial
from math import cos

import numpy as np
import pytest
import scipy.special
from common import agree, mp
from numpy import zeros

import pivp

trace = pivp.System.trace

PENDULUM = "x' = v; v' = -sin(x) + cos(t)/4"
CALLS = 0


def force(x, t, sin=math.sin):
    return -sin(x) + cos(t) / 4


def with_zeros(t, y):
    dy = np.zeros(2)
    dy[0] = y[1]
    dy[1] -= math.sin(y[0])
    dy += np.array([0, 0.25]) * np.cos(t)
    return dy


def with_empty_like(t, y):
    y = np.asarray(y, dtype=float)
    dy = np.empty_like(y, dtype=np.float64)
    dy[:] = y[1], force(y[0], t)
    return dy.astype(float)


def with_a_view(t, y):
    dy = zeros((2, 1))
    flat = np.asarray(np.reshape(dy, 2), float)
    np.add(flat, [y[1], force(y[0], t)], out=flat)
    return dy


def with_a_matrix(t, y):
    a = np.array([[0.0, 1.0], [0.0, 0.0]])
    b = np.linalg.inv(4 * np.eye(2))
    b = np.array(b)
    b[1, 0] = -1
    return a @ y + np.dot(b, [np.sin(y)[0], np.cos(t)]) * [0, 1]


def with_a_mixed_list(t, y):
    sines = np.sin([y[0], 0.0])
    return np.concatenate([y[1:], [np.cos(np.array([t, 0]))[0] / 4 - sines.sum()]])


def with_a_closure():
    import math as m

    def pull(x, depth):
        return pull(x, depth - 1) if depth else -m.sin(x)

    return lambda t, y: (y[1], m.fsum(term for term in (pull(y[0], 3), m.cos(t) / 4)))


def with_a_counter(t, y):
    global CALLS
    CALLS += 1
    y[:] = y[1], np.cos(t) / 4 - np.sin(y[0])
    return y


class Model:
    def __call__(self, t, y, law=math.sin):
        return [y[1], math.cos(t) / 4 - law(y[0])]


@pytest.mark.parametrize(
    "f",
    [
        with_zeros,
        with_empty_like,
        with_a_view,
        with_a_matrix,
        with_a_mixed_list,
        with_a_closure(),
        with_a_counter,
        lambda t, y: eval("[y[1], np.cos(t)/4 - np.sin(y[0])]"),
        Model(),
        Model().__call__,
        partial(Model().__call__, law=np.sin),
    ],
)
def test_an_idiom_gives_the_system_of_the_text(f):
    assert agree(trace(f, 2), PENDULUM, [1, 0.5])


def test_the_function_runs_once_and_no_module_changes():
    calls, seen = CALLS, []

    def f(t, y):
        seen.append(__import__("numpy").zeros(1).dtype)
        return with_a_counter(t, y)

    trace(f, 2)
    assert (calls + 1, seen) == (CALLS, [float])


def test_a_function_is_still_itself():
    class Holder:
        law = staticmethod(force)

    same = trace(lambda t, y: 1 if Holder.law is force else 2, 1)
    equal = trace(lambda t, y: {force: 1}.get(Holder.law, 2) if Holder.law == force else 2, 1)
    assert str(same) == str(equal) == "y[0]' = 1\n"


U = mp.mpf(3) / 8


@pytest.mark.parametrize(
    ("f", "value"),
    [
        *(
            (getattr(module, name), getattr(mp, name.replace("arc", "a"))(U))
            for module, names in {
                np: "sqrt cbrt exp expm1 log log10 log1p sin cos tan arcsin arccos arctan sinh cosh "
                "tanh arcsinh arctanh",
                math: "sqrt exp log sin asin acos atan tanh atanh erf erfc",
                scipy.special: "erf erfc",
            }.items()
            for name in names.split()
        ),
        (lambda u: np.arccosh(1 + u), mp.acosh(1 + U)),
        (lambda u: np.log2(u) + math.log(2, u), mp.log(U, 2) + math.log(2) / mp.log(U)),
        (lambda u: np.arctan2(u, -2) + math.atan2(3, u), mp.atan2(U, -2) + mp.atan2(3, U)),
        (lambda u: np.hypot(u, 2) + math.hypot(u, 1, 2), mp.hypot(U, 2) + mp.sqrt(U**2 + 5)),
        (lambda u: np.exp2(u) + math.pow(u, u) + np.power(u, -2), 2**U + U**U + U**-2),
        (lambda u: np.square(u) + np.reciprocal(u) + +u, U**2 + 1 / U + U),
        (lambda u: np.deg2rad(u) + math.degrees(u), U * (math.pi / 180) + U * (180 / math.pi)),
        (lambda u: scipy.special.expit(u), 1 / (1 + mp.exp(-U))),
        (lambda u: scipy.special.logit(u), mp.log(U / (1 - U))),
        (lambda u: np.logaddexp(1, u) + np.logaddexp(u, 1), 2 * mp.log(mp.e + mp.exp(U))),
        (lambda u: scipy.special.exprel(u), mp.expm1(U) / U),
        (lambda u: np.linalg.norm([u, 2 * u, 2 * u]), 3 * U),
        (lambda u: np.linalg.norm(u * np.array([[3, 4], [5, 12]]), axis=1).mean(), 9 * U),
        (lambda u: np.cross([u, 0, 0], [0, u, 1]) @ np.ones(3), U**2 - U),
        (lambda u: (([1, 2] - u) / (u.item() + (3, 4)))[1], (2 - U) / (U + 4)),  # noqa: RUF005
        (lambda u: np.polyval([1, 2, 3], u), U**2 + 2 * U + 3),
        (lambda u: np.subtract.outer([u, 1], [2, u]).prod(), 0),
        (lambda u: np.diff(np.roll(u ** np.arange(3), 1))[0], 1 - U**2),
        (lambda u: (-u) ** 2 - -(u**2) + (-2) ** 3 * u, 2 * U**2 - 8 * U),
        (lambda u: 1 - (u - (2 - u)) / (u / 3 * (5 / u)), 1 - (2 * U - 2) * 3 / 5),
        (lambda u: (u**2) ** u + u ** (u**2) + 0.5**u, (U**2) ** U + U ** (U**2) + 0.5**U),
        (lambda u: u / 0.1 + u * Fraction(1, 3) + u**-0.3, U / 0.1 + U / 3 + U**-0.3),
        (lambda u: np.float32(0.1) * u, U * float(np.float32(0.1))),
        (lambda u: np.longdouble(3) * u * 1e-300 * 1e300, 3 * U * 1e-300 * 1e300),
    ],
)
def test_an_expression_has_its_exact_value(f, value):
    system = trace(lambda t, y: [f(y[1]), 0], 2)
    assert value in pivp.solve(system, [0, 0.375], (0, 1), eps="1e-40")[0]


def stored(u, number):
    """Ways for a number to get into what would be an array of doubles."""
    one, whole, flat = np.zeros(2), np.zeros(2), np.zeros(2)
    one[0] = one[1] = number
    whole[:] = [number, number]
    flat.flat = number
    joined = np.concatenate([[number, number], u])[:2]
    mixed = np.array([number, number, u[0]])[:2]
    return [one, whole, flat, joined, mixed, np.array([one, one])[0], np.full_like(u, number)]


@pytest.mark.parametrize(
    "number", [2**30, np.int64(2**30), True, np.True_, np.float32(2), np.array(2**30)], ids=repr
)
@pytest.mark.parametrize(
    "g",
    [
        lambda a: (a + a)[0],
        lambda a: (a**3 * a**-1)[0],
        lambda a: np.reciprocal(a)[0],
        lambda a: (a * a * a).sum() + a @ a,
        lambda a: a[0] ** 3 + a[1] / 3,
        lambda a: sum(np.sqrt(entry) for entry in a) + np.arctan(a[0]),
    ],
)
def test_an_entry_of_an_array_of_doubles_is_a_double(number, g):
    def f(t, y):
        return [g(a) for a in stored(y[:2], number)]

    s = pivp.solve(trace(f, 7), [0] * 7, (0, 1), eps="1e-40")
    assert all(value in ball for value, ball in zip(f(0, np.zeros(7)), s, strict=True))


PHASES = np.exp(1j * np.arange(9).reshape(3, 3))


@pytest.mark.parametrize(
    "g",
    [
        lambda w: np.exp(1j * w).imag,
        lambda w: np.real(np.exp(1j * w)),
        lambda w: np.angle(w + 1j),
        lambda w: np.linalg.norm(w + 1j) * w,
        lambda w: np.dot(PHASES, w).imag,
        lambda w: np.sign(PHASES.dot(w).imag),
        lambda w: np.array([w, PHASES[0]])[1].imag,
        lambda w: np.abs(np.array([w, PHASES[0]]).real[1]),
        lambda w: np.nan_to_num(1 / w, posinf=3),
        lambda w: np.nan_to_num(w / w, copy=False),
        lambda w: np.isnan(np.max(w / w)) + np.argmax((w / w)[::-1]) * w,
        lambda w: np.add.at(w, [0, 0], 1) or w,
        lambda w: np.copyto(np.split(w, 3)[1], 5) or w,
        lambda w: np.negative(w, out=np.flip(w)) + w,
    ],
)
def test_work_without_symbols_is_that_on_doubles(g):
    def f(t, y):
        with np.errstate(all="ignore"):
            return g(np.array([0.0, 1.0, 2.0]))

    s = pivp.solve(trace(f, 3), [0] * 3, (0, 1), eps="1e-40")
    assert all(value in ball for value, ball in zip(f(0, None), s, strict=True))


def test_an_assignment_copies_an_array_of_no_dimensions():
    def f(t, y):
        dy, total = np.zeros(2), np.zeros(())
        for i in (0, 1):
            total += y[i]
            dy[i] = total
        return dy

    assert agree(trace(f, 2), "a' = a; b' = a + b", [1, 2])


def test_an_array_of_objects_keeps_its_integers():
    def f(t, y):
        [[i, weight]] = np.array([[3, Fraction(1, 9)]])
        return weight * i * y[i - 3]

    assert agree(trace(f, 1), "y' = y/3", [1])


def test_small_linear_systems_are_exact():
    def matrix(u):
        # The first pivot is 0.
        return [[0, u, 0.1], [0.3, 0.7, u], [u * u, 0.9, 3]]

    def f(t, y):
        a = np.array(matrix(y[0]))
        constant = np.linalg.solve(matrix(0.5), y[0] * np.ones(3))
        return [
            0,
            np.linalg.det(a),
            *np.linalg.solve(a, [1, 2, 0.1]),
            *np.linalg.inv(a)[0],
            *constant,
        ]

    a = mp.matrix(matrix(U))
    constant = mp.lu_solve(mp.matrix(matrix(0.5)), [U] * 3)
    truth = [U, mp.det(a), *mp.lu_solve(a, [1, 2, 0.1]), *(a**-1)[0, :], *constant]
    s = pivp.solve(trace(f, 11), [0.375] + [0] * 10, (0, 1), eps="1e-40")
    assert all(value in ball for value, ball in zip(truth, s, strict=True))
    with pytest.raises(ValueError, match="order up to 8"):
        trace(lambda t, y: np.linalg.solve(np.eye(9), y), 9)


def test_parameters_are_set_by_name():
    def f(t, y, scale, *, e, a):
        return scale / e * a @ y

    system = trace(f, ["x1", "_1"], args=(2,), e="2/3", a=[[0, 1], [-1, 0]])
    assert system.variables == ("x1", "_1")
    assert mp.sin(3) in pivp.solve(system, [0, 1], (0, 1), eps=1e-30)["x1"]
    changed = pivp.System(system, e=1, **{"a[1][0]": 1})
    assert mp.sinh(2) in pivp.solve(changed, [0, 1], (0, 1), eps=1e-30)["x1"]

    uncertain = trace(lambda t, y, k: k * y, 1, k=pivp.ball(1, 1e-9))
    [y] = pivp.solve(uncertain, [1], (0, 1), eps=1e-6)
    assert mp.exp(1 - mp.mpf(1e-9)) in y and mp.exp(1 + mp.mpf(1e-9)) in y


def test_shared_work_is_written_once():
    def halves(t, y):
        u = y[0]
        for _ in range(300):
            u = u / 4 + u * 0.75
        return u

    system = trace(halves, 1)
    assert len(str(system)) < 300 * 40
    assert mp.e + 0 in pivp.solve(system, [1], (0, 1), eps=1e-30)[0]


def test_a_graph_may_be_deeper_than_brackets_may():
    def nested(t, y):
        u = y[0]
        for _ in range(110_001):
            u = 1 - u
        return u

    assert 1 - mp.exp(-1) in pivp.solve(trace(nested, 1), [0], (0, 1), eps=1e-30)[0]


def test_a_pole_times_zero_stays():
    with pytest.raises(pivp.Error, match="invalid_argument"):
        pivp.solve(trace(lambda t, y: 0 * (1 / y), 1), [0], (0, 1), eps=1e-9)


class Unreached:
    buffer = np.zeros(1)

    def sine(self, u):
        return math.sin(u)

    def fill(self, u):
        self.buffer[0] = u
        return self.buffer


def swallows(t, y):
    try:
        return 1 if y[0] > 0 else 0
    except TypeError:
        return 0


def adds_to_doubles(t, y):
    dy = np.linspace(0, 1, 1)
    dy += y
    return dy


def assigns_to_integers(t, y):
    dy = np.array([0])
    dy[0] = t
    return dy


@pytest.mark.parametrize(
    ("f", "words"),
    [
        (lambda t, y: 1 if t < 1 else 0, "smooth switch"),
        (lambda t, y: 1 if t == 0 else 0, "smooth switch"),
        (lambda t, y: t and 1, "smooth switch"),
        (lambda t, y: max(t, 0), "smooth switch"),
        (lambda t, y: np.where(y > 0, y, 0), "smooth switch"),
        (lambda t, y: {0: 1}.get(t, 2), "smooth switch"),
        (lambda t, y: np.logical_and(True, y), "smooth switch"),
        (lambda t, y: np.heaviside(t - 1, 0), "smooth switch"),
        (swallows, "smooth switch"),
        (lambda t, y: float(t), "leave out float"),
        (lambda t, y: np.float64(t), "leave out float"),
        (lambda t, y: y.astype(np.float32), "leave out float"),
        (lambda t, y: [1, 2][int(t)], "leave out float"),
        (lambda t, y: Unreached().sine(t), r"np.sin\(u\) for math.sin"),
        (lambda t, y: Unreached().fill(t), "zeros_like"),
        (adds_to_doubles, "zeros_like"),
        (assigns_to_integers, "zeros_like"),
        (lambda t, y: np.linalg.eigvals(np.diag(y)), "cannot be traced"),
        (lambda t, y: np.interp(t, [0, 1], [0, 1]), "Write out in arithmetic"),
        (lambda t, y: scipy.special.j0(t), "`j0` cannot be traced"),
        (lambda t, y: np.empty(1), "np.empty"),
        (lambda t, y: np.empty_like(y), "not assigned"),
        (lambda t, y: np.empty_like(np.zeros(1)), "not assigned"),
        (lambda t, y: y * math.inf, "finite"),
        (lambda t, y: 1j * t, "real number"),
        (lambda t, y: None, "returns None"),
    ],
)
def test_a_refusal_says_what_to_write(f, words):
    with pytest.raises(pivp.TraceError, match=words):
        trace(f, 1)


def test_other_mistakes():
    kept = []
    trace(lambda t, y: kept.append(t) or 0, 1)
    with pytest.raises(pivp.TraceError, match="another trace"):
        trace(lambda t, y: y + kept[0], 1)
    with pytest.raises(ValueError, match="returns 1 values, where 2"):
        trace(lambda t, y: y[0], 2)
    with pytest.raises(IndexError, match="on symbols"):
        trace(lambda t, y: y[2], 2)
    with pytest.raises(TypeError, match="time comes first"):
        trace(lambda y, t: [y[1], -y[0]], 2)
    with pytest.raises(pivp.Error, match="`abs` is not analytic"):
        trace(lambda t, y: abs(y), 1)
    for variables in (0, 10**12, ["t"], ["x", "x"], ["x'"], ["ü"], ["a = 1; b"]):
        with pytest.raises(ValueError, match=r"name|variables"):
            trace(lambda t, y: y, variables)
    with pytest.raises(pivp.Error):
        trace(lambda t, y, k: k, 1, k="1; z' = 1")
