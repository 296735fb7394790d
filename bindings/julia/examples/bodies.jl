# Thirty bodies under gravity: a star, and planets in a ring. A column of `u` is a position and a velocity.
using LinearAlgebra, PIVP

function gravity!(du, u, p, t)
    du[1:3, :] .= u[4:6, :]
    du[4:6, :] .= 0
    for i in axes(u, 2), j in 1:(i - 1)
        r = u[1:3, j] - u[1:3, i]
        pull = r / norm(r)^3
        du[4:6, i] += p.m[j] * pull
        du[4:6, j] -= p.m[i] * pull
    end
end

u0 = hcat(zeros(6), ([cos(a), sin(a), 0, -sin(a), cos(a), 0] for a in 2π * (1:29) / 29)...)
bodies = PIVP.System(gravity!, size(u0); p = (m = [1; fill(1 // 10^4, 29)],))
display(PIVP.solve(bodies, u0, (0, 1); eps = 1e-12))
