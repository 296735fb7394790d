# The functions of Base on traced numbers.

# These have the same name in system text.
const SMOOTH = (
    :sqrt, :cbrt, :exp, :expm1, :log, :log2, :log10, :log1p, :sin, :cos, :tan, :cot, :sec, :csc,
    :asin, :acos, :atan, :sinh, :cosh, :tanh, :asinh, :acosh, :atanh,
)
const SPECIAL = (:erf, :erfc, :exprel)
# It is for the library to take these or to refuse them.
const PIECEWISE = (:abs, :sign, :floor, :ceil)
const BINARY = (:hypot, :min, :max)

for name in (SMOOTH..., PIECEWISE...)
    @eval Base.$name(x::Traced) = record($(QuoteNode(name)), x)
end

for name in SPECIAL
    @eval $name(x::Traced)::Traced = record($(QuoteNode(name)), x)
end

for name in BINARY
    @eval Base.$name(a::Traced, b::Traced) = record($(QuoteNode(name)), a, b)
end

Base.atan(y::Traced, x::Traced) = record(:atan2, y, x)

# Julia would round the other operand before it promotes it.
for name in (:atan, :hypot)
    @eval Base.$name(a::Traced, b::Exact) = $name(a, Traced(b))
    @eval Base.$name(a::Exact, b::Traced) = $name(Traced(a), b)
end

Base.hypot(a::Traced, b::Real, c::Real, more::Real...) = euclidean(promote(a, b, c, more...))
Base.hypot(a::Exact, b::Traced, c::Real, more::Real...) = hypot(b, a, c, more...)
Base.hypot(a::Exact, b::Exact, c::Traced, more::Real...) = hypot(c, a, b, more...)

Base.abs2(x::Traced) = x^2
Base.fma(a::Traced, b::Traced, c::Traced) = a * b + c
Base.exp2(x::Traced) = 2^x
Base.exp10(x::Traced) = 10^x
Base.sincos(x::Traced) = (sin(x), cos(x))

# Julia's own versions round π, or branch.
Base.deg2rad(x::Traced) = x * π / 180
Base.rad2deg(x::Traced) = x * 180 / π
Base.sinpi(x::Traced) = sin(π * x)
Base.cospi(x::Traced) = cos(π * x)
Base.sinc(x::Traced) = sinpi(x) / (π * x)
Base.sind(x::Traced) = sin(deg2rad(x))
Base.cosd(x::Traced) = cos(deg2rad(x))
Base.tand(x::Traced) = tan(deg2rad(x))

# Older Julias lack these.
isdefined(Base, :sincospi) && @eval Base.sincospi(x::Traced) = sincos(π * x)
isdefined(Base, :tanpi) && @eval Base.tanpi(x::Traced) = tan(π * x)

# Julia's own versions branch to avoid overflow, or need floating point.
Base.inv(z::Complex{Traced}) = conj(z) / abs2(z)
Base.:/(z::Complex{Traced}, w::Complex{Traced}) = z * inv(w)
Base.exp(z::Complex{Traced}) = exp(real(z)) * cis(imag(z))
Base.log(z::Complex{Traced}) = complex(log(abs2(z)) / 2, angle(z))
Base.:^(z::Complex{Traced}, n::Int) = n < 0 ? inv(z)^-n : Base.power_by_squaring(z, n)
Base.:^(z::Complex{Traced}, w::Traced) = exp(w * log(z))
Base.:^(z::Complex{Traced}, w::Complex{Traced}) = exp(w * log(z))

euclidean(entries::Any)::Traced = record(:norm, sum(abs2, entries))
