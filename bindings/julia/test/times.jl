exactly(t) = t isa AbstractFloat ? Rational{BigInt}(t) : t

# Each ball holds y = 1/(1 - t), within 2^-100 and one unit in the last place.
function on_the_pole(grid, times)
    holds(k) = encloses(grid[1, k], 1 // (1 - exactly(times[k])), 2.0^-100 + big(eps(grid.mid[k])))
    return grid.t == collect(times) && size(grid) == (1, length(times)) && all(holds, eachindex(times))
end

@testset "many times are read from a path" begin
    s = solve_pole(9 // 10; dense = true)
    for times in (0:0.01:0.75, [0.5, 0.0, 0.25, 0.5], 0:(1 // 10):(9 // 10), (1 // 3, 0.1), [0], Float32[0.1], [], 0:-1)
        @test on_the_pole(s(times), times)
    end
    @test 10 in s(["0.9"])[1] && 2 in s([big(0.5)])[:y, 1]
    @test s.([0.5, 0.75]) isa Vector{PIVP.Solution} && encloses(s.([0.5, 0.75])[2][1], 4, 2.0^-100)

    grid = solve(System("x' = 1; y' = 2x"), [0, 0], (0, 3); eps = 1e-20, dense = true)(1:3)
    @test all([1 2 3; 1 4 9] .∈ grid) && grid.mid ≈ [1 2 3; 1 4 9] && grid.radius isa Matrix{Float64}
    @test grid[:y, :] == grid[2, :] && grid["x", 2] == grid[1, 2] && grid.status == :ok
    @test through_serialization(grid) == grid
    @test startswith(repr("text/plain", grid), "PIVP.Grid of dimension 2 at 3 times")
    @test startswith(repr(s([0.25])[1]), "[1.33333333333333")
    @test 4 in solve(System("y' = y^2"), s([0.5])[:, 1], (0.5, 0.75); eps = 1e-9)[1]

    @test says(() -> s([0.5, NaN]), "times[2] is NaN") && says(() -> s((1 // 3, Inf)), "t is Inf")
    @test thrown(() -> s([0.5, 1.0])).status == thrown(() -> s([10 // 11])).status == :invalid_argument
    @test thrown(() -> s([1.0])).partial === nothing
    @test says(() -> s(1:(10^12)), "over the limit")
    @test says(() -> solve_pole(1 // 2)(0:0), "dense = true")
    wide = thrown(() -> s([0.25, "0.5 +/- 1e-3"]))
    @test wide.status == wide.partial.status == :too_wide && all([4 // 3 2] .∈ wide.partial)
    vague = thrown(() -> solve(System("y' = y^2"), [1], (PIVP.ball(0, 3 // 5), 0); eps = 1 // 100, dense = true))
    @test thrown(() -> vague.partial([1 // 3])).partial === nothing

    huge = solve(System("y' = y"), [1], (0, 800); rtol = 1e-9, dense = true)
    @test thrown(() -> huge([800.0])).status == :too_large && says(() -> huge([2399 // 3]), "beyond a double")
end

# The first keeps no path. The second is no double, and does.
@testset "saveat with eps = $eps" for eps in (2.0^-100, "2^-100")
    saved(t, saveat; options...) = solve(System("y' = y^2"), 1, (0, t); eps = eps, saveat = saveat, options...)

    @test on_the_pole(saved(0.9, 0:0.1:0.9), 0:0.1:0.9)
    @test on_the_pole(saved(2, [0.25, 0.25, 0.5]), [0.25, 0.25, 0.5])
    @test on_the_pole(saved(0.625, 0.25), [0, 0.25, 0.5, 0.625])
    @test on_the_pole(saved(-3, 2), [0, -2, -3])
    @test on_the_pole(saved(1 // 3, 0.25), (0, 0.25, 1 // 3))
    @test on_the_pole(saved(1 // 2, 1 // 6), 0:(1 // 6):(1 // 2))
    @test on_the_pole(saved(0, 0.1), [0]) && on_the_pole(saved(0.5, []), [])

    hit = saved(2, 0.125; events = PIVP.Event("y - 3"; stop_at = 1))
    @test hit.status == :event && on_the_pole(hit, 0:0.125:0.625)
    stop = thrown(() -> saved(2, 0.375))
    @test stop.status == stop.partial.status == :step_too_small && on_the_pole(stop.partial, [0, 0.375, 0.75])
    @test through_serialization(stop).partial == stop.partial

    @test says(() -> saved(0.5, [0.25, 0.125]), "saveat[2] is 0.125")
    @test says(() -> saved(0.5, [0.25, 0.75, 0.875]), "saveat[2] is 0.75")
    @test says(() -> saved(0.5, [-0.25]), "saveat[1]") && says(() -> saved(0.5, [0, NaN]), "saveat[2] is NaN")
    @test all(says(() -> saved(0.5, step), "positive and finite") for step in (0, -1, NaN, Inf))
    @test says(() -> saved(0.5, 1e-300), "over the limit") && says(() -> saved(0.5, "0.1"), "give a step")
    @test says(() -> saved(Inf, 0.1), "finite numbers")
    for option in (:dense => true, :jacobian => true, :events => "y - 2")
        @test says(() -> saved(0.5, 0.25; (option,)...), "states only")
    end
end

@testset "saveat rounds no input" begin
    third = solve(System("y' = 0"), 1 // 3, (0, 1); eps = "1e-40", saveat = 1)
    @test all(1 // 3 .∈ third)
    @test 0 in solve(System("y' = cos(t)"), 0, (0, π); eps = 1e-30, saveat = 1)[end]
    @test 2 // 3 in solve(System("y' = 1"), 0, (1 // 3, 1); eps = 1e-30, saveat = [1.0])[1]
    wide = thrown(() -> solve(System("y' = y"), PIVP.interval(1, 2), (0, -1); eps = 1e-9, saveat = 1))
    @test wide.status == :too_wide && between(1, 2) in wide.partial[1] && 0.735 in wide.partial[2]
    @test says(() -> solve(LORENZ, [1, NaN, 1], (0, 1); eps = 1e-9, saveat = 1), "y0[2] is NaN")
    @test thrown(() -> solve(LORENZ, [1, 1], (0, 1); eps = 1e-9, saveat = 1)).status == :invalid_argument
    endless(progress) = solve(System("x'' = -x^3"), [1, 0], (0, 1e9); eps = 1e-9, saveat = 1e8, progress = progress)
    @test thrown(() -> endless((t, done) -> true)).status == :cancelled
end
