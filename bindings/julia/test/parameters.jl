# The system y' = f(p), and its constant rate.
steady(f, p) = System((u, p, t) -> f(p), (); p = p)
rate_is(system, value) = encloses(solve(system, 0, (0, 1); eps = 1e-30)[1], value, 1e-30)

@testset "traced parameters are set by name" begin
    for p in ((1, 3), [1, 3], view([1.0, 3.0], :), ("1", "sqrt(9) "))
        system = steady(p -> p[1] / p[2], p)
        @test rate_is(system, 1 // 3)
        @test rate_is(System(system; var"p[2]" = 7), 1 // 7) && rate_is(System(system; p = (2, "0.1")), 20)
        @test rate_is(system, 1 // 3)
    end
    @test rate_is(System(steady(p -> 2p, 1); p = π / 1), 2π)

    given = (k = 2, A = [1 2; 3 4], body = (m = (0, 10),), list = [(a = 100,)])
    nested = steady(p -> p.k * p.A[2, 1] + p.body.m[2] + p.list[1].a, given)
    @test rate_is(nested, 116) && rate_is(System(nested; k = 3), 119) && rate_is(System(nested; p = (k = 0,)), 110)
    @test rate_is(System(nested; A = [0 0; 5 0]), 120) && rate_is(System(nested; var"A[2][1]" = 0), 110)
    @test rate_is(System(nested; var"body_m[2]" = 0, list_1_a = 0), 6)
    @test rate_is(System(steady(p -> p[:a] - p[:b], Dict(:a => 3, :b => 1)); b = 5), -2)
    @test rate_is(System(steady(p -> p.k₁, (k₁ = 1, unused = 2)); k₁ = 4, unused = 0), 4)

    uncertain = solve(steady(p -> p[1] + p[2], (PIVP.interval(1, 2), between(0, 1))), 0, (0, 1); eps = 2)[1]
    @test between(1, 3) in uncertain
    @test rate_is(steady(p -> p.on ? p.f(p.k) : 0, (on = true, f = abs2, k = 3, label = :any)), 9)
    @test says(() -> steady(identity, "1; u[2]' = 0"), "p is") && says(() -> steady(identity, "t"), "p is")
    shared = [1.0, 2.0]
    @test rate_is(steady(p -> p[1][2] + p[2][1], (shared, view(shared, 2:2))), 4)
    @test says(() -> steady(p -> (p[1][2] = 5; p[2][1]), (shared, view(shared, 2:2))), "shares memory")
    @test says(() -> steady(first, [Inf]), "p[1] is Inf")
    @test says(() -> System(nested; p = (q = 1,)), "`q`")
end

@testset "a parameter hides nothing of the text" begin
    p = (t = 1, π = 2, sin = 3, _1 = 4, k′ = 5, u = [6], 𝑡 = 7, var"a b" = 8, p = 9)
    system = System((u, p, t) -> sum(sum, p) + π * sin(π * t) * (t + 1) / (t + 1), (); p = p)
    @test rate_is(system, 47) && rate_is(System(system; var"p[1]" = 0), 46) && rate_is(System(system; p = 0), 38)
    @test rate_is(System(system; p = merge(p, (u = [0],))), 41)
end

@testset "an integer that the model needs as one is fixed" begin
    uses = [
        p -> sum(1 for _ in 1:p.n), p -> length(zeros(p.n)), p -> length(reshape(1:6, (p.n, 2))) ÷ 2, p -> (1:9)[p.n],
        p -> [1, 2, 3, 4][p.n], p -> length((p.n + 1):(2 * p.n)), p -> mod1(9, p.n), p -> 9 ÷ p.n, p -> Int(p.n),
        p -> length(1:2:(2 * p.n)), p -> sum(i for i in 1:p.n if i == p.n),
        p -> sum([1, 2, 3][i] for (i, _) in p.edges),
    ]
    @testset "use $i" for (i, use) in enumerate(uses)
        system = steady(p -> p.k * use(p), (n = 3, k = 2, edges = [(1, 2), (2, 3)]))
        @test rate_is(system, 6) && rate_is(System(system; k = 5), 15)
    end
    @test says(() -> System(steady(uses[1], (n = 3,)); n = 4), "`n`")
    @test says(() -> steady(uses[1], (n = 3.0,)), "no integer")
end
