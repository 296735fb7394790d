"""
    PIVP.System(text; parameters...)
    PIVP.System(dim::Integer, terms)
    PIVP.System(system, terms = (); parameters...)
    read(path, PIVP.System)

A system `y' = p(y)`. It never changes, so tasks and threads may share it; `PIVP.System(system; ...)`
makes a changed copy.

Keywords give parameters of the text new values; `k = (1, 2)` sets `k[1]` and `k[2]`.
A term `(equation, coefficient, exponents)` adds
`coefficient * prod(y .^ exponents)` to an equation, counted from 1. `string(system)` is text that
parses back to the same system.

```julia
spring = PIVP.System("k = 4; x' = v; v' = -k*x")
stiffer = PIVP.System(spring; k = 9)
circle = PIVP.System(2, [(1, 1, [0, 1]), (2, -1, [1, 0])])
```
"""
mutable struct System
    _text::String
    _handle::Handle

    System(text::String, made::Handle) = new(text, made)
end

function System(source::Union{AbstractString, Integer, System}, terms = (); parameters...)
    made = new_handle(source)
    names = variables(made)
    for term in terms
        equation, coefficient, exponents = arranged(term, [:equation, :coefficient, :exponents], "a term")
        add_term(made, equation, coefficient, arranged(exponents, names, "a term's `exponents`"))
    end
    for (key, value) in parameters
        map_leaves((name, leaf) -> set_parameter(made, name, leaf), string(key), value)
    end
    return own_system(made)
end

function set_parameter(made::Handle, name::String, value::Any)::Nothing
    number = exact(value, name)
    return check(@c pivp_system_set_parameter(made::Ptr{Cvoid}, name::Cstring, number::Cstring)::Int32)
end

function Base.read(path::AbstractString, ::Type{System})
    return own_system(create_system(out -> @c pivp_system_read(path::Cstring, out::Out)::Int32))
end

function own_system(made::Handle)::System
    text = GC.@preserve made unsafe_string(@c pivp_system_text(made::Ptr{Cvoid})::Cstring)
    return System(text, made)
end

create_system(make::Function)::Handle = create(make, @address pivp_system_free)

new_handle(system::System)::Handle =
    create_system(out -> @c pivp_system_clone(handle(system)::Ptr{Cvoid}, out::Out)::Int32)

new_handle(text::AbstractString)::Handle =
    create_system(out -> @c pivp_system_parse(text::Cstring, out::Out)::Int32)

function new_handle(dim::Integer)::Handle
    count = unsigned_count(Csize_t, dim, "dim")
    return create_system(out -> @c pivp_system_new(count::Csize_t, out::Out)::Int32)
end

function add_term(made::Handle, equation::Integer, coefficient::Any, exponents::Any)::Nothing
    if !(1 <= equation <= dim(made))
        throw(ArgumentError("a term is for equation $equation: they count from 1 to $(dim(made))"))
    end
    powers = UInt32[unsigned_count(UInt32, power, "an exponent") for power in exponents]
    return check(@c pivp_system_add_term(
        made::Ptr{Cvoid},
        (equation - 1)::Csize_t,
        exact(coefficient, "a coefficient")::Cstring,
        powers::Ptr{UInt32},
        length(powers)::Csize_t,
    )::Int32)
end

# Serialization and precompilation turn a pointer into NULL. The text then makes it anew.
function handle(system::System)::Handle
    if system._handle.pointer == C_NULL
        system._handle = new_handle(system._text)
    end
    return system._handle
end

"""
    PIVP.dim(system) -> Int

The number of variables.
"""
dim(system::System)::Int = dim(handle(system))
dim(made::Handle)::Int = @c pivp_system_dim(made::Ptr{Cvoid})::Csize_t

"""
    PIVP.variables(system) -> Vector{Symbol}

The names of the variables, in the order of their equations.
"""
variables(system::System)::Vector{Symbol} = variables(handle(system))

function variables(made::Handle)::Vector{Symbol}
    name(i) = @c pivp_system_variable(made::Ptr{Cvoid}, (i - 1)::Csize_t)::Cstring
    return GC.@preserve made [Symbol(unsafe_string(name(i))) for i in 1:dim(made)]
end

# A copy of the pointer would outlive its owner.
Base.deepcopy_internal(system::System, ::IdDict) = system

Base.copy(system::System) = System(system)
Base.:(==)(a::System, b::System) = a._text == b._text
Base.hash(system::System, seed::UInt) = hash((System, system._text), seed)
Base.broadcastable(system::System) = Ref(system)
Base.propertynames(::System, private::Bool = false) = private ? fieldnames(System) : ()
Base.print(io::IO, system::System) = print(io, system._text)
Base.show(io::IO, system::System) = print(io, "PIVP.System(", repr(system._text), ")")

function Base.show(io::IO, ::MIME"text/plain", system::System)
    print(io, "PIVP.System of dimension ", dim(system), ":")
    return show_rows(io, split(strip(system._text), r"\r\n?|\n"))
end
