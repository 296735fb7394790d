# The keywords of a solve, as a handle. `nothing` keeps the library's default.
function new_options(;
    time_limit::Union{Real, Nothing} = nothing,
    step_limit::Union{Real, Nothing} = nothing,
    memory_limit::Union{Real, Nothing} = nothing,
    min_step::Any = nothing,
)::Handle
    options = create(out -> (@c pivp_options_new(out::Out)::Int32), @address pivp_options_free)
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
    return options
end
