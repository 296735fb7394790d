// Thirty bodies fall in from a ring. The state is 60 coordinates, and then their velocities.
#include <iostream>
#include <pivp.hpp>

int main() { // NOLINT(bugprone-exception-escape)
    auto ring = pivp::System::trace(120, [](const auto &y, auto &dy, const auto &) {
        std::copy(y.begin() + 60, y.end(), dy.begin());
        for (unsigned i = 0; i < 60; i += 2)
            for (unsigned j = 0; j < i; j += 2) {
                auto a = y[j] - y[i], b = y[j + 1] - y[i + 1], f = pow(a * a + b * b, -1.5);
                dy[60 + i] += f * a, dy[61 + i] += f * b, dy[60 + j] -= f * a, dy[61 + j] -= f * b;
            }
    });
    std::vector<double> y0(120);
    for (unsigned i = 0; i < 60; i += 2)
        y0[i] = 10 * std::cos(M_PI * i / 30), y0[i + 1] = 10 * std::sin(M_PI * i / 30);
    std::cout << pivp::solve(ring, 0, y0, 1, 1e-12)[0] << '\n';
}
