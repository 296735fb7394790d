# x(10) of the Lorenz system for rho = 21, ..., 28, on whatever workers there are.
using Distributed
@everywhere using PIVP

lorenz = PIVP.System("rho = 28; x' = 10(y - x); y' = x*(rho - z) - y; z' = x*y - 8//3*z")
rhos = 21:28
solutions = pmap(PIVP.System(lorenz; rho = rho) for rho in rhos) do system
    return PIVP.solve(system, ["-15.8", "-17.48", "35.64"], (0, 10); eps = "1e-30")
end
for (rho, s) in zip(rhos, solutions)
    println("rho = $rho: ", s[:x])
end
