# The Lorenz system at t = 100, proved to 30 decimal places.
using PIVP

lorenz = PIVP.System("x' = 10(y - x); y' = x*(28 - z) - y; z' = x*y - 8//3*z")
s = PIVP.solve(lorenz, [-158 // 10, -1748 // 100, 3564 // 100], (0, 100); eps = 1e-30)
display(s)
