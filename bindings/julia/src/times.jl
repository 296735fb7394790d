# The state at many times: `s(times)` and `saveat`.

is_double(::Any)::Bool = false
is_double(::Float64)::Bool = true
is_double(x::Union{Integer, Rational, AbstractFloat})::Bool = Float64(x) == x

as_doubles(items::Vector)::Vector{Float64} = items

"""
    (s::PIVP.Solution)(times) -> PIVP.Grid

The state at each of `times`, in any order, from a solve with `dense = true`. It is far faster than
`s.(times)` if they are doubles, and its balls are rounded outwards to doubles.
"""
function (s::Solution)(times::Union{Tuple, AbstractVector})::Grid
    path, grid = kept_path(s), unfilled_grid(times, s.variables)
    others = findall(!is_double, grid.t)
    code, message = Int32(0), ""
    if length(others) < length(times)
        listed = isempty(others) ? as_doubles(grid.t) : with_doubles_only(s, grid.t)
        code = @c pivp_solution_grid(
            path::Ptr{Cvoid}, listed::Ptr{Cdouble}, length(listed)::Csize_t,
            grid.mid::Ptr{Cdouble}, grid.radius::Ptr{Cdouble},
        )::Int32
        message = last_error()
    end
    code < 0 && return outcome(code, message, grid)
    for k in others
        state, stop = or_partial(() -> s(grid.t[k]))
        # A state of another time has no place in the grid.
        state.arrived || throw(Error(stop.status, stop.code, stop.message, nothing))
        store!(grid, k, state)
        if code == 0 && stop !== nothing
            code, message = Int32(stop.code), stop.message
        end
    end
    return outcome(code, message, grid)
end

# What `call()` gives and `nothing`, or the proved part and the early stop that it throws.
function or_partial(call::Function)::Tuple{Any, Union{Error, Nothing}}
    try
        return call(), nothing
    catch stop
        stop isa Error && stop.partial !== nothing || rethrow()
        return stop.partial, stop
    end
end

# A double holds the place of the times that are read one by one. It is tried first, so that no error blames them.
function with_doubles_only(s::Solution, times::Vector)::Vector{Float64}
    stand_in = times[findfirst(is_double, times)]
    or_partial(() -> s(stand_in))
    return Float64[is_double(t) ? t : stand_in for t in times]
end

function store!(grid::Grid, k::Int, state::Solution)::Nothing
    for (i, ball) in enumerate(state)
        grid.mid[i, k], grid.radius[i, k] = doubles(ball)
        if !isfinite(grid.radius[i, k])
            throw(ArgumentError("at t = $(state.t) the state is beyond a double: read it with `s(t)`"))
        end
    end
    return nothing
end

# The grid that a call filled, or its error.
function outcome(code::Int32, message::String, grid::Grid)::Grid
    status = status_name(code)
    result = with_status(grid, status)
    status in (:ok, :event) || throw(Error(status, code, message, code > 0 ? result : nothing))
    return result
end

function solve_saving(
    system::System, y0::Any, span::Any, saveat::Any, eps::Any; progress::Any = nothing, options...,
)::Grid
    t0, t = span_ends(span)
    if !(t0 isa Exact && t isa Exact && isfinite(t0) && isfinite(t))
        throw(ArgumentError(
            "the time span is $(repr(span)): with `saveat` give finite numbers, or use `dense = true` and `s(times)`",
        ))
    end
    check_saving(; options...)
    names = variables(system)
    start, times = initial_values(y0, names), saved_times(saveat, t0, t, length(names))
    if !(is_double(t0) && is_double(eps) && all(is_double, start) && all(is_double, times))
        return save_from_path(system, start, t0, times, t < t0; eps = eps, progress = progress, options...)
    end
    grid, made, how, done = unfilled_grid(times, names), handle(system), new_options(; options...), Ref{Csize_t}(0)
    y, listed = as_doubles(start), as_doubles(grid.t)
    code, message = watching(Watch(progress), how) do
        status = @c pivp_solve_doubles(
            made::Ptr{Cvoid}, Float64(t0)::Cdouble, y::Ptr{Cdouble}, length(y)::Csize_t,
            listed::Ptr{Cdouble}, length(listed)::Csize_t, Float64(eps)::Cdouble, how::Ptr{Cvoid},
            grid.mid::Ptr{Cdouble}, grid.radius::Ptr{Cdouble}, done::Ref{Csize_t},
        )::Int32
        return status, last_error()
    end
    finalize(how)
    return outcome(code, message, done[] == length(times) ? grid : first_times(grid, done[]))
end

# Refuses the options whose results a grid has no place for.
function check_saving(;
    dense::Bool = false, jacobian::Bool = false, measure_length::Bool = false, events::Any = (), _...,
)::Nothing
    if dense || jacobian || measure_length || !all_stop(events)
        throw(ArgumentError(
            "`saveat` gives states only, so no `dense`, `jacobian`, `measure_length`, or event without `stop_at`: " *
            "solve with `dense = true` in its place, and read `s(times)`",
        ))
    end
    return nothing
end

all_stop(event::Any)::Bool = event isa Event && event.stop_at > 0
all_stop(events::Union{Tuple, AbstractVector})::Bool = all(all_stop, events)

# Both ends of the span, and the multiples of a step between them.
function saved_times(step::Exact, t0::Exact, t::Exact, dim::Int)::Vector
    isfinite(step) && step > 0 || throw(ArgumentError("saveat is $step: a step must be positive and finite"))
    check_grid_size(abs(float(t) - float(t0)) / float(step), dim)
    from, by, to = map(x -> x isa AbstractIrrational ? float(x) : x, (t0, step, t))
    steps = from:(t < t0 ? -by : by):to
    T = eltype(steps)
    fits = all(x -> !(x isa AbstractIrrational) && convert(T, x) == x, (t0, t))
    inner = strictly_between(collect(steps), (fits ? T.((t0, t)) : (t0, t))...)
    return t == t0 ? [t0] : (fits ? T : Real)[t0; inner; t]
end

strictly_between(times::Vector, a::Real, b::Real)::Vector = filter!(t -> a < t < b || b < t < a, times)

function saved_times(times::Union{Tuple, AbstractVector}, t0::Exact, t::Exact, dim::Int)::Vector
    check_grid_size(length(times), dim)
    listed = collect(times)
    follows(a::Any, b::Any)::Bool = b isa Exact && (t < t0 ? b <= a : a <= b)
    wrong = findfirst(k -> !follows(k == 1 ? t0 : listed[k - 1], listed[k]), eachindex(listed))
    if wrong === nothing && !isempty(listed) && !follows(last(listed), t)
        wrong = findfirst(time -> !follows(time, t), listed)
    end
    if wrong !== nothing
        throw(ArgumentError("saveat[$wrong] is $(repr(listed[wrong])): give numbers that lead from $t0 to $t in order"))
    end
    return listed
end

saved_times(saveat::Any, ::Exact, ::Exact, ::Int)::Vector =
    throw(ArgumentError("saveat is of type $(typeof(saveat)): give a step, or times in a range, a vector or a tuple"))

# `pivp_solve_doubles` would round some input, so the times are read from a path.
function save_from_path(system::System, y0::Vector, t0::Exact, times::Vector, backward::Bool; options...)::Grid
    t = isempty(times) ? t0 : last(times)
    s, stop = or_partial(() -> solve(system, y0, (t0, t); dense = true, options...))
    is_reached(time::Exact)::Bool = time == t0 || (backward ? s.t <= time : time <= s.t)
    grid, wide = or_partial(() -> s(s.arrived && s.status !== :event ? times : filter(is_reached, times)))
    cause = stop === nothing ? wide : stop
    return cause === nothing ? with_status(grid, s.status) : outcome(Int32(cause.code), cause.message, grid)
end
