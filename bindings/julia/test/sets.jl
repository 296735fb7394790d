@testset "a set is proved sharp" begin
    @test thrown(solve_set).status == :too_wide
    s = solve_set(excess = 1 // 10)
    @test s.status == :ok && is_sharp(s, 9999 // 19999, 10001 // 20001)
    @test is_sharp(through_serialization(s), 9999 // 19999, 10001 // 20001)
    @test PIVP.inner(s, :z) == PIVP.inner(s, "z") == s[2] && encloses(s[2], 3, 0)
    @test PIVP.inner(solve_pole(1 // 3), :y) === nothing
    @test_throws BoundsError PIVP.inner(s, 3)
    @test_throws KeyError PIVP.inner(s, :a)
    @test says(() -> solve_set(excess = -1), "excess")
end

@testset "a range has its status" begin
    s = solve_set(excess = "0.1", dense = true)
    values = PIVP.range(s, "z*y", (0, 1))
    @test values.variables == [Symbol("z*y")] && values.status == :ok && is_sharp(values, 29997 // 19999, 30003 // 10000)
    @test encloses(values.t, 0, 1 // 2) && 1 in values.t
    @test is_sharp(PIVP.range(s, :y, (1, 1 // 2)), 9999 // 19999, 20002 // 30001)
    @test thrown(() -> PIVP.range(s, "w", (0, 1))).status == :parse_error
    @test says(() -> PIVP.range(solve_pole(1 // 3), "y", (0, 0)), "dense = true")
    @test says(() -> PIVP.range(through_serialization(s), "y", (0, 1)), "Serialization")
end

@testset "initial values use parameters" begin
    shift = System((u, p, t) -> [0, u[1] - p[1]], 2; p = (PIVP.interval(1, 2),))
    s = thrown(() -> solve(shift, ("p[1] + 1", 0), (0, 1); eps = 1e-9)).partial
    @test encloses(s[2], 1, 1e-9) && 2 in s[1] && 3 in s[1]
    grid = solve(System("k = 3; y' = k"), (y = "k/2",), (0, 1); eps = 1e-9, saveat = [1])
    @test 9 // 2 in grid[1, 1]
end
