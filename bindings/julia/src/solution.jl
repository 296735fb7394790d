"""
    PIVP.Solution <: AbstractVector{PIVP.Ball}

A time and the proved state at it. `s[1]`, `s[:x]` and `s["x'"]` are components.

| property | holds |
|:--|:--|
| `s.t` | the time asked for or, after an early stop, the last one proved, as a ball |
| `s.variables` | the names of the components |
| `s.steps` | the steps of the run that gave the answer |
| `s.status` | `:ok`, or why the run stopped |
| `s.hint` | the hint that the paper's method accepted, or `nothing` |
| `s.length`, `s.integral` | the paper's Len and Int if `measure_length` was on, or `nothing` |
"""
struct Solution <: AbstractVector{Ball}
    t::Ball
    variables::Vector{Symbol}
    steps::Int
    status::Symbol
    hint::Union{Ball, Nothing}
    length::Union{Ball, Nothing}
    integral::Union{Ball, Nothing}
    _values::Vector{Ball}
end

function copy_solution(handle::Handle, variables::Vector{Symbol}, status::Symbol)::Solution
    GC.@preserve handle begin
        s = handle.pointer
        dim = @c pivp_solution_dim(s::Ptr{Cvoid})::Csize_t
        value(i) = @c pivp_solution_value(s::Ptr{Cvoid}, (i - 1)::Csize_t)::Ptr{Cvoid}
        return Solution(
            copy_ball(@c pivp_solution_time(s::Ptr{Cvoid})::Ptr{Cvoid}),
            variables,
            (@c pivp_solution_steps(s::Ptr{Cvoid})::UInt64),
            status,
            copy_ball(@c pivp_solution_hint(s::Ptr{Cvoid})::Ptr{Cvoid}),
            copy_ball(@c pivp_solution_length(s::Ptr{Cvoid})::Ptr{Cvoid}),
            copy_ball(@c pivp_solution_integral(s::Ptr{Cvoid})::Ptr{Cvoid}),
            Ball[copy_ball(value(i)) for i in 1:dim],
        )
    end
end

Base.size(s::Solution) = size(s._values)
Base.IndexStyle(::Type{Solution}) = IndexLinear()
Base.getindex(s::Solution, index::Int) = s._values[index]

function Base.getindex(s::Solution, name::Union{Symbol, AbstractString})
    index = findfirst(==(Symbol(name)), s.variables)
    index === nothing && throw(KeyError(name))
    return s[index]
end

Base.propertynames(::Solution, private::Bool = false) =
    filter(name -> private || !startswith(string(name), '_'), fieldnames(Solution))

function Base.show(io::IO, ::MIME"text/plain", s::Solution)
    print(io, "PIVP.Solution at t = ", s.t, " (", s.steps, s.steps == 1 ? " step" : " steps")
    print(io, s.status === :ok ? "):" : ", $(s.status)):")
    width = maximum(textwidth ∘ string, s.variables)
    return show_rows(io, ["$(rpad(name, width)) = $ball" for (name, ball) in zip(s.variables, s)])
end

# Indented lines, as many as fit on the screen.
function show_rows(io::IO, rows::Vector{<:AbstractString})::Nothing
    room = get(io, :limit, false) ? max(displaysize(io)[1] - 5, 1) : length(rows)
    foreach(row -> print(io, "\n  ", row), Iterators.take(rows, room))
    room < length(rows) && print(io, "\n  ⋮")
    return nothing
end
