# The Lorenz system at t = 100, proved to 30 decimal places.
import pivp

lorenz = pivp.System("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z")
s = pivp.solve(lorenz, ["-15.8", "-17.48", "35.64"], (0, 100), eps="1e-30")
print(s)
