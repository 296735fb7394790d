// A pendulum whose release angle was measured, and is then followed on from its own result.
#include <iostream>
#include <pivp.hpp>

int main() try {
    pivp::System pendulum("x'' = -sin(x)");
    auto s = pivp::solve(pendulum, 0, {pivp::Number::ball(1, "1e-9"), 0}, "pi", 1e-6);
    std::cout << pivp::solve(pendulum, "pi", s, "20*pi", 1e-6) << '\n';
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
