# Small linear systems on traced numbers. Cramer's rule needs no pivot, and so no branch.

# A determinant of order n takes n·2^n operations.
const MAX_ORDER = 8

function check_order(A::Matrix{Traced})::Nothing
    size(A, 1) == size(A, 2) <= MAX_ORDER || throw(ArgumentError(
        "a traced matrix has the size $(size(A)): `\\`, `inv` and `det` take a square one of order up to $MAX_ORDER",
    ))
    return nothing
end

function LinearAlgebra.det(A::Matrix{Traced})
    check_order(A)
    # The minor of the columns in the set bits of `set`, and of as many of the last rows, is `minors[set + 1]`.
    n, minors = size(A, 1), [Traced(1)]
    for set in 1:(2^n - 1)
        columns, total = filter(j -> isodd(set >> (j - 1)), 1:n), Traced(0)
        for (k, j) in enumerate(columns)
            term = A[n + 1 - length(columns), j] * minors[set - 2^(j - 1) + 1]
            total = isodd(k) ? total + term : total - term
        end
        push!(minors, total)
    end
    return last(minors)
end

function Base.:\(A::Matrix{Traced}, b::Union{Plain{1}, Plain{2}})
    denominator, x = LinearAlgebra.det(A), similar(b, Traced)
    size(b, 1) == size(A, 1) || throw(DimensionMismatch("the sizes $(size(A)) and $(size(b)) make no linear system"))
    for j in axes(b, 2), i in axes(b, 1)
        replaced = copy(A)
        replaced[:, i] = b[:, j]
        x[i, j] = LinearAlgebra.det(replaced) / denominator
    end
    return x
end

Base.inv(A::Matrix{Traced}) = A \ Matrix{Int}(LinearAlgebra.I, size(A))
