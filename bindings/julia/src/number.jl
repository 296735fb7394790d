# Numbers to and from the library's text, with no rounding. `place` names the argument in an error.

const Exact = Union{Integer, Rational, AbstractFloat, AbstractIrrational}

exact(x::AbstractString, ::String)::String = x
exact(x::Integer, ::String)::String = string(BigInt(x))
exact(x::Rational, ::String)::String = string(BigInt(numerator(x)), '/', BigInt(denominator(x)))

function exact(x::AbstractFloat, place::String)::String
    isfinite(x) || throw(ArgumentError("$place is $x: it must be finite"))
    # Unlike `frexp`, this does not round a `BigFloat` to the default precision.
    above, power, below = Base.decompose(x)
    fraction = BigInt(above) // BigInt(below)
    # A long power is left to the library, which checks its size before it allocates.
    abs(power) > 4096 && return "$(exact(fraction, place))*2^$power"
    return exact(fraction * (big(2) // 1)^power, place)
end

exact(::Irrational{:π}, ::String)::String = "pi"
exact(::Irrational{:ℯ}, ::String)::String = "exp(1)"
exact(::Irrational{:φ}, ::String)::String = "(1 + sqrt(5))/2"

# The library has no name for it, so it is known only as well as a `BigFloat` is.
function exact(x::AbstractIrrational, ::String)::String
    rounded = BigFloat(x)
    return ball(rounded, eps(rounded))
end

"""
    PIVP.ball(mid, radius) -> String

One unknown number within `radius` of `mid`, for an initial value, a time or a parameter. The result
then encloses every solution. A [`PIVP.Ball`](@ref) goes in likewise.
"""
ball(mid::Any, radius::Any)::String = "[$(exact(mid, "mid")) +/- ($(exact(radius, "radius")))]"

"""
    PIVP.interval(low, high) -> String

One unknown number from `low` to `high`, as with [`PIVP.ball`](@ref).
"""
interval(low::Any, high::Any)::String = "[$(exact(low, "low")), $(exact(high, "high"))]"

function exact(x::Any, place::String)::String
    kinds = "an integer, a rational, a floating-point number, an irrational, a ball or a string"
    return throw(ArgumentError("$place is of type $(typeof(x)): give $kinds"))
end

# A count, as the unsigned type that C takes.
function unsigned_count(T::Type{<:Unsigned}, x::Real, place::String)::T
    if !(isinteger(x) && 0 <= x <= typemax(T))
        throw(ArgumentError("$place is $x: it must be a whole number from 0 to $(typemax(T))"))
    end
    return T(x)
end

function rational(x::AbstractFloat)::Rational{BigInt}
    above, power, below = Base.decompose(x)
    return BigInt(above) // BigInt(below) * (big(2) // 1)^power
end

function rational(text::Cstring)::Rational{BigInt}
    above, below = split(unsafe_string(text), '/')
    return parse(BigInt, above) // parse(BigInt, below)
end
