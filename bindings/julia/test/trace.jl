function same_answer(traced, text, y0; t = 1)
    ours, theirs = (solve(system, y0, (0, t); eps = "1e-30") for system in (traced, System(text)))
    return agree(ours, theirs, 1e-30)
end

# The system y' = f(y).
scalar(f) = System((u, p, t) -> f(u), ())

function lorenz!(du, u, p, t)
    σ, ρ, β = p
    x, y, z = u
    du[1] = σ * (y - x)
    du[2] = x * (ρ - z) - y
    du[3] = x * y - β * z
    return nothing
end

struct Spring
    stiffness::Float64
end

(spring::Spring)(u, p, t) = [u[2], cos(t) - spring.stiffness * u[1]]

@testset "a traced model is the same as its text" begin
    lorenz = System(lorenz!, 3; p = (10, 28, 8 // 3))
    @test PIVP.variables(lorenz) == Symbol.(["u[1]", "u[2]", "u[3]"])
    @test same_answer(lorenz, string(LORENZ), [1, 1, 1]; t = 10)
    @test same_answer(through_serialization(lorenz), string(LORENZ), [1, 1, 1])
    @test same_answer(copy(through_serialization(lorenz)), string(LORENZ), [1, 1, 1])
    @test copy(lorenz) == lorenz && copy(lorenz) !== lorenz
    @test same_answer(System(Spring(4), 2), "x'' = cos(t) - 4x", [1, 0])
    @test same_answer(System((u, p, t) -> (u[2], 1), 2), "x'' = 1", [1, 0])
    @test same_answer(System((du, u, p, t) -> (@. du = u * (1 - u)), 2), "x' = x - x^2; y' = y - y^2", [1 // 2, 2])
    @test same_answer(System((u, p, t) -> u', (2, 2)), "a' = a; b' = c; c' = b; d' = d", [1 2; 3 4])
    @test same_answer(System((u, p, t) -> reim(im * complex(u...)^2), 2), "x' = -2x*y; y' = x^2 - y^2", [1 // 2, 0])
end

@testset "linear algebra is traced" begin
    A, y0 = [0 1; -2 -0.5], [1, 1 // 2]
    linear = "x' = y; y' = -2x - y/2"
    cases = [
        ((du, u, p, t) -> mul!(du, A, u)) => linear,
        ((du, u, p, t) -> mul!(du, p.A, u)) => linear,
        ((du, u, p, t) -> du .= mul!(similar(u), transpose(permutedims(A)), view(u, :))) => linear,
        ((du, u, p, t) -> mul!(du, A, u, p.k, 0)) => "x' = 3y; y' = -6x - 3/2*y",
        ((du, u, p, t) -> mul!(du .= u, A, u, -1, p.k)) => "x' = 3x - y; y' = 2x + 7/2*y",
        ((du, u, p, t) -> du .= mul!(p.work, A, u)) => linear,
        ((u, p, t) -> (A + I) * u - u) => linear,
        ((u, p, t) -> Diagonal([2, 3]) * u) => "x' = 2x; y' = 3y",
        ((u, p, t) -> -(u * u') * p.A * u) => "s = -x*y - y^2/2; x' = -x*s; y' = -y*s",
        ((u, p, t) -> [u' * A * u, dot([1, 0], p.A, view(u, :))]) => "x' = -x*y - y^2/2; y' = y",
        ((u, p, t) -> (0:0.5:0.5) .* t .+ ((1:2) .+ t) - p.k * (1:0.5:1.5)) => "x' = t - 2; y' = 3/2*t - 5/2",
        ((u, p, t) -> p.k * A' * view(u, :) + A * A' * p.k * u) => "x' = 3x - 15/2*y; y' = 3/2*x + 45/4*y",
        ((u, p, t) -> [-dot(u, u), sum(u) - prod(u)]) => "x' = -x^2 - y^2; y' = x + y - x*y",
        ((u, p, t) -> cross([u; 1], [0, 0, 2])[1:2]) => "x' = 2y; y' = -2x",
        ((u, p, t) -> u / norm(u)^3) => "r = hypot(x, y); x' = x/r^3; y' = y/r^3",
        ((u, p, t) -> normalize(u) * norm((u[1], u[2])) * norm(view(u, [2, 1]), 4)) =>
            "r = (x^4 + y^4)^(1/4); x' = x*r; y' = y*r",
    ]
    @testset "$text" for (model, text) in cases
        @test same_answer(System(model, 2; p = (A = A, k = 3, work = [NaN, 0.0])), text, y0; t = 1 // 4)
    end
    # These have a value at the origin.
    @test same_answer(scalar(u -> 1 - norm([u, u])^2 - abs(u)^4), "y' = 1 - 2y^2 - y^4", 0)
end

@testset "small linear systems are solved by Cramer's rule" begin
    M(u) = [2 cos(u[1]); sin(u[2]) 3]
    text = "d = 6 - cos(x)*sin(y); x' = (3*y + cos(x)*x)/d; y' = (-2*x - sin(y)*y)/d"
    @test same_answer(System((u, p, t) -> M(u) \ [u[2], -u[1]], 2), text, [1, 0])
    @test same_answer(System((u, p, t) -> inv(M(u)) * [u[2], -u[1]], 2), text, [1, 0])
    @test same_answer(scalar(y -> det([y 1 2; 3 y 4; 5 6 y]) / 100), "y' = (y^3 - 37*y + 56)/100", [1])
    @test says(() -> scalar(y -> det(fill(y, 9, 9))), "order up to 8")
end

@testset "functions and operators keep their meaning" begin
    unary = [
        sqrt, cbrt, exp, exp2, exp10, expm1, log, log2, log10, log1p, sin, cos, tan, cot, sec, csc, asin, acos, atan,
        sinh, cosh, tanh, sech, coth, asinh, atanh, inv, abs2, sinpi, cospi, sinc, deg2rad, rad2deg, -,
    ]
    formulas = [
        x -> acosh(1 + x), x -> atan(x, -2), x -> hypot(x, 1 // 3), x -> hypot(2, x, x), x -> log(3, x),
        x -> sincos(x)[2], x -> ℯ^x, x -> x^x, x -> x^-2, x -> x^big(3), x -> x^0.5, x -> (-x)^2, x -> -x^2,
        x -> (x^2)^3, x -> 2^x^2, x -> (1 // 2)^x, x -> x - (x - 1), x -> x / (2x), x -> 1 / (1 / x), x -> x * -3,
        x -> x / (2 // 3), x -> x - -1 // 3, x -> -(x + 1), x -> 0 - x, x -> x * π, x -> 0.1x, x -> big(0.5) * x,
        x -> muladd(x, 2, 1), x -> fma(x, x, 1), x -> evalpoly(x, (1, 2, 3)), x -> x / Base.MathConstants.golden,
        x -> imag(exp(x * (1 + im)) / (x + 2im)), x -> real((x + im)^-3), x -> imag((x - im)^x),
        x -> abs((x + im)^(x * im)),
    ]
    # The integral of f(p) over a unit of time, against MPFR.
    functions = [unary; formulas]
    system = System((u, p, t) -> [f(p) for f in functions], length(functions); p = 3 // 8)
    values = solve(system, zeros(length(functions)), (0, 1); eps = "1e-60")
    @testset "function $i" for (i, f) in enumerate(functions)
        @test abs(BigFloat(values[i]) - f(big(3) / 8)) < 1e-59
    end
    @test same_answer(scalar(u -> atan(u, 1 // 3) * atan(π, u)), "y' = atan(3y)*atan(pi/y)", 1)
    @test same_answer(scalar(u -> sind(u) + cosd(u) * tand(u)), "y' = 2sin(pi*y/180)", 1)
    @test same_answer(scalar(u -> PIVP.erf(u) + u^(1 // 3) + u // 3), "y' = erf(y) + cbrt(y) + y/3", 1)
end

@testset "numbers in a model are exact" begin
    rate(x) = solve(scalar(u -> x), 0, (0, 1); eps = "1e-60")[1]
    @test all(x in rate(x) for x in (0.1, 0.1f0, 1 // 10, π, ℯ, big(10)^40, 5e-324, true, Base.MathConstants.catalan))
    @test 1 // 10 ∉ rate(0.1) && π ∉ rate(1π)
    @test says(() -> scalar(u -> u + NaN), "a number in the model is NaN")
    @test thrown(() -> solve(scalar(u -> 0 * log(u)), -1, (0, 1); eps = 1e-9)).status == :invalid_argument
end

@testset "the text is linear in the work" begin
    # As a tree this has 2^200 leaves.
    doubled = scalar(u -> foldl((x, _) -> (x + x) / 2, 1:200; init = u))
    @test length(string(doubled)) < 200 * 40 && ℯ in solve(doubled, 1, (0, 1); eps = 1e-30)[1]
    @test count("sin", string(System((u, p, t) -> [sin(u[1] + t) * i for i in 1:9], 9))) == 1

    depth = 150_000
    deep = scalar(u -> deepcopy(foldl((x, _) -> 1 - x, 1:depth; init = u)))
    @test length(string(deep)) < 10 * depth && ℯ in solve(deep, 1, (0, 1); eps = 1e-30)[1]
end

@testset "a model that cannot be traced is told what to write" begin
    branches = (u -> u > 0 ? 1 : 2, u -> u <= 0.5, u -> u == π, iszero, u -> isless(u, 0.5), u -> Dict(u => 1))
    @test all(says(() -> scalar(f), "tanh(100*(x - a))") for f in branches)
    @test says(() -> System((u, p, t) -> t < 1 ? u : -u, 1), "one side of a branch")
    @test says(() -> System((u, p, t) -> p > 1 ? u : -u, 1; p = 2), "keep it out of `p`")
    @test all(says(() -> scalar(f), "not analytic") for f in (abs, sign, u -> max(u, 0)))
    @test all(says(() -> scalar(f), "an index, a range or a remainder") for f in (u -> [1, 2][u], u -> mod(u, 2), Int))
    @test says(() -> scalar(u -> zeros(1)[1] = u), "zeros(eltype(u), n)")
    @test says(() -> System((du, u, p, t) -> du[1] = 1, 2), "leaves du[2] unset")
    @test says(() -> System((du, u, p, t) -> du[1] += u[1], 1), "du .= 0")
    @test says(() -> System((u::Vector{Float64}, p, t) -> u, 1), "leave `Float64` out")
    @test says(() -> System((u, p, t) -> [u; u], 2), "4 derivatives for 2 variables")
    @test says(() -> System((u, p, t) -> nothing, 2), "returns a Nothing")
    @test all(says(() -> System(lorenz!, n), "the number of variables") for n in (0, -1, 3.0, [1.0, 0, 0], (3, 0)))
    @test thrown(() -> System(lorenz!, (10^6, 10^6))).status == :too_large
    @test thrown(() -> System((u, p, t) -> error("mine"), 1)) == ErrorException("mine")
end
