"""
    PIVP.Traced <: Real

The numbers on which [`PIVP.System`](@ref) runs a model. Each records the operation that made it.
"""
mutable struct Traced <: Real
    # `:constant`, `:name`, `:unset`, `:negate`, an operator, `:norm`, or a function of the system text.
    operation::Symbol
    operands::Vector{Traced}
    # The number of a constant, the text of a name, or the complaint about something unset.
    content::Union{Real, String, Nothing}
end

const NO_OPERANDS = Traced[]

record(operation::Symbol, operands::Traced...)::Traced = Traced(operation, collect(operands), nothing)
named(name::String)::Traced = Traced(:name, NO_OPERANDS, name)

# It may be overwritten, but must not reach an equation.
unset(complaint::String)::Traced = Traced(:unset, NO_OPERANDS, complaint)

Traced(x::Traced) = x
Traced(x::Exact) = Traced(:constant, NO_OPERANDS, x)

is_constant(x::Traced)::Bool = x.operation === :constant
is_constant(x::Traced, value::Int)::Bool = is_constant(x) && x.content == value

Base.promote_rule(::Type{Traced}, ::Type{<:Real}) = Traced
# Julia's own rule makes a `BigFloat` of any real number.
Base.promote_rule(::Type{BigFloat}, ::Type{Traced}) = Traced

Base.float(x::Traced) = x
Base.float(::Type{Traced}) = Traced
Base.deepcopy_internal(x::Traced, ::IdDict) = x

function Base.show(io::IO, x::Traced)
    return print(io, "PIVP.Traced(", x.operation in (:constant, :name) ? x.content : "…", ")")
end

# Sums start from 0, and matrices are full of 0 and 1. Leaving those out keeps the text short.
Base.:+(a::Traced, b::Traced) = is_constant(a, 0) ? b : is_constant(b, 0) ? a : record(:+, a, b)
Base.:-(a::Traced, b::Traced) = is_constant(a, 0) ? -b : is_constant(b, 0) ? a : record(:-, a, b)
Base.:-(a::Traced) = is_constant(a, 0) ? a : record(:negate, a)
Base.:/(a::Traced, b::Traced) = is_constant(b, 1) ? a : record(:/, a, b)

function Base.:*(a::Traced, b::Traced)
    for (factor, other) in ((a, b), (b, a))
        is_constant(factor, 1) && return other
        # Anything else may have no value, as in `0*log(x)`, and must still be checked.
        is_constant(factor, 0) && other.operation in (:name, :unset) && return factor
    end
    return record(:*, a, b)
end

function Base.:^(a::Traced, b::Traced)
    is_constant(b, 1) && return a
    # An even power has no corner where its base vanishes.
    if a.operation in (:abs, :norm) && is_constant(b) && isinteger(b.content) && iseven(BigInt(b.content))
        return a.operation === :abs ? a.operands[1]^b : a.operands[1]^(BigInt(b.content) ÷ 2)
    end
    return record(:^, a, b)
end

# Julia would multiply the first out, and round the second.
Base.:^(a::Traced, b::Integer) = a^Traced(b)
Base.:^(a::Traced, b::Rational) = a^Traced(b)
Base.://(a::Traced, b::Union{Integer, Rational, Traced}) = a / b
Base.://(a::Union{Integer, Rational}, b::Traced) = a / b

# The nodes that `roots` depend on, each once and after its operands. A graph may be deeper than the stack.
function dependencies(roots::Vector{Traced})::Vector{Traced}
    order, seen = Traced[], IdDict{Traced, Nothing}()
    pending = [(root, false) for root in Iterators.reverse(roots)]
    while !isempty(pending)
        node, expanded = pop!(pending)
        if expanded
            push!(order, node)
        elseif !haskey(seen, node)
            seen[node] = nothing
            push!(pending, (node, true))
            foreach(operand -> push!(pending, (operand, false)), Iterators.reverse(node.operands))
        end
    end
    return order
end
