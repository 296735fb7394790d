# From traced numbers to system text.

# How tightly a piece of text binds. A leading sign counts as a sum, so that no two signs meet.
@enum Binding SUM PRODUCT POWER ATOM

# For each operator: its text, its binding, and what its left and right operands need to stand without brackets.
const OPERATORS = Dict(
    :+ => (" + ", SUM, SUM, PRODUCT),
    :- => (" - ", SUM, SUM, PRODUCT),
    :* => ("*", PRODUCT, PRODUCT, POWER),
    :/ => ("/", PRODUCT, PRODUCT, POWER),
    :^ => ("^", POWER, ATOM, ATOM),
)

# An expression of more bytes gets a name. That bounds the nesting, and the cost of joining strings.
const LONGEST_EXPRESSION = 400

# A traced number whose operands are positions in a list. A leaf has its text instead.
const Node = Tuple{Symbol, Int, Int, String}

const Piece = Tuple{String, Binding}

# An exact number, without a denominator of 1.
literal(x::Union{Exact, Ball}, place::String)::String = replace(exact(x, place), r"/1$" => "")

function leaf_text(x::Traced)::String
    x.operation === :unset && throw(ArgumentError(x.content))
    is_constant(x) || return something(x.content, "")
    isfinite(x) || throw(ArgumentError("a number in the model is $(x.content): it must be finite"))
    return literal(x.content, "a number in the model")
end

# The distinct nodes that `roots` depend on, each after its operands, and the positions of the roots among them.
function distinct_nodes(roots::Vector{Traced})::Tuple{Vector{Node}, Vector{Int}}
    nodes, positions, placed = Node[], Dict{Node, Int}(), IdDict{Traced, Int}()
    for x in dependencies(roots)
        operand(i) = i <= length(x.operands) ? placed[x.operands[i]] : 0
        node = (x.operation, operand(1), operand(2), leaf_text(x))
        placed[x] = get!(() -> length(push!(nodes, node)), positions, node)
    end
    return nodes, [placed[root] for root in roots]
end

bracketed((text, binding)::Piece, needed::Binding)::String = binding < needed ? "($text)" : text

constant_binding(text::String)::Binding = occursin(r"^\w+$", text) ? ATOM : occursin(r"^\d+/\d+$", text) ? PRODUCT : SUM

function spell((operation, left, right, text)::Node, pieces::Vector{Piece})::Piece
    operation === :name && return (text, ATOM)
    operation === :constant && return (text, constant_binding(text))
    operation === :negate && return ("-" * bracketed(pieces[left], PRODUCT), SUM)
    if haskey(OPERATORS, operation)
        sign, binding, before, after = OPERATORS[operation]
        return (bracketed(pieces[left], before) * sign * bracketed(pieces[right], after), binding)
    end
    arguments = right == 0 ? pieces[left][1] : pieces[left][1] * ", " * pieces[right][1]
    return ("$(operation === :norm ? :sqrt : operation)($arguments)", ATOM)
end

# Writes the equations `u[i]' = rates[i]`. What they use more than once gets a name: `_1`, `_2` and so on.
function write_equations(io::IO, rates::Vector{Traced})::Nothing
    nodes, roots = distinct_nodes(rates)
    uses = zeros(Int, length(nodes))
    foreach(root -> uses[root] += 1, roots)
    for (_, left, right, _) in nodes, operand in (left, right)
        operand == 0 || (uses[operand] += 1)
    end
    pieces, names = Piece[], 0
    for (node, count) in zip(nodes, uses)
        text, binding = spell(node, pieces)
        is_short_leaf = node[1] === :name || (node[1] === :constant && sizeof(text) <= 8)
        # An uncertain number must be the whole of a definition.
        is_uncertain = node[1] === :constant && startswith(text, '[')
        if is_uncertain || (!is_short_leaf && (count > 1 || sizeof(text) > LONGEST_EXPRESSION))
            name = "_$(names += 1)"
            println(io, name, " = ", text)
            text, binding = name, ATOM
        end
        push!(pieces, (text, binding))
    end
    for (i, root) in enumerate(roots)
        println(io, "u[", i, "]' = ", pieces[root][1])
    end
    return nothing
end
