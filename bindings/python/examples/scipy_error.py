# The true error of SciPy's methods after one period of Arenstorf's orbit, against their tolerance.
import numpy as np
import scipy.integrate

import pivp


def arenstorf(t, state, mu):
    x, y, vx, vy = state
    earth = (1 - mu) / np.hypot(x + mu, y) ** 3
    moon = mu / np.hypot(x - 1 + mu, y) ** 3
    ax = x + 2 * vy - earth * (x + mu) - moon * (x - 1 + mu)
    ay = y - 2 * vx - earth * y - moon * y
    return [vx, vy, ax, ay]


problem = (arenstorf, (0, 17.06521656015796), [0.994, 0, 0, -2.001585106379083])
args = (0.012277471,)
truth = pivp.solve_ivp(*problem, args=args, atol=1e-15, rtol=0).y[:, -1]

print("tolerance RK45 DOP853")
for tolerance in 10.0 ** np.arange(-3, -14, -1):
    runs = [
        scipy.integrate.solve_ivp(*problem, method, args=args, atol=tolerance, rtol=tolerance)
        for method in ("RK45", "DOP853")
    ]
    print(f"{tolerance:.0e}", *(f"{np.abs(run.y[:, -1] - truth).max():.1e}" for run in runs))
