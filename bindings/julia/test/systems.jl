slope(system) = solve(system, [0], (0, 1); eps = 1e-9)[1]

@testset "a changed system is a copy" begin
    original = System("a = 1; b = 2a; y' = b")
    @test 2 // 3 in slope(System(original; a = 1 // 3))
    @test 7 in slope(System(original, [(1, 5, [0])]))
    @test 2 in slope(original)
    @test 6 in slope(System("θ = 1; y' = θ"; θ = 6))
    @test 2 // 3 in slope(System(string(System(original; a = 1 // 3))))
    @test System(original) == original != System(original; a = 2)
    @test length(Set([original, System(original)])) == 1
    @test says(() -> System(original; c = 1), "`c`")
end

@testset "systems come from text, terms and files" begin
    fall = System(2, [(1, 1, (0, 1)), (2, -0.5, [0, 0])])
    @test all(in.([-1, -1], solve(fall, [0, 0], (0, 2); eps = 1e-9)))
    @test says(() -> System(2, [(0, 1, [0, 1])]), "from 1 to 2")
    @test says(() -> System(2, [(1, 1, [0, -1])]), "an exponent is -1")
    @test says(() -> System(-1), "dim is -1")
    @test thrown(() -> System("y' = +")).status == :parse_error

    mktemp() do path, io
        print(io, LORENZ)
        close(io)
        @test read(path, System) == LORENZ
    end
    @test thrown(() -> read("no-such.ode", System)).status == :io_error
    @test PIVP.dim(LORENZ) == 3
    @test PIVP.variables(LORENZ) == [:x, :y, :z]
end

@testset "systems are shown" begin
    system = System("k = 4\nx'' = -k*x\n")
    @test repr("text/plain", system) == "PIVP.System of dimension 2:\n  k = 4\n  x'' = -k*x"
    @test eval(Meta.parse(repr(system))) == system
end

@testset "copies outlive the original" begin
    for copier in (deepcopy, through_serialization)
        copies = [copier(System("k = 0; y' = k"; k = k)) for k in 1:100]
        GC.gc()
        @test all(k -> k in slope(copies[k]), 1:100)
    end
end
