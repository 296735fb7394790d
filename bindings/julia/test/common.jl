const LORENZ = System("rho = 28; x' = 10(y - x); y' = x*(rho - z) - y; z' = x*y - 8//3*z")

# y = 1/(1 - t).
solve_pole(t; options...) = solve(System("y' = y^2"), [1], (0, t); eps = "2^-100", options...)

# It has no end in sight.
solve_long(; options...) = solve(LORENZ, [1, 1, 1], (0, 100); eps = "1e-1000", options...)

# y = y0/(1 + y0*t), and z stays at 3.
solve_set(; options...) =
    solve(System("a = [-1, 1]; y' = -y^2; z' = 0"), ("1 + a/10000", 3), (0, 1); eps = "2^-30", options...)

# The ball and the inner ball lie about [low, high] and in it, and differ by at most a tenth.
function is_sharp(s, low, high)
    from, to = PIVP.bounds(Rational{BigInt}, PIVP.inner(s, 1))
    return low in s[1] && high in s[1] && low <= from && to <= high && s[1].radius <= 11 // 20 * (to - from) + 1 // 2^30
end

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
