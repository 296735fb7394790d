const METHODS = (auto = 0, pouly_graca = 1)

# The keywords of a solve, as a handle. `nothing` keeps the library's default.
function new_options(;
    time_limit::Union{Real, Nothing} = nothing,
    step_limit::Union{Real, Nothing} = nothing,
    memory_limit::Union{Real, Nothing} = nothing,
    min_step::Any = nothing,
    rtol::Any = nothing,
    excess::Any = nothing,
    method::Symbol = :auto,
    measure_length::Bool = false,
    threads::Real = 1,
    dense::Bool = false,
    jacobian::Bool = false,
    events::Any = (),
)::Handle
    options = create(out -> (@c pivp_options_new(out::Out)::Int32), @address pivp_options_free)
    check(@c pivp_options_set_message_base(options::Ptr{Cvoid}, 1::UInt32)::Int32)
    if time_limit !== nothing
        check(@c pivp_options_set_time_limit(options::Ptr{Cvoid}, time_limit::Cdouble)::Int32)
    end
    if step_limit !== nothing
        steps = unsigned_count(UInt64, step_limit, "step_limit")
        check(@c pivp_options_set_step_limit(options::Ptr{Cvoid}, steps::UInt64)::Int32)
    end
    if memory_limit !== nothing
        bytes = unsigned_count(UInt64, memory_limit, "memory_limit")
        check(@c pivp_options_set_memory_limit(options::Ptr{Cvoid}, bytes::UInt64)::Int32)
    end
    if min_step !== nothing
        share = exact(min_step, "min_step")
        check(@c pivp_options_set_min_step(options::Ptr{Cvoid}, share::Cstring)::Int32)
    end
    if rtol !== nothing
        relative = exact(rtol, "rtol")
        check(@c pivp_options_set_relative(options::Ptr{Cvoid}, relative::Cstring)::Int32)
    end
    if excess !== nothing
        share = exact(excess, "excess")
        check(@c pivp_options_set_excess(options::Ptr{Cvoid}, share::Cstring)::Int32)
    end
    if !haskey(METHODS, method)
        throw(ArgumentError("method is $(repr(method)): give one of $(keys(METHODS))"))
    end
    check(@c pivp_options_set_method(options::Ptr{Cvoid}, METHODS[method]::Int32)::Int32)
    check(@c pivp_options_set_measure_length(options::Ptr{Cvoid}, measure_length::Int32)::Int32)
    count = unsigned_count(UInt32, threads, "threads")
    check(@c pivp_options_set_threads(options::Ptr{Cvoid}, count::UInt32)::Int32)
    check(@c pivp_options_set_dense(options::Ptr{Cvoid}, dense::Int32)::Int32)
    check(@c pivp_options_set_jacobian(options::Ptr{Cvoid}, jacobian::Int32)::Int32)
    add_events(options, events)
    return options
end
