# Thirty unit masses, let go from a ring, with the gravitational constant as a parameter.
import numpy as np

import pivp


def gravity(t, y, G):
    q, v = y.reshape(2, -1, 2)
    d = q[None, :] - q[:, None]
    r2 = (d**2).sum(axis=2)
    np.fill_diagonal(r2, np.inf)
    return np.concatenate([v, G * (d / r2[..., None] ** 1.5).sum(axis=1)])


angles = np.arange(30) * 2 * np.pi / 30
ring = np.column_stack([np.cos(angles), np.sin(angles)])
bodies = pivp.System.trace(gravity, 120, G="1/100")
print(pivp.solve(bodies, np.append(ring, 0 * ring), (0, 1), eps=1e-12)[0])
