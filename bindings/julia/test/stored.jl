# What earlier releases wrote with Serialization; see stored/write.jl. Julia cannot read a later Julia's files.
is_readable(name) = endswith(name, ".jls") && VersionNumber(match(r"julia-(.*)\.jls", name)[1]) <= VERSION
const SAMPLES = filter(is_readable, readdir(joinpath(@__DIR__, "stored")))

const GRID_SAMPLES = filter(is_readable, readdir(joinpath(@__DIR__, "stored", "grids")))

const SET_SAMPLES = filter(is_readable, readdir(joinpath(@__DIR__, "stored", "sets")))

@test !isempty(SAMPLES) && !isempty(GRID_SAMPLES) && !isempty(SET_SAMPLES)

@testset "$name opens whole" for name in SAMPLES
    sample = open(joinpath(@__DIR__, "stored", name)) do io
        whole = deserialize(io)
        @test eof(io)
        return whole
    end
    eps = 2.0^-100

    @test PIVP.variables(sample["text"]) == [:x, Symbol("x'")]
    @test 2 // 3 in solve(sample["text"], [1, 0], (0, 1); eps)[:x]
    @test 0 in solve(System(sample["text"]; k = 2), [1, 0], (0, 1); eps)[:x]
    @test 2 in solve(sample["terms"], [1], (0, 1 // 2); eps)[1]
    @test 3 // 4 in solve_pole(2; events = sample["events"]).t

    plain = sample["plain"]
    @test encloses(plain[:x], 2 // 3, eps) && encloses(plain["x'"], -2 // 3, eps) && encloses(plain.t, 1, 0)
    @test plain.status == :ok && plain.steps > 0 && isempty(plain.events)
    @test plain.hint === plain.length === plain.integral === plain.which === plain.jacobian === nothing
    @test Float64(plain[:x]) == 2 / 3 && occursin("x  = [0.6666666666", repr("text/plain", plain))
    @test says(() -> plain(0), "dense = true")
    @test -1 // 3 in solve(sample["text"], plain, (plain.t, 2); eps = 1e-20)[:x]

    along = sample["along"]
    @test along.status == :event && encloses(along.t, 3 // 4, eps) && encloses(along.jacobian[1, 1], 16, eps)
    @test [event.which for event in along.events] == [1, 2]
    @test encloses(along.events[1].t, 1 // 2, eps) && encloses(along.events[1][:y], 2, eps)
    @test says(() -> along(0), "does not pass through Serialization")

    paper = sample["paper"]
    @test encloses(paper.length, 1, 0.01) && encloses(paper.integral, log(4), 0.02) && paper.hint.mid > 0

    stop, wide = sample["stop"], sample["wide"]
    @test (stop.status, stop.code, stop.partial.status) == (:step_limit, 4, :step_limit)
    @test occursin("limit", stop.message) && 1 / (1 - stop.partial.t.mid) in stop.partial[1]
    @test wide.status == :too_wide && 2 in wide.partial[1] && 3 in wide.partial[1]

    @test plain.arrived && along.arrived && paper.arrived
    @test wide.partial.arrived === stop.partial.arrived === along.events[1].arrived === nothing
    @test PIVP.inner(plain, :x) === PIVP.inner(wide.partial, 1) === nothing
    @test through_serialization(along).events == along.events
end

@testset "grids/$name opens whole" for name in GRID_SAMPLES
    sample = deserialize(joinpath(@__DIR__, "stored", "grids", name))
    @test 4 in solve(System(sample["traced"]; k = 3), 1, (0, 1 // 4); eps = 1e-9)[1]
    @test on_the_pole(sample["grid"], (0.5, 1 // 3)) && sample["grid"].variables == [Symbol("u[1]")]
    @test sample["stop"].partial.status == :step_too_small && on_the_pole(sample["stop"].partial, [0, 0.75])
    @test occursin(r"^\[?1\.(5|49999)", repr(sample["ball"])) && 3 // 2 in sample["ball"]
end

@testset "sets/$name opens whole" for name in SET_SAMPLES
    sample = deserialize(joinpath(@__DIR__, "stored", "sets", name))
    @test is_sharp(sample["state"], 9999 // 19999, 10001 // 20001) && is_sharp(sample["range"], 29997 // 19999, 30003 // 10000)
    @test PIVP.inner(sample["point"], :y) === nothing && 3 // 2 in sample["point"][:y]
end
