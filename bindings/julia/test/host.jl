# Tests that need a process of their own, with two threads.
using PIVP, Test
using PIVP: System, solve

include("common.jl")

@testset "Ctrl-C cancels" begin
    Base.exit_on_sigint(false)
    sender = Ref{Any}(nothing)
    function interrupt_soon(t, done)
        if sender[] === nothing
            sender[] = run(`sh -c "sleep 0.35; kill -INT $(getpid())"`; wait = false)
        end
    end
    # The library puts this back only if it is left by a return, and not by a jump.
    set_zero_subnormals(true)
    stop = thrown(() -> solve_long(progress = interrupt_soon, time_limit = 60))
    @test stop isa InterruptException
    @test get_zero_subnormals()
    set_zero_subnormals(false)
    @test 2 in solve_pole(0.5)[1]
end

@testset "a solve lets another thread collect garbage" begin
    started, collected = Threads.Atomic{Bool}(false), Threads.Atomic{Bool}(false)
    stop = Ref{Any}(nothing)
    watch(t, done) = (started[] = true; collected[])
    Threads.@threads for role in [:collector, :solver]
        if role == :solver
            stop[] = thrown(() -> solve_long(progress = watch, time_limit = 60))
        else
            while !started[]
                GC.safepoint()
            end
            GC.gc()
            collected[] = true
        end
    end
    @test stop[].status == :cancelled
end

@testset "threads share a system" begin
    digits(x) = solve(LORENZ, [x, 1, 1], (0, 2); eps = 1e-30)
    @test fetch.([Threads.@spawn digits(x) for x in 1:20]) == digits.(1:20)
end
