# As ../write.jl, for traced systems and grids.
#
# usage: julia write.jl RELEASE
using PIVP, Serialization
using PIVP: System, solve

include("../../common.jl")

traced = System((u, p, t) -> p.k * u^2, (); p = (k = 1,))
grid = solve(traced, 1, (0, 1 // 2); eps = 2.0^-100, dense = true)((0.5, 1 // 3))
sample = Dict{String, Any}(
    "traced" => traced,
    "grid" => grid,
    "ball" => grid[2],
    "stop" => thrown(() -> solve(traced, 1, (0, 2); eps = 2.0^-100, saveat = 0.75)),
)
serialize(joinpath(@__DIR__, "$(ARGS[1])-julia-$(VERSION.major).$(VERSION.minor).jls"), sample)
