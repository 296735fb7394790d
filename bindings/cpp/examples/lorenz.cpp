// The Lorenz system at t = 100, proved to 30 decimal places.
#include <iostream>
#include <pivp.hpp>

int main() try {
    pivp::System lorenz("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z");
    auto s = pivp::solve(lorenz, 0, {"-15.8", "-17.48", "35.64"}, 100, "1e-30");
    std::cout << s << '\n';
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
