"""
    PIVP.inner(s, index) -> Union{PIVP.Ball, Nothing}
    PIVP.inner(s, name) -> Union{PIVP.Ball, Nothing}

A ball of values that a component takes, each for some choice of the uncertain inputs; `nothing` if none
is proved. That holds for its exact `mid` and `radius`: its printed form and its doubles are rounded outwards.
"""
function inner(s::Solution, index::Integer)::Union{Ball, Nothing}
    checkbounds(s, index)
    # Older files have no inner balls.
    balls = get(extras(s), :inner, nothing)
    return balls === nothing ? nothing : balls[index]
end

inner(s::Solution, name::Union{Symbol, AbstractString})::Union{Ball, Nothing} = inner(s, position_of(name, s.variables))

"""
    PIVP.range(s, expression, (from, to)) -> PIVP.Solution

The values that an expression takes between two times, over all uncertain inputs, from a solve with
`dense = true`. The result has one component, with its [`PIVP.inner`](@ref) ball.

It throws a [`PIVP.Error`](@ref) unless it is as sharp as the solve's `excess` asks, which is 0 if that
was left out. The error's `partial` encloses the range if it has `arrived`.
"""
function range(s::Solution, expression::Union{Symbol, AbstractString}, span::Any)::Solution
    first_time, last_time = span_ends(span)
    text, from, to = string(expression), exact(first_time, "from"), exact(last_time, "to")
    path, out = kept_path(s), Ref(C_NULL)
    code = @c pivp_solution_range(path::Ptr{Cvoid}, text::Cstring, from::Cstring, to::Cstring, out::Out)::Int32
    return outcome(code, last_error(), Handle(out[], path.free), [Symbol(text)], false)
end
