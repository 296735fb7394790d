# A pendulum whose release angle was measured, and is then followed on from its own result.
using PIVP

pendulum = PIVP.System("x'' = -sin(x)")
s = PIVP.solve(pendulum, (PIVP.ball(1, "1e-9"), 0), (0, π); eps = 1e-6)
s = PIVP.solve(pendulum, s, (π, "20pi"); eps = 1e-6)
display(s)
