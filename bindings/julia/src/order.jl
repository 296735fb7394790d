# Collections whose order matters. `place` names the argument in an error.

# The types are listed because an `AbstractSet` or an `AbstractDict` of a package may keep its order.
const HashedDict = Union{Dict, IdDict, WeakKeyDict}
const Hashed = Union{Set, Base.IdSet, Base.KeySet{<:Any, <:HashedDict}, Base.ValueIterator{<:HashedDict}}

# The items in the order of `names`: by name if they have names, and otherwise as they stand.
arranged(items::Any, ::Vector{Symbol}, ::String)::Any = items

function arranged(items::Hashed, names::Vector{Symbol}, place::String)::Any
    length(items) <= 1 && return items
    if items isa Base.ValueIterator && issetequal(Symbol.(keys(items.dict)), names)
        return arranged(items.dict, names, place)
    end
    return throw(ArgumentError("$place comes from a set or a dictionary, which has no order: give a tuple or a vector"))
end

function arranged(items::AbstractDict, names::Vector{Symbol}, place::String)::Vector{Any}
    named = Dict{Symbol, Any}(Symbol(key) => item for (key, item) in items)
    if length(items) != length(names) || !issetequal(keys(named), names)
        throw(wrong_names(keys(items), names, place))
    end
    return Any[named[name] for name in names]
end

# A union of a vector and a tuple of one string would crash Julia 1.5's compiler.
function arranged(items::NamedTuple, names::Vector{Symbol}, place::String)::Vector{Any}
    given = keys(items)
    issetequal(given, names) && return Any[items[name] for name in names]
    # Other names are labels, as `v` is for `x'`, so long as none of `names` is out of its position.
    if length(given) != length(names) || any(name != due && name in names for (name, due) in zip(given, names))
        throw(wrong_names(given, names, place))
    end
    return Any[items...]
end

wrong_names(given::Any, names::Vector{Symbol}, place::String)::ArgumentError =
    ArgumentError("$place names ($(join(given, ", "))): give one value for each of ($(join(names, ", ")))")
