"""
    PIVP.solve(system, y0, (t0, t); eps, options...) -> PIVP.Solution
    PIVP.solve(system, y0, (t0, t); eps, saveat, options...) -> PIVP.Grid

Solve `y' = p(y)` from `y(t0) = y0` to the time `t`, which may lie before `t0`. It is proved that
each component of `y(t)` lies in its ball, and that each radius is at most `eps`.

Integers, rationals, floating-point numbers and strings go in as the exact numbers that they are:
`0.1` is not one tenth, but `1//10` and `"0.1"` are. So do `π` and `"2pi"`, but `2π` is a `Float64`.
An uncertain number is a [`PIVP.ball`](@ref), a [`PIVP.interval`](@ref) or a ball of an earlier solution.
A string in `y0` may use the system's parameters.
`y0` stands in the order of [`PIVP.variables`](@ref), or is a named tuple or a dictionary with their names.

Errors and early stops throw [`PIVP.Error`](@ref). At the REPL, Ctrl-C cancels a solve on the first thread
with an `InterruptException`; one on another thread runs on. In a script it ends the process, unless
`Base.exit_on_sigint(false)` was called.

| option | default | sets |
|:--|:--|:--|
| `rtol` | 0 | accepts a radius of `eps + rtol*abs(y[i])`; `eps` may then be left out |
| `excess` | none | accepts a radius that is larger by `1 + excess` times that of [`PIVP.inner`](@ref) |
| `time_limit` | none | seconds of wall-clock time |
| `step_limit` | none | steps, over all retries |
| `memory_limit` | 2 GiB | bytes |
| `threads` | 1 | the most threads to use; 0 is one for each core |
| `min_step` | `"2^-256"` | the shortest step, as a share of the time gone since `t0` |
| `progress` | a bar, if interactive | `true` or `false` for the bar, or a function |
| `method` | `:auto` | `:pouly_graca` is the paper's SolvePIVPEx, and is far slower |
| `measure_length` | `false` | also encloses the paper's Len and Int |
| `dense` | `false` | keeps the path, so that `s(t)` reads any time of it back |
| `saveat` | none | times in order, or a step: the result is a [`PIVP.Grid`](@ref) of the states at them |
| `events` | none | expressions or `PIVP.Event`s, whose changes of sign fill `s.events` |
| `jacobian` | `false` | also encloses `s.jacobian`, the derivative by `y0` |

A limit of 0 is no limit. `progress(t, fraction_done)` is called some ten times a second, and cancels
by returning `true`. What it throws comes out of `solve`.
"""
function solve(system::System, y0::Any, span::Any; eps::Any = 0, saveat::Any = nothing, options...)
    saveat === nothing || return solve_saving(system, y0, span, saveat, eps; options...)
    return run_span(system, y0, span, eps; options...) do p, t0, y, t, radius, how, out
        return @c pivp_solve_ex(
            p::Ptr{Cvoid}, t0::Cstring, y::Ptr{Cstring}, length(y)::Csize_t, t::Cstring,
            radius::Cstring, how::Ptr{Cvoid}, out::Out,
        )::Int32
    end
end

function span_ends(span::Any)::Tuple{Any, Any}
    span isa Union{Tuple, AbstractVector} && length(span) == 2 && return first(span), last(span)
    return throw(ArgumentError("the time span is $(repr(span)): give it as (t0, t)"))
end

# The solution that `call(system, t0, y0, t, eps, options, out)` gets from the library.
function run_span(call::Function, system::System, y0::Any, span::Any, eps::Any; options...)::Solution
    from, to = span_ends(span)
    t0, t, radius = exact(from, "t0"), exact(to, "t"), exact(eps, "eps")
    return run_call((p, y, how, out) -> call(p, t0, y, t, radius, how, out), system, y0; options...)
end

initial_values(y0::Union{Number, AbstractString, Ball}, ::Vector{Symbol})::Vector{Any} = Any[y0]
initial_values(y0::Any, names::Vector{Symbol})::Vector{Any} = vec(Any[y for y in arranged(y0, names, "y0")])

# The solution that `call(system, y0, options, out)` gets from the library.
function run_call(call::Function, system::System, y0::Any; progress::Any = nothing, options...)
    names = variables(system)
    values = String[exact(y, "y0[$i]") for (i, y) in enumerate(initial_values(y0, names))]
    made, how = handle(system), new_options(; options...)
    # An array of strings is not checked on its way to C, which would take a NUL for an end.
    any(y -> '\0' in y, values) && throw(ArgumentError("y0 holds a NUL character: take it out"))
    free = @address pivp_solution_free
    code, message, result = watching(Watch(progress), how) do
        out = Ref(C_NULL)
        return call(made, values, how, out), last_error(), Handle(out[], free)
    end
    finalize(how)
    return outcome(code, message, result, names, get(options, :dense, false))
end

# The solution that a call gave, or its error.
function outcome(code::Int32, message::String, result::Handle, names::Vector{Symbol}, dense::Bool)::Solution
    status = status_name(code)
    solution = result.pointer == C_NULL ? nothing : copy_solution(result, names, status; dense = dense)
    status in (:ok, :event) || throw(Error(status, code, message, solution))
    return solution
end
