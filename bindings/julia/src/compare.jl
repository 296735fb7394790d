# The ends of a ball, and comparisons with it. None of them rounds the wrong way.

"""
    PIVP.bounds([T = Float64], ball) -> (low, high)

The ends of a ball, rounded outwards to `Float64`, `Float32` or `BigFloat`, or exact as `Rational{BigInt}`.
A `BigFloat` has as many bits as the ball, whatever `setprecision` says.
"""
bounds(ball::Ball)::NTuple{2, Float64} = bounds(Float64, ball)
bounds(::Type{Rational{BigInt}}, ball::Ball) = (ball.mid - ball.radius, ball.mid + ball.radius)

function bounds(::Type{BigFloat}, ball::Ball)::NTuple{2, BigFloat}
    # With 30 more bits than the midpoint, rounding adds next to nothing to the radius.
    return rounded.(bounds(Rational{BigInt}, ball), bits(ball) + 30, (RoundDown, RoundUp))
end

function bounds(::Type{T}, ball::Ball)::NTuple{2, T} where {T <: Union{Float32, Float64}}
    low, high = rounded.(bounds(Rational{BigInt}, ball), precision(T), (RoundDown, RoundUp))
    if get_zero_subnormals()
        tiny = BigFloat(floatmin(T))
        low, high = -tiny < low < 0 ? -tiny : low, 0 < high < tiny ? tiny : high
    end
    return T(low, RoundDown), T(high, RoundUp)
end

ends(ball::Ball)::NTuple{2, Rational{BigInt}} = bounds(Rational{BigInt}, ball)

# A number that compares with both ends of the ball as `x` does, and with no rounding.
comparable(x::Exact, ::Ball)::Real = x

# Julia's own `<` rounds an irrational to a fixed precision. Here it is enclosed ever more tightly,
# until neither end of the ball lies in the enclosure.
function comparable(x::AbstractIrrational, ball::Ball)::Real
    size = sum(end_ -> ndigits(denominator(end_); base = 2), ends(ball))
    # Nothing makes an `AbstractIrrational` irrational, so it may be an end of the ball.
    for bits in 64 .<< (0:ndigits(size; base = 2))
        mid, radius = enclosure(x, bits)
        all(end_ -> abs(mid - end_) > radius, ends(ball)) && return mid
    end
    return throw(ArgumentError("$x cannot be told from an end of $ball: if it is rational, give it as that"))
end

function Base.in(x::Exact, ball::Ball)
    low, high = ends(ball)
    return low <= comparable(x, ball) <= high
end

Base.in(inner::Ball, outer::Ball) = abs(inner.mid - outer.mid) + inner.radius <= outer.radius

# Julia would compare the ball with each character, and say `false`.
Base.in(::Ball, text::AbstractString) =
    throw(ArgumentError("$(repr(text)) is text, not a PIVP.Ball: compare the ball's `mid` and `radius` instead"))

# True only if it holds for every point. Julia derives `>` and `>=`.
for comparison in (:<, :<=)
    @eval begin
        Base.$comparison(a::Ball, b::Ball) = $comparison(ends(a)[2], ends(b)[1])
        Base.$comparison(ball::Ball, x::Exact) = $comparison(ends(ball)[2], comparable(x, ball))
        Base.$comparison(x::Exact, ball::Ball) = $comparison(comparable(x, ball), ends(ball)[1])
    end
end

Base.isdisjoint(a::Ball, b::Ball) = a < b || b < a

# A midpoint and a radius of about `2^-bits`.
function enclosure(x::Union{Irrational{:π}, Irrational{:ℯ}, Irrational{:φ}}, bits::Int)::NTuple{2, Rational{BigInt}}
    ball = solve(System(1), x, (0, 0); eps = "2^-$bits", progress = false)[1]
    return ball.mid, ball.radius
end

# Its definition may round several times, so only half of the bits are trusted.
function enclosure(x::AbstractIrrational, bits::Int)::NTuple{2, Rational{BigInt}}
    mid = rational(BigFloat(x; precision = 2 * bits))
    return mid, abs(mid) / big(2)^bits
end
