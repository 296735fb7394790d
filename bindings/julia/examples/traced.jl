# A model written for SciML, as it stands, and 1,001 proved states of it.
using PIVP

function lorenz!(du, u, p, t)
    du[1] = p.σ * (u[2] - u[1])
    du[2] = u[1] * (p.ρ - u[3]) - u[2]
    du[3] = u[1] * u[2] - p.β * u[3]
    return nothing
end

lorenz = PIVP.System(lorenz!, 3; p = (σ = 10, ρ = 28, β = 8 // 3))
grid = PIVP.solve(lorenz, [1.0, 0.0, 0.0], (0, 10); eps = 1e-12, saveat = 0.01)
println(grid[:, end])    # or plot(grid.t, grid.mid')
