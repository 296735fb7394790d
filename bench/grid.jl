# Prints the seconds of processor time for 100,000 output times of the Lorenz system, each the least of several runs.
#
# usage: julia grid.jl [END-TIME [EPS]]
#
# saveat    PIVP.solve(...; saveat = times)      solve_doubles   pivp_solve_doubles alone, into arrays that exist
# read      s(times), from a dense solution      solution_grid   pivp_solution_grid alone, likewise
using PIVP
using PIVP: @address, @c, address

const RUNS = 15
const COUNT = 100_000
const PROCESS_CPU_CLOCK = Cint(2)

function cpu_seconds()::Float64
    time = zeros(Clong, 2)
    ccall(:clock_gettime, Cint, (Cint, Ptr{Clong}), PROCESS_CPU_CLOCK, time)
    return time[1] + time[2] / 1e9
end

function seconds(call::Function)::Float64
    before = cpu_seconds()
    call()
    return cpu_seconds() - before
end

function main(t::Float64, eps::Float64)::Nothing
    lorenz = PIVP.System("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z")
    y0, times = [-15.8, -17.48, 35.64], range(0, t; length = COUNT)
    s = PIVP.solve(lorenz, y0, (0, t); eps = eps, dense = true)
    listed, mid, radius = collect(times), zeros(3, COUNT), zeros(3, COUNT)
    calls = [
        "saveat" => () -> PIVP.solve(lorenz, y0, (0, t); eps = eps, saveat = times),
        "solve_doubles" => () -> PIVP.check(@c pivp_solve_doubles(
            PIVP.handle(lorenz)::Ptr{Cvoid}, 0::Cdouble, y0::Ptr{Cdouble}, 3::Csize_t, listed::Ptr{Cdouble},
            COUNT::Csize_t, eps::Cdouble, C_NULL::Ptr{Cvoid}, mid::Ptr{Cdouble}, radius::Ptr{Cdouble},
            C_NULL::Ptr{Csize_t},
        )::Int32),
        "read" => () -> s(times),
        "solution_grid" => () -> PIVP.check(@c pivp_solution_grid(
            PIVP.kept_path(s)::Ptr{Cvoid}, listed::Ptr{Cdouble}, COUNT::Csize_t,
            mid::Ptr{Cdouble}, radius::Ptr{Cdouble},
        )::Int32),
    ]
    # The calls take turns, so that a busy spell slows them alike.
    measured = [seconds(call) for (_, call) in calls, _ in 1:RUNS]
    for ((name, _), least) in zip(calls, minimum(measured; dims = 2))
        println(name, " ", least)
    end
    return nothing
end

main(parse(Float64, get(ARGS, 1, "10")), parse(Float64, get(ARGS, 2, "1e-12")))
