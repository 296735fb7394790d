# y = 1/(1 - t) has no value at t = 2. The error holds the part that was proved.
using PIVP

try
    PIVP.solve(PIVP.System("y' = y^2"), [1], (0, 2); eps = 1e-9, time_limit = 60)
catch stop
    stop isa PIVP.Error || rethrow()
    println(stop.status, ": ", stop.message)
    println("proved up to t = ", Float64(stop.partial.t))
end
