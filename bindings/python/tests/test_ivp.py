import math

import numpy as np
import pytest
import scipy.integrate
from common import circle_at, encloses, mp

import pivp

SHARP = {"atol": 1e-13, "rtol": 0}


def circle(t, y):
    return np.array([y[1], -y[0]])


def event(g, **attributes):
    vars(g).update(attributes)
    return g


def predators(t, z, a, b, c, d):
    x, y = z
    return [a * x - b * x * y, -c * y + d * x * y]


def test_a_model_for_scipy_gives_the_answer_of_the_text():
    times = np.linspace(0, 15, 31)
    call = {"fun": predators, "t_span": [0, 15], "y0": [10, 5], "t_eval": times}
    ours = pivp.solve_ivp(**call, args=(1.5, 1, 3, 1), **SHARP)
    text = pivp.System("x' = 1.5*x - x*y; y' = -3*y + x*y")
    s = pivp.solve(text, [10, 5], (0, 15), eps="1e-40", dense=True)
    truth = [[mp.mpf(s(t)[i].to_mpf()) for t in times] for i in (0, 1)]
    assert encloses(ours.y, ours.radius, truth) and ours.radius.max() < 1.1e-13
    theirs = scipy.integrate.solve_ivp(
        **call, args=(1.5, 1, 3, 1), method="DOP853", atol=1e-13, rtol=1e-13
    )
    assert np.abs(ours.y - theirs.y).max() < 1e-9
    assert all(hasattr(ours, name) for name in theirs)
    assert (ours.success, ours["status"], ours.sol, ours.t_events) == (True, 0, None, None)


@pytest.mark.parametrize("end", [10, -10])
@pytest.mark.parametrize("t_eval", [None, [0.5, 1, 3], []])
@pytest.mark.parametrize("terminal", [False, True, 2])
@pytest.mark.parametrize("direction", [0, -1, 0.5])
def test_events_are_those_of_scipy(end, t_eval, terminal, direction):
    events = [
        event(lambda t, y, level: y[0] - level, terminal=terminal, direction=direction),
        lambda t, y, level: math.cos(t),
        lambda t, y, level: 1.0,
    ]
    times = t_eval and np.sign(end) * np.array(t_eval)
    call = (lambda t, y, level: circle(t, y), (0, end), [0, 1])
    options = {"t_eval": times, "events": events, "args": (0.5,)}
    ours = pivp.solve_ivp(*call, **options, **SHARP)
    theirs = scipy.integrate.solve_ivp(*call, **options, atol=1e-10, rtol=1e-10)
    assert ours.status == theirs.status
    assert ours.t == pytest.approx(theirs.t[[0, -1]] if t_eval is None else theirs.t)
    for k in range(3):
        assert ours.t_events[k] == pytest.approx(theirs.t_events[k])
        assert ours.y_events[k].ravel() == pytest.approx(theirs.y_events[k].ravel(), abs=1e-8)
    crossings = [mp.findroot(lambda t: mp.sin(t) - 0.5, t) for t in ours.t_events[0]]
    assert encloses(ours.t_events[0], ours.t_events_radius[0], crossings)
    assert encloses(
        ours.y_events[0][:, 1], ours.y_events_radius[0][:, 1], [*map(mp.cos, crossings)]
    )
    if t_eval is not None:
        assert encloses(ours.y, ours.radius, circle_at(ours.t))


@pytest.mark.parametrize("end", [9, -9])
def test_dense_output_reaches_a_terminal_event(end):
    ground = event(lambda t, y: y[0], terminal=True)
    r = pivp.solve_ivp(circle, (0, end), [0, 1], events=ground, dense_output=True, **SHARP)
    assert r.status == 1 and r.t[-1] == r.t_events[0][0]
    assert encloses(r.t, r.t_radius, [0, mp.sign(end) * mp.pi])
    assert encloses(r.y, r.radius, [[0, 0], [1, -1]])
    times = np.linspace(0, r.t[-1], 7)
    assert encloses(*r.sol.enclose(times), circle_at(times))
    assert r.sol(r.t[-1]) == pytest.approx([0, -1])
    assert sorted([0, r.t[-1]]) == [r.sol.t_min, r.sol.t_max]
    with pytest.raises(pivp.Error, match="invalid_argument"):
        r.sol(end)


def test_tolerances_bound_the_global_error():
    r = pivp.solve_ivp(lambda t, y: -y, (0, 50), [1, 2], t_eval=[1, 50], atol=0, rtol=[1e-3, 1e-9])
    assert encloses(r.y, r.radius, [[k * mp.exp(-t) for t in (1, 50)] for k in (1, 2)])
    assert np.all(r.radius <= 1.001e-9 * r.y)
    r = pivp.solve_ivp(lambda t, y: np.vstack([y[1, :], -y[0, :]]), (0, 1), [0, 1], vectorized=True)
    assert encloses(r.y, r.radius, circle_at([0, 1])) and r.t_radius.tolist() == [0, 0]


@pytest.mark.parametrize("dense_output", [False, True])
def test_a_blow_up_gives_the_proved_part(dense_output):
    for times in ([0.5, 0.75], [0.5, 0.75, 1.5]):
        r = pivp.solve_ivp(lambda t, y: y**2, (0, 2), [1], None, times, dense_output)
        assert (r.success, r.status, r.t.tolist()) == (False, -1, [0.5, 0.75])
        assert "blow up" in r.message and encloses(r.y, r.radius, [[2, 4]])
    r = pivp.solve_ivp(lambda t, y: y**2, (0, 2), [1], dense_output=dense_output)
    assert not r.success and 0.999 < r.t[-1] < 1


@pytest.mark.parametrize("options", [{}, {"t_eval": [800]}, {"t_eval": [1], "events": "t - 790"}])
def test_a_value_past_the_doubles_is_no_success(options):
    with pytest.raises(pivp.Error, match="too_large"):
        pivp.solve_ivp(lambda t, y: y, (0, 800), [1], **options)


def test_a_system_and_limits():
    system = pivp.System("x'' = -sin(x)")
    r = pivp.solve_ivp(system, (0, 1e6), [1, 0], events="x", step_limit=50)
    assert "step_limit" in r.message
    assert encloses(r.t_events[0][:1], r.t_events_radius[0][:1], [mp.ellipk(mp.sin(0.5) ** 2)])
    with pytest.raises(TypeError, match="strings"):
        pivp.solve_ivp(system, (0, 1), [1, 0], events=lambda t, y: y[0])


def test_it_says_what_it_cannot_honour():
    with pytest.warns(UserWarning, match="no effect here: method, max_step, jac") as caught:
        r = pivp.solve_ivp(circle, (0, 1), [0, 1], "Radau", max_step=0.1, jac=np.eye(2))
    assert r.success and caught[0].filename == __file__


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"y0": [1j, 0]}, ValueError, "no double"),
        ({"y0": 1}, ValueError, "one dimension"),
        ({"y0": [math.nan, 0]}, ValueError, "finite"),
        ({"t_span": (0, math.inf)}, ValueError, "finite"),
        ({"t_eval": [2]}, ValueError, r"t_eval\[0\]"),
        ({"atol": [1, 2, 3]}, ValueError, "atol has 3"),
        ({"atol": 0, "rtol": 0}, pivp.Error, "invalid_argument"),
        ({"args": 3}, TypeError, r"args=\(3,\)"),
        ({"eps": 1}, TypeError, "no keyword `eps`"),
        ({"fun": "x' = y"}, TypeError, "pivp.System"),
        ({"events": event(lambda t, y: t, terminal=-1)}, ValueError, "terminal"),
    ],
)
def test_a_bad_argument_is_named(change, error, words):
    with pytest.raises(error, match=words):
        pivp.solve_ivp(**{"fun": circle, "t_span": (0, 1), "y0": [0, 1]} | change)
