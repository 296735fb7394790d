# The shortest periodic orbit of the Lorenz system, to 100 digits: Newton's method on the map from
# the plane z = 27 to itself. The orbit rises through that plane twice in a period.
using PIVP

lorenz = PIVP.System("x' = 10(y - x); y' = x*(28 - z) - y; z' = x*y - 8//3*z")
second_return = PIVP.Event("z - 27"; direction = 1, stop_at = 2)
setprecision(400)

function newton(point)
    while true
        s = PIVP.solve(lorenz, (point..., 27), (0, 10); eps = "1e-110", events = second_return, jacobian = true)
        (x, y, z), flow = BigFloat.(s), BigFloat.(s.jacobian)
        # The time of return moves with the start, which slides the end along the field.
        field = [10 * (y - x), x * (28 - z) - y, x * y - 8 * z / 3]
        derivative = (flow - field * flow[3:3, :] / field[3])[1:2, 1:2]
        step = (derivative - [1 0; 0 1]) \ (point - [x, y])
        maximum(abs, step) < 1e-105 && return point, s.t
        point += step
    end
end

(x, y), period = newton(BigFloat[-13.8, -19.6])
for (name, value) in ("x" => x, "y" => y, "period" => BigFloat(period))
    println(name, " = ", match(r".*\.\d{100}", string(value)).match)
end
