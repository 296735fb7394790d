import math
import re
from fractions import Fraction

import numpy as np
import pytest
from common import CHECKOUT, CIRCLE, DUFFING, ENDLESS_RUN, POLE, circle_at, encloses, mp

import pivp
from pivp._library import SIGNATURES


def test_every_function_of_the_header_is_declared_and_used():
    header = re.sub(r"/\*.*?\*/", "", (CHECKOUT / "include/pivp.h").read_text(), flags=re.DOTALL)
    declared = dict(re.findall(r"\bpivp_(\w+)\(([^*][^)]*)\);", header))
    # It serves languages that count from 1.
    del declared["options_set_message_base"]
    arity = {name: 0 if text == "void" else text.count(",") + 1 for name, text in declared.items()}
    assert arity == {name: len(types) - 1 for name, types in SIGNATURES.items()}
    source = "".join(map(type(CHECKOUT).read_text, CHECKOUT.glob("bindings/python/src/pivp/*.py")))
    assert set(re.findall(r"\bc\.(\w+)", source)) == set(declared)


def test_version():
    assert f'\nversion = "{pivp.version()}"' in (CHECKOUT / "Cargo.toml").read_text()


def test_a_solution_and_its_parts():
    s = pivp.solve(pivp.System(CIRCLE), np.array([0.0, 1.0]), (0, "pi/3"), eps="1e-40")
    assert mp.sqrt(3) / 2 in s["x"] and Fraction(1, 2) in s[-1] and mp.pi / 3 in s.t
    assert isinstance(s[0].mid, Fraction) and 0 < s[0].radius <= Fraction("1e-40")
    assert (s.variables, s.status, s.arrived, s.events, len(s)) == (("x", "y"), "ok", True, (), 2)
    assert s.which is s.jacobian is s.hint is s.length is s.integral is None
    assert encloses(*s.doubles(), [mp.sqrt(3) / 2, 0.5])
    assert np.array(s, dtype=float).tolist() == [math.sqrt(3) / 2, 0.5]
    assert "\n  x = [0.86602540378" in repr(s)
    with pytest.raises(KeyError):
        s["z"]
    with pytest.raises(AttributeError, match="never changes"):
        s[0].radius = 0


def test_initial_values_by_name_and_from_a_solution():
    circle = pivp.System(CIRCLE)
    s = pivp.solve(circle, {"y": 1, "x": 0}, (0, 1), eps=1e-30)
    assert mp.sin(2) in pivp.solve(circle, s, (s.t, 2), eps=1e-20)[0]
    assert 2 in pivp.solve(pivp.System(POLE), "1", (0, 0.5), eps=1e-9)[0]


def test_systems(tmp_path):
    spring = pivp.System("k = 4; w[0] = 1; w[1] = 1; x'' = -k*w[0]*w[1]*x")
    stiffer = pivp.System(spring, k="9/2", w=[4, 0.5])
    assert (spring.dim, spring.variables) == (2, ("x", "x'"))
    assert mp.cos(3) in pivp.solve(stiffer, [1, 0], (0, 1), eps=1e-20)[0]
    assert mp.cos(2) in pivp.solve(spring, [1, 0], (0, 1), eps=1e-20)[0]
    (tmp_path / "spring.ode").write_text(str(stiffer))
    assert pivp.System.read(tmp_path / "spring.ode") == stiffer != spring

    circle = pivp.System(2, [(0, 1, [0, 1]), (1, "-1", {"y[1]": 0, "y[0]": 1})])
    assert mp.sin(1) in pivp.solve(circle, [0, 1], (0, 1), eps=1e-20)[0]


def test_along_the_path():
    events = ["x", pivp.Event("y", direction=1, stop_at=2)]
    s = pivp.solve(
        pivp.System(CIRCLE), [0, 1], (0, 20), eps=1e-20, dense=True, jacobian=True, events=events
    )
    assert s.status == "event" and s.path_bytes > 0
    assert [event.which for event in s.events] == [0, 1, 0, 0, 1]
    assert all(k * mp.pi / 2 in e.t for k, e in zip((2, 3, 4, 6, 7), s.events, strict=True))
    assert mp.sin(1) in s(1).jacobian[0, 1] and -mp.sin(1) in s(1).jacobian[1, 0]
    assert Fraction(1, 2) in s("pi/6")["x"]
    for times in (np.linspace(10, 0, 21)[::2], [3, 0.5, 3], range(3), []):
        grid = s(times)
        assert encloses(grid.mid, grid.radius, circle_at(times)) and np.all(grid.radius < 3e-16)


@pytest.mark.parametrize("end", [5, -5])
@pytest.mark.parametrize("eps", [1e-12, "1e-12"])
def test_saveat(end, eps):
    times = np.linspace(0, end, 11)
    grid = pivp.solve(pivp.System(CIRCLE), [0, 1], (0, end), eps=eps, saveat=times)
    assert (grid.t.tolist(), grid.variables, grid.status) == (times.tolist(), ("x", "y"), "ok")
    assert encloses(grid.mid, grid.radius, circle_at(times)) and np.all(grid.radius < 1.001e-12)
    for low, high, mid, radius in np.nditer([*grid.bounds(), grid.mid, grid.radius]):
        mid, radius = Fraction(mid.item()), Fraction(radius.item())
        assert low.item() <= mid - radius and mid + radius <= high.item() < low + 3e-12


def test_saveat_rounds_no_input():
    # y = 1/(10 - t), which the double 0.1 would miss by 5e-4.
    t = 10 - 2.0**-20
    grid = pivp.solve(pivp.System(POLE), Fraction(1, 10), (0, 11), eps=1e-9, saveat=[t])
    assert encloses(grid.mid, grid.radius, [[2**20]]) and grid.radius.max() < 2e-9


@pytest.mark.parametrize("y0", [1, "1"])
def test_a_grid_ends_with_its_run(y0):
    pole, times = pivp.System(POLE), [0.5, 0.75, 1.5]
    with pytest.raises(pivp.Error, match="step_too_small") as stop:
        pivp.solve(pole, y0, (0, 2), eps=1e-9, saveat=times)
    assert encloses(stop.value.partial.mid, stop.value.partial.radius, [[2, 4]])
    grid = pivp.solve(pole, y0, (0, 2), eps=1e-9, saveat=times, events=pivp.Event("y - 3", 0, 1))
    assert (grid.status, grid.t.tolist()) == ("event", [0.5])


def test_a_stop_holds_the_proved_part():
    with pytest.raises(pivp.Error, match="blow up") as stop:
        pivp.solve(pivp.System(POLE), [1], (0, 2), eps=1e-9, min_step="1e-9", dense=True)
    s = stop.value.partial
    assert (stop.value.status, stop.value.code, s.arrived) == ("step_too_small", 6, False)
    assert 1 - 1e-6 < s.t < 1 - 1e-12 and 1 / (1 - s.t.mid) in s[0] and 4 in s(0.75)[0]


@pytest.mark.parametrize(
    "limit", [{"time_limit": 0.05}, {"step_limit": 1e1}, {"memory_limit": 1000}], ids=str
)
def test_limits(limit):
    with pytest.raises(pivp.Error) as stop:
        pivp.solve(pivp.System(DUFFING), **ENDLESS_RUN, **limit)
    assert [stop.value.status] == list(limit)


def test_rtol_and_threads():
    [y] = pivp.solve(pivp.System("y' = -y"), [1], (0, 300), rtol=1e-20, threads=2)
    assert mp.exp(-300) in y and y.radius <= y.mid / 10**19


def test_the_papers_algorithms():
    growth = pivp.System("y' = y")
    s = pivp.solve(growth, [1], (0, 1), eps=1e-6, method="pouly_graca", measure_length=True)
    assert mp.e + 0 in s[0] and (mp.e**2 - 1) / 2 in s.length and s.integral > 2 and s.hint > 0
    assert mp.e + 0 in pivp.solve_variable(growth, [1], (0, 1), eps=1e-6, hint=30)[0]
    with pytest.raises(pivp.Error, match="hint_too_small") as stop:
        pivp.solve_variable(growth, [1], (0, 1), eps=1e-6, hint="1/100")
    assert stop.value.partial is None
    assert Fraction(8, 3) in pivp.compute_taylor(growth, [1], 1, terms=4, eps=1e-9)[0]


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"system": CIRCLE}, TypeError, "pivp.System"),
        ({"y0": [0]}, pivp.Error, "invalid_argument"),
        ({"y0": [0], "saveat": [1]}, pivp.Error, "invalid_argument"),
        ({"y0": {0, 1}}, TypeError, "no order"),
        ({"y0": {"x": 0, "z": 1}}, ValueError, r"each of \(x, y\)"),
        ({"y0": np.eye(2)}, ValueError, "one dimension"),
        ({"span": 1}, ValueError, r"\(t0, t\)"),
        ({"eps": -1}, pivp.Error, "eps"),
        ({"step_limit": -1}, ValueError, "whole number"),
        ({"threads": 2**32}, ValueError, "whole number"),
        ({"time_limit": "1"}, TypeError, "seconds"),
        ({"method": "RK45"}, ValueError, "pouly_graca"),
        ({"tol": 1}, TypeError, "no keyword `tol`"),
        ({"progress": "yes"}, TypeError, "True, False"),
        ({"events": len}, TypeError, "solve_ivp"),
        ({"events": pivp.Event("x", 2**32 + 1)}, ValueError, "direction"),
        ({"saveat": [0.5, 0.25]}, ValueError, r"saveat\[1\] is 0.25"),
        ({"saveat": [0.5, 2]}, ValueError, r"saveat\[1\] is 2"),
        ({"saveat": [math.nan]}, ValueError, "finite"),
        ({"saveat": [[0.5]]}, ValueError, "one dimension"),
        ({"saveat": [0.25, Fraction(1, 3)]}, ValueError, r"saveat\[1\].*no double"),
        ({"saveat": [0.5, 2**53 + 1], "span": (0, 2**54)}, ValueError, "no double"),
        ({"saveat": [1], "y0": [0, math.inf]}, pivp.Error, r"y0\[1\]"),
        ({"saveat": np.array([2**53 + 1]), "span": (0, 2**54)}, ValueError, "no double"),
        ({"saveat": [1], "jacobian": True}, ValueError, "states only"),
        ({"saveat": [1], "events": "x"}, ValueError, "states only"),
    ],
    ids=lambda x: next(iter(x)) if isinstance(x, dict) else "",
)
def test_a_bad_argument_is_named(change, error, words):
    call = {"system": pivp.System(CIRCLE), "y0": [0, 1], "span": (0, 1), "eps": 1e-9}
    with pytest.raises(error, match=words):
        pivp.solve(**call | change)


def test_a_bad_system_is_named(tmp_path):
    with pytest.raises(pivp.Error, match="line 1, column 6") as error:
        pivp.System("x' = rho")
    assert (error.value.status, error.value.code) == ("parse_error", -2)
    with pytest.raises(pivp.Error, match="io_error"):
        pivp.System.read(tmp_path / "none")
    with pytest.raises(pivp.Error, match="rho"):
        pivp.System(CIRCLE, rho=1)
    with pytest.raises(ValueError, match="whole number"):
        pivp.System(1, [(0, 1, [2**32])])
    with pytest.raises(TypeError, match="trace"):
        pivp.System(lambda t, y: y)


def test_a_bad_time_to_read_is_named():
    problem = (pivp.System(CIRCLE), [0, 1], (0, 1))
    for times in (0.5, [0.5]):
        with pytest.raises(pivp.Error, match="dense"):
            pivp.solve(*problem, eps=1e-9)(times)
    for times in (2, [0.5, 2], [math.nan]):
        with pytest.raises(pivp.Error, match="invalid_argument") as error:
            pivp.solve(*problem, eps=1e-9, dense=True)(times)
        assert error.value.partial is None
