@testset "the ends of a ball are rounded outwards" begin
    two = big(2) // 1
    points = [0, 1, 1 // 3, 1 + two^-900, two^-1074, two^-1080, 3 * two^-1075, two^-140 / 3, two^1024, two^128]
    for size in points, x in (size, -size), T in (Float32, Float64)
        low, high = PIVP.bounds(T, between(x, x))
        fine = setprecision(() -> BigFloat(x), 2000)
        @test low isa T && low <= fine <= high && high == (low == fine ? low : nextfloat(low))
    end
    @test PIVP.bounds(between(1 // 10, 1 // 3)) == (prevfloat(0.1), nextfloat(1 / 3))
    @test PIVP.bounds(Rational{BigInt}, between(-1 // 3, 2 // 7)) == (-1 // 3, 2 // 7)

    narrow = between(1 // 3 - two^-900, 1 // 3 + two^-900)
    low, high = PIVP.rational.(PIVP.bounds(BigFloat, narrow))
    @test narrow in between(low, high) && high - low < 2.001 * two^-900

    tiny = between(-two^-1080, two^-1080)
    set_zero_subnormals(true)
    flushed = PIVP.bounds(tiny)
    set_zero_subnormals(false)
    @test flushed[1] < 0 < flushed[2]
end

@testset "a comparison is true only if it is certain" begin
    ends = [(low, high) for low in 0:3 for high in low:3]
    numbers = Real[0, 1 // 2, 1.0, big(2.0), π, ℯ, Inf, -Inf, NaN]
    for compare in (<, <=, >, >=), (a, b) in ends
        @test all(compare(between(a, b), between(c, d)) == all(compare.(a:b, (c:d)')) for (c, d) in ends)
        @test all(compare(between(a, b), x) == all(compare.(a:b, x)) for x in numbers)
        @test all(compare(x, between(a, b)) == all(compare.(x, a:b)) for x in numbers)
    end
    @test all(isdisjoint(between(a, b), between(c, d)) == isdisjoint(a:b, c:d) for (a, b) in ends, (c, d) in ends)
    @test between(0, 1 // 10) < 0.1 && !(between(0, 1 // 10) < 1 // 10)

    step = 1 // big(2)^3000
    below = setprecision(() -> floor(BigInt, ldexp(BigFloat(π), 3000)), 4000) * step
    @test between(0, below) < π < between(below + step, 4)
    @test !(between(0, below + step) <= π) && !(between(below, 4) >= π)
end
