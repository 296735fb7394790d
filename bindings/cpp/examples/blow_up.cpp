// y = 1/(1 - t) has no value at t = 2. The error holds the part that was proved.
#include <iostream>
#include <pivp.hpp>

int main() {
    pivp::Options options;
    options.time_limit = std::chrono::minutes(1);
    options.progress = [](double t, double) { std::clog << "reached t = " << t << '\n'; };
    try {
        std::cout << pivp::solve(pivp::System("y' = y^2"), 0, {1}, 2, 1e-9, options) << '\n';
    } catch (const pivp::Error &error) {
        std::cout << error.status() << ": " << error.what() << '\n';
        if (error.partial())
            std::cout << "proved up to t = " << error.partial()->time().doubles().mid << '\n';
    }
}
