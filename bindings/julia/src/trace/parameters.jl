# The names that the entries of a SciML `p` have in system text.

# A parameter with one of these names would hide something that a traced text uses.
const RESERVED = Set(string.((:t, :pi, :π, :atan2, SMOOTH..., SPECIAL..., PIECEWISE..., BINARY...)))

# Ranges and structured matrices are not among these: they hold fewer numbers than they show.
const Collection = Union{Tuple, NamedTuple, Array, AbstractVector, Dict{Symbol}, Dict{String}}

is_collection(x::Any)::Bool = x isa Collection && !(x isa AbstractRange)

# The name as the library reads it, or `nothing` if it is none. `x₁` is `x1`, and `k′` is a derivative.
function plain_name(name::String)::Union{String, Nothing}
    occursin(r"^[A-Za-z_][A-Za-z0-9_]{0,199}\z", name) && return name
    Base.isidentifier(name) || return nothing
    try
        names = variables(new_handle("$name' = 0"))
        return length(names) == 1 ? string(names[1]) : nothing
    catch failure
        failure isa Error || rethrow()
        return nothing
    end
end

# The name of the entry `key` of the collection `parent`. Where the key cannot serve, the position does.
function entry_name(parent::String, key::Any, position::Int, entry::Any)::String
    name = plain_name(parent == "p" ? string(key) : "$(replace(parent, r"\[(\d+)\]" => s"_\1"))_$key")
    return name === nothing || is_taken(name, entry) ? "$parent[$position]" : name
end

is_taken(name::String, entry::Any)::Bool =
    name in RESERVED || occursin(r"^_\d+$", name) || (name in ("u", "p") && is_collection(entry))

# A copy of the collection `x`, called `name`, with `change(name, entry)` in place of each entry.
map_entries(change::Function, name::String, x::Tuple)::Tuple = ntuple(i -> change("$name[$i]", x[i]), length(x))

function map_entries(change::Function, name::String, x::NamedTuple)::NamedTuple
    return NamedTuple{keys(x)}(ntuple(i -> change(entry_name(name, keys(x)[i], i, x[i]), x[i]), length(x)))
end

function map_entries(change::Function, name::String, x::Dict)::Dict
    sorted = sort!(collect(keys(x)))
    return Dict{keytype(x), Any}(
        key => change(entry_name(name, key, i, x[key]), x[key]) for (i, key) in enumerate(sorted)
    )
end

function map_entries(change::Function, name::String, x::AbstractArray)::AbstractArray
    isempty(x) && return x
    entries = [change("$name[$(join(Tuple(index), "]["))]", x[index]) for index in CartesianIndices(x)]
    # `similar` keeps the labels of a labelled vector.
    return x isa Array ? entries : copyto!(similar(x, eltype(entries)), entries)
end

# A copy of `x` with `change(name, leaf)` in place of all that is not a collection, at any depth.
function map_leaves(change::Function, name::String, x::Any)::Any
    is_collection(x) || return change(name, x)
    return map_entries((inner, entry) -> map_leaves(change, inner, entry), name, x)
end

# The parameters of one run of a model.
struct Parameters
    # `p`, with traced numbers.
    traced::Any
    values::Vector{Pair{String, Any}}
    # For the name of each integer, the entry of `p` that holds it.
    integers::Dict{String, String}
end

# The integers in the entries of `p` that are named in `fixed` stay as they are.
function Parameters(p::Any, fixed::Set{String})
    values, integers = Pair{String, Any}[], Dict{String, String}()
    function trace_leaf(entry::String, name::String, x::Any)::Any
        x isa Union{Exact, Ball, AbstractString} || return x
        (x isa Bool || (x isa Integer && entry in fixed)) && return x
        # A work array may hold anything.
        x isa AbstractFloat && !isfinite(x) && return unset("$name is $x: it must be finite")
        x isa Integer && (integers[name] = entry)
        push!(values, name => x)
        return named(name)
    end
    trace_entry(entry::String, x::Any)::Any = map_leaves((name, leaf) -> trace_leaf(entry, name, leaf), entry, x)
    return Parameters(is_collection(p) ? map_entries(trace_entry, "p", p) : trace_entry("p", p), values, integers)
end

# The entries of `p` whose integers decide the value of `x`. There are none if anything else has a part in it.
function deciding_entries(parameters::Parameters, x::Traced)::Vector{String}
    names = [node.content for node in dependencies([x]) if node.operation in (:name, :unset)]
    all(name -> haskey(parameters.integers, name), names) || return String[]
    return String[parameters.integers[name] for name in names]
end

# Adds each array in `x`, at any depth, with its counterpart in the `traced` copy.
function pair_arrays!(found::Vector{NTuple{2, AbstractArray}}, x::Any, traced::Any)::Vector{NTuple{2, AbstractArray}}
    x isa AbstractArray && push!(found, (x, traced))
    is_collection(x) && foreach(key -> pair_arrays!(found, x[key], traced[key]), keys(x))
    return found
end

# Calls `run()`. The traced arrays share no memory, so it must not write to one whose original does.
function unaliased(run::Function, p::Any, traced::Any)::Any
    arrays = pair_arrays!(NTuple{2, AbstractArray}[], p, traced)
    before = [array === original ? nothing : copy(array) for (original, array) in arrays]
    result = run()
    for ((original, array), entries) in zip(arrays, before)
        was_written = entries !== nothing && !all(array .=== entries)
        if was_written && count(pair -> Base.mightalias(original, pair[1]), arrays) > 1
            throw(ArgumentError(
                "the model writes to an array that shares memory with another in `p`: take views inside the model",
            ))
        end
    end
    return result
end
