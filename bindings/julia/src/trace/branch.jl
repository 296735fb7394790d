# What a model cannot do with a traced number: ask for its value.

const BRANCH =
    "the model compares a variable, a parameter or the time, but a trace can follow only one side of a branch. " *
    "Write a smooth switch, such as `(1 + tanh(100*(x - a)))/2` for `x > a`, or solve each side as a system " *
    "of its own, up to a `PIVP.Event`. To branch on a parameter, keep it out of `p`, as in " *
    "`(du, u, _, t) -> f!(du, u, p, t)`"

for comparison in (:(==), :<, :<=, :isless)
    @eval function Base.$comparison(a::Traced, b::Traced)
        is_constant(a) && is_constant(b) || throw(ArgumentError(BRANCH))
        return $comparison(a.content, b.content)
    end
end

# Julia answers these without a comparison, or without promoting.
Base.:(==)(a::Traced, b::AbstractIrrational) = a == Traced(b)
Base.:(==)(a::AbstractIrrational, b::Traced) = Traced(a) == b
Base.:(==)(::Traced, ::AbstractString) = throw(ArgumentError(BRANCH))
Base.:(==)(::AbstractString, ::Traced) = throw(ArgumentError(BRANCH))
Base.isless(a::Traced, b::AbstractFloat) = isless(a, Traced(b))
Base.isless(a::AbstractFloat, b::Traced) = isless(Traced(a), b)
Base.hash(::Traced, ::UInt) = throw(ArgumentError(BRANCH))

# The library proves that every expression has a finite value.
Base.isnan(x::Traced) = is_constant(x) && isnan(x.content)
Base.isinf(x::Traced) = is_constant(x) && isinf(x.content)
Base.isfinite(x::Traced) = !is_constant(x) || isfinite(x.content)

function (::Type{T})(::Traced) where {T <: AbstractFloat}
    return throw(ArgumentError(
        "the model converts a traced number to $T, as by storing it in `zeros(n)`: " *
        "write `zeros(eltype(u), n)` or `similar(u)`, or pass the array in `p`, and leave `$T` out of its types",
    ))
end

# The model needs these as integers. If they come from integer parameters, the trace fixes those and starts again.
struct NeedsIntegers <: Exception
    numbers::Vector{Traced}
end

const NO_INTEGER =
    "the model takes an index, a range or a remainder from a variable, the time or a parameter that is no integer. " *
    "That is a branch, which a trace cannot follow: write a smooth formula, or solve each piece as a system of its own"

needs_integers(numbers::Traced...) = throw(NeedsIntegers(collect(numbers)))

(::Type{<:Integer})(x::Traced) = needs_integers(x)
Base.isinteger(x::Traced) = needs_integers(x)
Base.Bool(x::Traced) = needs_integers(x)
Base.to_index(x::Traced) = needs_integers(x)
Base.:(:)(first::Traced, last::Traced) = needs_integers(first, last)
Base.:(:)(first::Traced, step::Integer, last::Traced) = needs_integers(first, Traced(step), last)
Base.:(:)(first::Traced, step::Traced, last::Traced) = needs_integers(first, step, last)
Base.:(:)(first::T, step::Traced, last::T) where {T <: Integer} = needs_integers(step)
Base.div(a::Traced, b::Traced, ::RoundingMode) = needs_integers(a, b)

for name in (:rem, :mod, :mod1)
    @eval Base.$name(a::Traced, b::Traced) = needs_integers(a, b)
end

# The numbers that a failed model may have needed as integers. `zeros(n)` and `reshape` have no method for others.
wanted_integers(::Any)::Vector{Traced} = Traced[]
wanted_integers(failure::NeedsIntegers)::Vector{Traced} = failure.numbers

function wanted_integers(failure::MethodError)::Vector{Traced}
    return Traced[x for argument in failure.args for x in (argument isa Tuple ? argument : (argument,)) if x isa Traced]
end
