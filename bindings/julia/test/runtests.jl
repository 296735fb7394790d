using LinearAlgebra, PIVP, Serialization, Test
using PIVP: System, solve

include("common.jl")

@testset "PIVP" begin
    include("numbers.jl")
    include("reals.jl")
    include("contains.jl")
    include("bounds.jl")
    include("order.jl")
    include("systems.jl")
    include("solutions.jl")
    include("stops.jl")
    include("along.jl")
    include("times.jl")
    include("sets.jl")
    include("trace.jl")
    include("parameters.jl")
    include("paper.jl")
    include("stored.jl")
    include("library.jl")
end
