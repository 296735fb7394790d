"""
Solves `y' = p(y)` to any time and any accuracy, and proves the error.

```julia
lorenz = PIVP.System("x' = 10(y - x); y' = x*(28 - z) - y; z' = x*y - 8//3*z")
s = PIVP.solve(lorenz, ["-15.8", "-17.48", "35.64"], (0, 100); eps = 1e-30)
s[:x].mid, s[:x].radius
```

Nothing is exported. Start from [`PIVP.System`](@ref) and [`PIVP.solve`](@ref).
"""
module PIVP

import Libdl

# An `import` would fail where `Pkg.develop` wrote its manifest before the package needed this.
const LinearAlgebra = Base.require(Base.PkgId(Base.UUID("37e2e46d-f89d-539d-b4ee-838fcccc9c8e"), "LinearAlgebra"))

include("library.jl")
include("number.jl")
include("order.jl")
include("ball.jl")
include("solution.jl")
include("grid.jl")
include("error.jl")
include("system.jl")
include("progress.jl")
include("along.jl")
include("options.jl")
include("solve.jl")
include("times.jl")
include("sets.jl")
include("paper.jl")
include("compare.jl")
include("trace/traced.jl")
include("trace/functions.jl")
include("trace/arrays.jl")
include("trace/cramer.jl")
include("trace/branch.jl")
include("trace/text.jl")
include("trace/parameters.jl")
include("trace/system.jl")

end
