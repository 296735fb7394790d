"""
    PIVP.System(f!, n; p = nothing)
    PIVP.System(f, size(u0); p = nothing)

The system of a SciML model `f!(du, u, p, t)` or `f(u, p, t)` with `n` variables, called `u[1]` to `u[n]`.
The model is run on [`PIVP.Traced`](@ref) numbers, which record it as text, so it must not branch on them.

Each number in the model is taken as the exact number that it is: `8//3` and `π` are what they say, but
`8/3`, `0.1` and `2π` are doubles. The numbers in `p` become parameters, called by their keys or else
`p[1]`, `p[2]` and so on.

```julia
spring!(du, u, p, t) = du .= (u[2], -p.k * u[1])
spring = PIVP.System(spring!, 2; p = (k = 4,))
stiffer = PIVP.System(spring; k = 9)
```
"""
function System(model::Any, shape::Any; p::Any = nothing)
    dims = state_size(shape)
    parameters, rates = trace(model, dims, p)
    text = IOBuffer()
    for (name, value) in parameters.values
        println(text, name, " = ", value isa AbstractString ? checked_constant(value, name) : literal(value, name))
    end
    write_equations(text, rates)
    return System(String(take!(text)))
end

# Text could hold a name or a second statement, so the library reads it on its own first.
function checked_constant(value::AbstractString, name::String)::String
    made = new_handle("$name = 0\nu[1]' = 0")
    set_parameter(made, name, value)
    return match(r" = (.*)", string(own_system(made)))[1]
end

function state_size(shape::Any)::Dims
    if !(shape isa Union{Integer, Tuple{Vararg{Integer}}} && all(>(0), shape))
        throw(ArgumentError("the size of the state is $(repr(shape)): give the number of variables, or `size(u0)`"))
    end
    # The library checks its limit.
    finalize(new_handle(prod(BigInt[shape...])))
    return Int.((shape...,))
end

# Runs the model until it needs no further parameter as an integer.
function trace(model::Any, dims::Dims, p::Any)::Tuple{Parameters, Vector{Traced}}
    fixed = Set{String}()
    while true
        parameters = Parameters(p, fixed)
        try
            return parameters, unaliased(() -> run_model(model, dims, parameters.traced), p, parameters.traced)
        catch failure
            entries = [entry for x in wanted_integers(failure) for entry in deciding_entries(parameters, x)]
            isempty(entries) && (failure isa NeedsIntegers ? throw(ArgumentError(NO_INTEGER)) : rethrow())
            union!(fixed, entries)
        end
    end
end

function run_model(model::Any, dims::Dims, p::Any)::Vector{Traced}
    count = prod(dims)
    u, t = reshape([named("u[$i]") for i in 1:count], dims), named("t")
    complaint(i) = "the model leaves du[$i] unset, or reads it first: begin with `du .= 0`"
    du = reshape([unset(complaint(i)) for i in 1:count], dims)
    state = dims === () ? u[] : u
    if applicable(model, du, u, p, t)
        model(du, u, p, t)
        return vec(du)
    elseif applicable(model, state, p, t)
        return returned_rates(model(state, p, t), count)
    end
    return throw(ArgumentError(
        "the model has no method `f!(du, u, p, t)` or `f(u, p, t)` for traced numbers: " *
        "leave `Float64` out of the types of its arguments",
    ))
end

function returned_rates(rates::Any, count::Int)::Vector{Traced}
    if !(rates isa Union{Real, Tuple, AbstractArray} && all(rate -> rate isa Real, rates))
        throw(ArgumentError("`f(u, p, t)` returns a $(typeof(rates)): it must return the real derivatives"))
    end
    if length(rates) != count
        throw(ArgumentError("`f(u, p, t)` returns $(length(rates)) derivatives for $count variables"))
    end
    return vec(Traced[rate for rate in rates])
end
