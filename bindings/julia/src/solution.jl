"""
    PIVP.Solution <: AbstractVector{PIVP.Ball}

A time and the proved state at it. `s[1]`, `s[:x]` and `s["x'"]` are components.
After a solve with `dense = true`, `s(t)` is the solution at an earlier time, and `s(times)` a [`PIVP.Grid`](@ref).

| property | holds |
|:--|:--|
| `s.t` | the time asked for or, after an early stop, the last one proved, as a ball |
| `s.variables` | the names of the components |
| `s.steps` | the steps of the run that gave the answer |
| `s.status` | `:ok`, `:event`, or why the run stopped |
| `s.arrived` | whether this is the state at `t`, or at the event that was to stop the run, however wide |
| `s.events` | the time and state of each event, in order, as solutions |
| `s.which` | for one of those, the position of its expression in `events`; otherwise `nothing` |
| `s.jacobian` | the matrix of `∂y[i]/∂y0[j]` at the fixed time, as balls, or `nothing` |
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
    events::Vector{Solution}
    which::Union{Int, Nothing}
    jacobian::Union{Matrix{Ball}, Nothing}
    _values::Vector{Ball}
    # Serialization reads fields by position, so there can be no more of them: new properties go in this
    # named tuple. Older files hold just the path here.
    _extras::Union{NamedTuple, Handle, Nothing}
end

# `path` is there only with dense output. Serialization leaves its pointer NULL.
function extras(s::Solution)::NamedTuple
    stored = getfield(s, :_extras)
    stored isa NamedTuple && return stored
    succeeded = s.status in (:ok, :event) && s.which === nothing
    return (path = stored, arrived = succeeded ? true : nothing)
end

Base.getproperty(s::Solution, name::Symbol) = name === :arrived ? extras(s).arrived : getfield(s, name)

function copy_event(handle::Handle, index::Int, variables::Vector{Symbol})::Solution
    which = Ref{Csize_t}(0)
    event = create(handle.free) do out
        return @c pivp_solution_event(handle::Ptr{Cvoid}, (index - 1)::Csize_t, which::Ref{Csize_t}, out::Out)::Int32
    end
    return copy_solution(event, variables, :event; which = Int(which[]) + 1)
end

# Takes the handle over. It is freed at once, unless the path is to be kept.
function copy_solution(
    handle::Handle,
    variables::Vector{Symbol},
    status::Symbol;
    dense::Bool = false,
    which::Union{Int, Nothing} = nothing,
)::Solution
    GC.@preserve handle begin
        s = handle.pointer
        dim = Int(@c pivp_solution_dim(s::Ptr{Cvoid})::Csize_t)
        value(i) = @c pivp_solution_value(s::Ptr{Cvoid}, (i - 1)::Csize_t)::Ptr{Cvoid}
        entry(i, j) = @c pivp_solution_jacobian(s::Ptr{Cvoid}, (i - 1)::Csize_t, (j - 1)::Csize_t)::Ptr{Cvoid}
        inner_ball(i) = @c pivp_solution_inner(s::Ptr{Cvoid}, (i - 1)::Csize_t)::Ptr{Cvoid}
        count = Int(@c pivp_solution_event_count(s::Ptr{Cvoid})::Csize_t)
        solution = Solution(
            copy_ball(@c pivp_solution_time(s::Ptr{Cvoid})::Ptr{Cvoid}),
            variables,
            (@c pivp_solution_steps(s::Ptr{Cvoid})::UInt64),
            status,
            copy_ball(@c pivp_solution_hint(s::Ptr{Cvoid})::Ptr{Cvoid}),
            copy_ball(@c pivp_solution_length(s::Ptr{Cvoid})::Ptr{Cvoid}),
            copy_ball(@c pivp_solution_integral(s::Ptr{Cvoid})::Ptr{Cvoid}),
            Solution[copy_event(handle, index, variables) for index in 1:count],
            which,
            entry(1, 1) == C_NULL ? nothing : Ball[copy_ball(entry(i, j)) for i in 1:dim, j in 1:dim],
            Ball[copy_ball(value(i)) for i in 1:dim],
            (
                path = dense ? handle : nothing,
                arrived = (@c pivp_solution_arrived(s::Ptr{Cvoid})::Int32) != 0,
                inner = Union{Ball, Nothing}[copy_ball(inner_ball(i)) for i in 1:dim],
            ),
        )
    end
    if dense
        count_memory(handle, @c pivp_solution_path_bytes(handle::Ptr{Cvoid})::Csize_t)
    else
        finalize(handle)
    end
    return solution
end

Base.size(s::Solution) = size(s._values)
Base.IndexStyle(::Type{Solution}) = IndexLinear()
Base.getindex(s::Solution, index::Int) = s._values[index]
Base.getindex(s::Solution, name::Union{Symbol, AbstractString}) = s[position_of(name, s.variables)]

function position_of(name::Union{Symbol, AbstractString}, variables::Vector{Symbol})::Int
    index = findfirst(==(Symbol(name)), variables)
    index === nothing && throw(KeyError(name))
    return index
end

Base.propertynames(::Solution, private::Bool = false) =
    filter(name -> private || !startswith(string(name), '_'), (fieldnames(Solution)..., :arrived))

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
