"""
    PIVP.Event(expression; direction = 0, stop_at = 0)

A change of sign of an expression in the variables, the definitions and `t`, for the `events` of
[`PIVP.solve`](@ref). `direction` is 1 for rising in `t`, -1 for falling and 0 for either. The run
ends at occurrence number `stop_at`, with the status `:event`; 0 records them all and goes on.
"""
struct Event
    expression::String
    direction::Int32
    stop_at::UInt64

    function Event(expression::AbstractString; direction::Integer = 0, stop_at::Real = 0)
        return new(expression, direction, unsigned_count(UInt64, stop_at, "stop_at"))
    end
end

add_events(::Handle, events::Any)::Nothing = throw(ArgumentError(
    "events holds a $(typeof(events)): give strings or PIVP.Events in a tuple or a vector, whose order numbers them",
))
add_events(options::Handle, events::Union{Tuple, AbstractVector})::Nothing =
    foreach(event -> add_events(options, event), events)
add_events(options::Handle, expression::AbstractString)::Nothing = add_events(options, Event(expression))

function add_events(options::Handle, event::Event)::Nothing
    return check(@c pivp_options_add_event(
        options::Ptr{Cvoid},
        event.expression::Cstring,
        event.direction::Int32,
        event.stop_at::UInt64,
    )::Int32)
end

"""
    (s::PIVP.Solution)(t) -> PIVP.Solution

The state at a time between `t0` and `s.t`, within `eps`, from a solve with `dense = true`.
"""
function (s::Solution)(t::Any)::Solution
    time, path, out = exact(t, "t"), kept_path(s), Ref(C_NULL)
    code = @c pivp_solution_at(path::Ptr{Cvoid}, time::Cstring, out::Out)::Int32
    return outcome(code, last_error(), Handle(out[], path.free), s.variables, false)
end

function kept_path(s::Solution)::Handle
    path = extras(s).path
    path === nothing && throw(ArgumentError("the solution keeps no path: solve with `dense = true`"))
    if path.pointer == C_NULL
        throw(ArgumentError("a path does not pass through Serialization: read s(t) before sending s"))
    end
    return path
end
