"""
    PIVP.Ball

A midpoint `ball.mid` and a radius `ball.radius`, both `Rational{BigInt}`, that enclose a true value.

It prints as `[mid +/- radius]`, which still encloses. `x in ball` is exact, also for an irrational
such as `π`; for another ball it says whether all of that lies inside. `<`, `<=`, `>` and `>=`
are true only if they hold for every point. `BigFloat(ball)` and `Float64(ball)` give the midpoint
alone; [`PIVP.doubles`](@ref) and [`PIVP.bounds`](@ref) give enclosures in floating point.
"""
struct Ball
    mid::Rational{BigInt}
    radius::Rational{BigInt}
    # Empty for an entry of a grid, which is seldom printed.
    _decimal::String
    _doubles::NTuple{2, Float64}
end

ball_of_doubles(mid::Float64, radius::Float64)::Ball = Ball(rational(mid), rational(radius), "", (mid, radius))

exact(x::Ball, ::String)::String = ball(x.mid, x.radius)

# Copies a borrowed ball, whose solution the caller preserves. NULL is `nothing`.
function copy_ball(ball::Ptr{Cvoid})::Union{Ball, Nothing}
    ball == C_NULL && return nothing
    mid, radius = Ref(0.0), Ref(Inf)
    @c pivp_ball_double(ball::Ptr{Cvoid}, mid::Ref{Cdouble}, radius::Ref{Cdouble})::Int32
    return Ball(
        rational(@c pivp_ball_mid(ball::Ptr{Cvoid})::Cstring),
        rational(@c pivp_ball_radius(ball::Ptr{Cvoid})::Cstring),
        unsafe_string(@c pivp_ball_decimal(ball::Ptr{Cvoid})::Cstring),
        (mid[], radius[]),
    )
end

"""
    PIVP.doubles(ball) -> (mid = ..., radius = ...)

The ball in `Float64`. It still encloses, so rounding may widen it: past `floatmax()` it is 0 with
an infinite radius.
"""
doubles(ball::Ball) = (mid = ball._doubles[1], radius = ball._doubles[2])

function Base.Float64(ball::Ball)
    mid, radius = ball._doubles
    return isfinite(radius) ? mid : Float64(BigFloat(ball))
end

# Within one of `log2(abs(x))`.
magnitude(x::Rational{BigInt})::Int =
    ndigits(numerator(x); base = 2) - ndigits(denominator(x); base = 2)

# Enough bits to reach below the radius, and to hold a binary midpoint exactly.
function bits(ball::Ball)::Int
    known = iszero(ball.radius) ? precision(BigFloat) : magnitude(ball.mid) - magnitude(ball.radius)
    return max(known + 2, ndigits(numerator(ball.mid); base = 2), precision(Float64))
end

"""
    BigFloat(ball::PIVP.Ball; precision)

The midpoint, by default with as many bits as the ball has, whatever `setprecision` says.
"""
Base.BigFloat(ball::Ball; precision::Integer = bits(ball)) = rounded(ball.mid, precision, RoundNearest)

function rounded(x::Rational{BigInt}, precision::Integer, mode::RoundingMode)::BigFloat
    # Through text, since arithmetic would round to the default precision. The last bit stands for
    # the remainder, so that the one rounding is right.
    shift = precision + 4 - magnitude(x)
    scaled = abs(x) * (big(2) // 1)^shift
    whole, rest = divrem(numerator(scaled), denominator(scaled))
    digits = string(2 * whole + !iszero(rest); base = 16)
    text = string(x < 0 ? "-0x" : "0x", digits, 'p', -shift - 1)
    return BigFloat(text, mode; precision = precision)
end

# The library prints a ball of doubles as the start of a run of no length.
function decimal(ball::Ball)::String
    isempty(ball._decimal) || return ball._decimal
    return solve(System(1), ball, (0, 0); eps = 2 * ball.radius + 1 // big(2)^1074, progress = false)[1]._decimal
end

Base.:(==)(a::Ball, b::Ball) = a.mid == b.mid && a.radius == b.radius
Base.hash(ball::Ball, seed::UInt) = hash((Ball, ball.mid, ball.radius), seed)
Base.broadcastable(ball::Ball) = Ref(ball)
Base.propertynames(::Ball, private::Bool = false) = private ? fieldnames(Ball) : (:mid, :radius)
Base.show(io::IO, ball::Ball) = print(io, decimal(ball))
