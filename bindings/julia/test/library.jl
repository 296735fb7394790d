@testset "a missing library is explained" begin
    withenv("PIVP_LIBRARY" => "/no/such/libpivp.so") do
        @test says(PIVP.open_library, "PIVP_LIBRARY must be")
    end
    withenv("PIVP_LIBRARY" => nothing) do
        @test says(() -> PIVP.open_library(["/no/such/libpivp.so"]), "make install")
    end
    @test says(() -> PIVP.address(Ref(C_NULL), :pivp_no_such), "install a newer libpivp")
end

@testset "the package fits its library and its neighbours" begin
    project = read(joinpath(@__DIR__, "..", "Project.toml"), String)
    @test occursin("version = \"$(PIVP.version())\"", project)
    @test PIVP.SONAME == "libpivp.so.$(PIVP.version().major)"
    @test names(PIVP) == [:PIVP]
    @test isempty(detect_ambiguities(PIVP))
end
