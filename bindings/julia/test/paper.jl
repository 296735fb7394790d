# On y = 1/(1 - t) up to 1/2, Len is the integral of y^2, which is 1, and Int is about 2 log 2.
@testset "the paper's method and measures" begin
    plain = solve_pole(0.5)
    @test plain.hint === plain.length === plain.integral === nothing
    s = solve_pole(0.5; method = :pouly_graca, measure_length = true)
    @test encloses(s[1], 2, 2.0^-100) && s.hint isa PIVP.Ball
    @test encloses(s.length, 1, 0.01) && encloses(s.integral, log(4), 0.02)
    @test says(() -> solve_pole(0.5; method = :euler), "(:auto, :pouly_graca)")
end

@testset "SolvePIVPVariable and ComputeTaylor" begin
    pole = System("y' = y^2")
    s = PIVP.solve_variable(pole, [1], (0, 0.5); eps = 1e-9, hint = 26 // 3)
    @test encloses(s[1], 2, 1e-9) && encloses(s.hint, 26 // 3, 0)
    bottom = thrown(() -> PIVP.solve_variable(pole, [1], (0, 0.5); eps = 1e-9, hint = 0.5))
    @test (bottom.status, bottom.partial) == (:hint_too_small, nothing)
    @test encloses(PIVP.compute_taylor(pole, [1], 3; terms = 4, eps = 1e-9)[1], 1 + 3 + 9 + 27, 1e-9)
end
