# The functions of arrays whose generic versions branch on traced numbers.

const TracedArray = Union{StridedArray{Traced}, SubArray{Traced, <:Any, <:Array}}
const TracedVector = Union{Vector{Traced}, SubArray{Traced, 1, <:Array}}
const Plain{N} = Union{Array{<:Any, N}, SubArray{<:Any, N, <:Array}}
const PlainMatrix = Union{Plain{2}, LinearAlgebra.Adjoint{<:Any, <:Matrix}, LinearAlgebra.Transpose{<:Any, <:Matrix}}

# The generic norm scales by the largest entry, which is a branch.
function LinearAlgebra.norm(x::Union{TracedArray, Tuple{Traced, Vararg{Traced}}}, p::Real = 2)
    isempty(x) && return Traced(0)
    p == 2 && return euclidean(x)
    isfinite(p) && p > 0 && return sum(entry -> abs(entry)^p, x)^inv(Traced(p))
    p == Inf && return maximum(abs, x)
    return throw(ArgumentError("a model takes a norm with p = $p: it must be positive"))
end

LinearAlgebra.normalize(x::TracedArray, p::Real = 2) = x / LinearAlgebra.norm(x, p)

# The generic `x' * A * y` skips the zeros of `y`, which is a branch.
LinearAlgebra.dot(x::AbstractVector, A::Plain{2}, y::TracedVector) = LinearAlgebra.dot(x, A * y)

# The generic product asks whether `α` and `β` are 0 or 1, which is a branch. `α * A * x` comes here too.
for (N, Right) in ((1, Plain{1}), (2, PlainMatrix)), (α, β) in ((Traced, Number), (Number, Traced), (Traced, Traced))
    @eval function LinearAlgebra.mul!(C::Array{Traced, $N}, A::PlainMatrix, B::$Right, α::$α, β::$β)
        product = LinearAlgebra.mul!(similar(C), A, B)
        return β isa Traced || !iszero(β) ? (C .= product .* α .+ C .* β) : (C .= product .* α)
    end
end

# Julia would make a range of traced numbers, which needs comparisons.
for operator in (:+, :-, :*, :/)
    F = typeof(getfield(Base, operator))
    @eval Broadcast.broadcasted(f::$F, r::AbstractRange, x::Traced) = Broadcast.broadcasted(f, collect(r), x)
    @eval Broadcast.broadcasted(f::$F, x::Traced, r::AbstractRange) = Broadcast.broadcasted(f, x, collect(r))
end

Base.:*(r::typeof(0.0:1.0), x::Traced) = collect(r) * x
Base.:*(x::Traced, r::typeof(0.0:1.0)) = x * collect(r)
Base.:/(r::typeof(0.0:1.0), x::Traced) = collect(r) / x
