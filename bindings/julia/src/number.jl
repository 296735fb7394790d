# Numbers to and from the library's text, with no rounding. `place` names the argument in an error.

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

function exact(x::Any, place::String)::String
    kinds = "an integer, a rational, a floating-point number or a string"
    return throw(ArgumentError("$place is of type $(typeof(x)): give $kinds"))
end

# A count, as the unsigned type that C takes.
function unsigned_count(T::Type{<:Unsigned}, x::Real, place::String)::T
    if !(isinteger(x) && 0 <= x <= typemax(T))
        throw(ArgumentError("$place is $x: it must be a whole number from 0 to $(typemax(T))"))
    end
    return T(x)
end

function rational(text::Cstring)::Rational{BigInt}
    above, below = split(unsafe_string(text), '/')
    return parse(BigInt, above) // parse(BigInt, below)
end
