# Writes a sample of solutions with inner balls, as ../write.jl does for the rest.
#
# usage: julia write.jl RELEASE
using PIVP, Serialization
using PIVP: System, solve

include("../../common.jl")

state = solve_set(excess = 1 // 10, dense = true)
sample = Dict{String, Any}("state" => state, "range" => PIVP.range(state, "z*y", (0, 1)), "point" => solve_pole(1 // 3))
serialize(joinpath(@__DIR__, "$(ARGS[1])-julia-$(VERSION.major).$(VERSION.minor).jls"), sample)
