# The number as the library read it: the time of a run that goes nowhere.
as_read(x) = solve(System(1), [0], (x, x); eps = 1).t

# `==` between a rational and a `BigFloat` rounds to the default precision.
equal(a, b) = setprecision(() -> a == b, 4000)

@testset "numbers go in exactly" begin
    fine = setprecision(() -> BigFloat(1) / 3, 1000)
    integers = (0, true, typemin(Int), typemax(UInt128), 0x10, -big(7)^100)
    rationals = (-158 // 10, 0x01 // 0x03, 1 // big(3)^100)
    floats = (0.1, -0.0, -0.1f0, Float16(0.1), 5e-324, floatmax(), fine, -fine, big(2.0)^-9000)
    for x in (integers..., rationals..., floats...)
        @test equal(as_read(x).mid, x)
    end
    @test as_read(0.1).mid == 3602879701896397 // 2^55
    @test as_read("0.1").mid == as_read(SubString("0.15", 1, 3)).mid == 1 // 10
end

@testset "what is no exact number is refused" begin
    @test says(() -> as_read(NaN), "t0 is NaN")
    @test says(() -> as_read(1 // 0), "t0 is \"1/0\"")
    @test says(() -> as_read(1im), "t0 is of type Complex")
    @test thrown(() -> as_read(big(2.0)^(2^29))).status == :too_large
    @test says(() -> solve(LORENZ, [1, -Inf, 1], (0, 1); eps = 1), "y0[2] is -Inf")
    @test says(() -> solve(LORENZ, [1, "0,5", 1], (0, 1); eps = 1), "y0[2] is \"0,5\"")
    @test_throws ArgumentError solve(LORENZ, [1, "1\0.5", 1], (0, 1); eps = 1)
    @test_throws ArgumentError as_read("1\0.5")
end

@testset "balls come out as floating-point numbers" begin
    ball = solve(System("y' = y"), 1, (0, 1); eps = "1e-200")[1]
    e = setprecision(() -> exp(big(1)), 2000)
    @test encloses(ball, e, 1 // big(10)^200)
    @test !(nextfloat(Float64(e)) in ball)
    @test equal(BigFloat(ball), ball.mid)
    @test 664 < precision(BigFloat(ball)) < 900
    @test BigFloat(ball; precision = 100) == BigFloat(e; precision = 100)
    @test Float64(ball) == Float64(e)
    mid, radius = PIVP.doubles(ball)
    @test abs(mid - e) <= radius < 1e-15

    @test BigFloat(as_read(-1 // 3); precision = 53) == -1 / 3
    @test abs(BigFloat(as_read(1 // 3)) - 1 // big(3)) < eps(BigFloat)
    @test iszero(BigFloat(as_read(0)))
    @test Float64(as_read("-1e400")) == -Inf
    @test PIVP.doubles(as_read("1e400")) == (mid = 0, radius = Inf)
end
