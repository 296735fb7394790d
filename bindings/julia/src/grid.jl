"""
    PIVP.Grid <: AbstractMatrix{PIVP.Ball}

The state at many times, in doubles, from `s(times)` or the `saveat` of [`PIVP.solve`](@ref).
`grid[i, k]` and `grid[:x, k]` are balls of a component at `grid.t[k]`.

| property | holds |
|:--|:--|
| `grid.t` | the times, as they were given |
| `grid.variables` | the names of the rows |
| `grid.mid`, `grid.radius` | each a `Matrix{Float64}`; a radius is at most the tolerance plus `eps(mid)` |
| `grid.status` | `:ok`, `:event` if one ended the run, or why it stopped or a ball is wider |
"""
struct Grid <: AbstractMatrix{Ball}
    t::Vector
    variables::Vector{Symbol}
    mid::Matrix{Float64}
    radius::Matrix{Float64}
    status::Symbol
    # Serialization reads fields by position, so there can be no more of them: new properties go here.
    _extras::NamedTuple
end

# The most balls in a grid: 2 GiB of them.
const LARGEST_GRID = 2^27

function check_grid_size(times::Real, dim::Int)::Nothing
    times <= LARGEST_GRID ÷ dim && return nothing
    return throw(ArgumentError("$times times of $dim variables are over the limit of $LARGEST_GRID balls: ask for fewer"))
end

function unfilled_grid(times::Union{Tuple, AbstractVector}, variables::Vector{Symbol})::Grid
    check_grid_size(length(times), length(variables))
    unfilled() = Matrix{Float64}(undef, length(variables), length(times))
    return Grid(collect(times), variables, unfilled(), unfilled(), :ok, NamedTuple())
end

with_status(grid::Grid, status::Symbol)::Grid =
    Grid(grid.t, grid.variables, grid.mid, grid.radius, status, grid._extras)

function first_times(grid::Grid, count::Integer)::Grid
    mid, radius = grid.mid[:, 1:count], grid.radius[:, 1:count]
    return Grid(grid.t[1:count], grid.variables, mid, radius, grid.status, grid._extras)
end

Base.size(grid::Grid) = size(grid.mid)
Base.IndexStyle(::Type{Grid}) = IndexLinear()
Base.getindex(grid::Grid, index::Int) = ball_of_doubles(grid.mid[index], grid.radius[index])
Base.getindex(grid::Grid, name::Union{Symbol, AbstractString}, times::Any) =
    grid[position_of(name, grid.variables), times]
Base.propertynames(::Grid, private::Bool = false) =
    private ? fieldnames(Grid) : (:t, :variables, :mid, :radius, :status)

function Base.summary(io::IO, grid::Grid)
    count = length(grid.t)
    return print(io, "PIVP.Grid of dimension ", size(grid, 1), " at ", count, count == 1 ? " time" : " times")
end
