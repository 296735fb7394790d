const LORENZ = System("rho = 28; x' = 10(y - x); y' = x*(rho - z) - y; z' = x*y - 8//3*z")

# y = 1/(1 - t).
solve_pole(t; options...) = solve(System("y' = y^2"), [1], (0, t); eps = "2^-100", options...)

# It has no end in sight.
solve_long(; options...) = solve(LORENZ, [1, 1, 1], (0, 100); eps = "1e-1000", options...)

encloses(ball, value, widest) = value in ball && ball.radius <= widest

# Two narrow enclosures of the same state.
agree(a, b, widest) = length(a) == length(b) && !any(isdisjoint.(a, b)) && all(x.radius <= widest for x in [a; b])

function thrown(body)
    try
        body()
    catch exception
        return exception
    end
    return error("nothing was thrown")
end

says(body, words) = occursin(words, sprint(showerror, thrown(body)))

function through_serialization(x)
    buffer = IOBuffer()
    serialize(buffer, x)
    return deserialize(seekstart(buffer))
end
