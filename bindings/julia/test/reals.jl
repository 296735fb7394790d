@testset "irrationals go in as themselves" begin
    constants = Base.MathConstants
    for x in (π, ℯ, constants.golden)
        ball = solve(System(1), x, (0, 1); eps = "1e-500")[1]
        @test encloses(ball, setprecision(() -> BigFloat(x), 20_000), 1 // big(10)^500)
    end
    for x in (constants.catalan, constants.eulergamma)
        ball = solve(System(1), x, (0, 1); eps = "1e-70")[1]
        @test encloses(ball, setprecision(() -> BigFloat(x), 4000), 1 // big(10)^70)
    end
    spring = System(System("w = 1; x'' = -w^2*x"); w = π)
    @test encloses(solve(spring, (1, 0), (0, 1); eps = "1e-99")[1], -1, 1 // big(10)^99)
    @test encloses(solve(System("y' = sin(t)"), 0, (0, π); eps = "1e-99")[1], 2, 1 // big(10)^99)
end

@testset "balls and intervals go in" begin
    for x in (PIVP.ball(3 // 2, 0.5), PIVP.ball("2 - 1/2", "1 - 1/2"), PIVP.interval(1, "2"))
        ball = solve(System(1), x, (0, 1); eps = 1)[1]
        @test (ball.mid, ball.radius) == (3 // 2, 1 // 2)
    end
    half = solve_pole(1 // 2)
    for y0 in (half, half[1])
        @test 4 in solve(System("y' = y^2"), y0, (half.t, 3 // 4); eps = 1e-20)[1]
    end
    @test thrown(() -> solve(System(1), PIVP.interval(2, 1), (0, 1); eps = 1)).code < 0
end

@testset "what cannot be narrowed or decided says so" begin
    stop = thrown(() -> solve(System("y' = 1"), PIVP.interval(1, 2), (0, 1); eps = 1e-9))
    @test stop.status == :too_wide
    @test 2 in stop.partial[1] && 3 in stop.partial[1]
    stop = thrown(() -> solve(System(1), "1/sin(pi)", (0, 1); eps = 1))
    @test (stop.status, stop.partial) == (:undecided, nothing)
end
