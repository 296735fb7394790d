"""
    PIVP.Error <: Exception

An error or an early stop.

| property | holds |
|:--|:--|
| `e.status` | the status of the C interface: `:time_limit`, `:step_too_small`, `:parse_error`, ... |
| `e.code` | its number: positive for an early stop, negative for an error |
| `e.message` | the cause and, where there is one, the cure |
| `e.partial` | the last proved [`PIVP.Solution`](@ref), perhaps wider than `eps`, or `nothing` |

Where many times were asked for, `e.partial` is a [`PIVP.Grid`](@ref).
"""
struct Error <: Exception
    status::Symbol
    code::Int
    message::String
    partial::Union{Solution, Grid, Nothing}
end

function status_name(code::Int32)::Symbol
    name = unsafe_string(@c pivp_status_name(code::Int32)::Cstring)
    return Symbol(lowercase(replace(name, r"^PIVP_" => "")))
end

# The message is per thread, so this must follow its call with no task switch between.
last_error()::String = unsafe_string(@c pivp_last_error()::Cstring)

function check(code::Int32)::Nothing
    code == 0 || throw(Error(status_name(code), code, last_error(), nothing))
    return nothing
end

function Base.showerror(io::IO, e::Error)
    print(io, "PIVP.Error (", e.status, "): ", e.message)
    e.partial === nothing || print(io, "\nThe last proved state is in the error's `partial`.")
    return nothing
end
