"""
    PIVP.solve_variable(system, y0, (t0, t); eps, hint, options...) -> PIVP.Solution

Pouly and Graça's SolvePIVPVariable: [`PIVP.solve`](@ref) with one `hint` for Int(t0, t). The paper's
⊥ is a [`PIVP.Error`](@ref) with the status `:hint_too_small`.
"""
function solve_variable(system::System, y0::Any, span::Any; eps::Any, hint::Any, options...)::Solution
    guess = exact(hint, "hint")
    return run_span(system, y0, span, eps; options...) do p, t0, y, t, radius, how, out
        return @c pivp_solve_variable(
            p::Ptr{Cvoid}, t0::Cstring, y::Ptr{Cstring}, length(y)::Csize_t, t::Cstring,
            radius::Cstring, guess::Cstring, how::Ptr{Cvoid}, out::Out,
        )::Int32
    end
end

"""
    PIVP.compute_taylor(system, y0, t; terms, eps, options...) -> PIVP.Solution

Pouly and Graça's ComputeTaylor: enclose the sum at `t` of the first `terms` terms of the series
through `y(0) = y0`. That sum is not the solution. The options are those of [`PIVP.solve`](@ref).
"""
function compute_taylor(system::System, y0::Any, t::Any; terms::Real, eps::Any, options...)::Solution
    count, at, radius = unsigned_count(UInt64, terms, "terms"), exact(t, "t"), exact(eps, "eps")
    return run_call(system, y0; options...) do p, y, how, out
        return @c pivp_compute_taylor(
            p::Ptr{Cvoid}, y::Ptr{Cstring}, length(y)::Csize_t, count::UInt64, at::Cstring,
            radius::Cstring, how::Ptr{Cvoid}, out::Out,
        )::Int32
    end
end
