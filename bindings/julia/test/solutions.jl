@testset "solutions hold the closed form" begin
    s = solve(System("x'' = -10"), (5, 0.5), [1, -2]; eps = 2.0^-100)
    @test encloses(s[1], -83 // 2, 2.0^-100)
    @test encloses(s[end], 61 // 2, 2.0^-100)
    @test encloses(s.t, -2, 0)
    @test [s[:x], s["x'"]] == collect(s)
    @test s.status == :ok && s.steps > 0
    @test s[1].mid isa Rational{BigInt} && s[1].radius isa Rational{BigInt}
    @test Float64.(s) == [-41.5, 30.5]
    @test_throws BoundsError s[3]
    @test_throws KeyError s[:v]
    @test 4 in solve(System("y' = y^2"), "0.8", (0, 1); eps = 1e-9)[:y]
end

@testset "a relative tolerance follows the size" begin
    s = solve(System("y' = y^2"), [2.0^-499], (0, 2.0^498); rtol = 2.0^-60)
    @test encloses(s[1], 2.0^-498, 2.0^-558)
    @test thrown(() -> solve(System("y' = -1/3"), [1 // 3], (0, 1); rtol = 1e-9)).status == :undecided
end

@testset "threads change no digit" begin
    pole(threads) = solve(System("y' = y^2"), [1], (0, 1 // 2); eps = "2^-2500", threads)[1]
    @test 2 in pole(2)
    @test string(pole(2)) == string(pole(1))
    @test says(() -> pole(-1), "threads is -1")
end

@testset "wrong calls are explained" begin
    @test says(() -> solve(LORENZ, [1, 1], (0, 1); eps = 1), "dimension 3")
    @test says(() -> solve(LORENZ, [1, 1, 1], 1; eps = 1), "give it as (t0, t)")
    @test says(() -> solve(LORENZ, [1, 1, 1], (0, 1)), "eps")
    @test says(() -> solve_pole(0.5; step_limit = -1), "step_limit is -1")
    @test says(() -> solve_pole(0.5; step_limt = 1), "step_limt")
    failure = thrown(() -> solve_pole(0.5; time_limit = -1))
    @test (failure.status, failure.code, failure.partial) == (:invalid_argument, -1, nothing)
end

@testset "solutions are shown" begin
    s = solve(System("x'' = 0"), [1, 0.5], (3, 3); eps = 1)
    @test repr("text/plain", s) == "PIVP.Solution at t = 3 (0 steps):\n  x  = 1\n  x' = 0.5"
    @test occursin(r"^\[(3\.0{25}|2\.9{25})\d* \+/- [\d.]+e-\d+\]$", repr(solve_pole(2 // 3)[1]))
    many = solve(System(100), zeros(100), (0, 0); eps = 1)
    screen = IOContext(stdout, :limit => true, :displaysize => (10, 80))
    @test length(split(repr("text/plain", many; context = screen), '\n')) < 10
end

@testset "solutions and errors pass through Serialization" begin
    s = solve(LORENZ, [1, 1, 1], (0, 1); eps = 1e-30)
    back = through_serialization(s)
    @test back == s && hash(back) == hash(s)
    @test repr("text/plain", back) == repr("text/plain", s)
    stop = thrown(() -> solve_pole(2))
    @test through_serialization(stop).partial == stop.partial
end
