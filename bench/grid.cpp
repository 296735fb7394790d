// Prints the processor seconds for 100,000 output times of the Lorenz system, up to t = 100 at
// eps = 1e-12: a name and a number on each line.
#include <algorithm>
#include <cmath>
#include <ctime>
#include <iostream>
#include <pivp.hpp>

namespace {

constexpr const char *text = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z";
constexpr std::size_t count = 100000, dim = 3;
constexpr double end = 100, eps = 1e-12;

void check(pivp_status status) {
    if (status != PIVP_OK)
        throw std::runtime_error(pivp_last_error());
}

// Prints the best of a few runs.
template <class Work> void measure(const char *name, Work work) {
    double best = HUGE_VAL;
    for (int run = 0; run < 7; run++) {
        const std::clock_t start = std::clock();
        work();
        best = std::min(best, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    std::cout << name << ' ' << best << '\n';
}

void through_c(const std::vector<double> &times) {
    const double y0[] = {1, 1, 1};
    const char *const y0_text[] = {"1", "1", "1"};
    std::vector<double> mid(count * dim), radius(count * dim);
    pivp_system *system = nullptr;
    pivp_options *options = nullptr;
    pivp_solution *solution = nullptr;
    check(pivp_system_parse(text, &system));
    measure("c_solve_doubles", [&] {
        check(pivp_solve_doubles(system, 0, y0, dim, times.data(), count, eps, nullptr, mid.data(),
                                 radius.data(), nullptr));
    });
    check(pivp_options_new(&options));
    check(pivp_options_set_dense(options, 1));
    check(pivp_solve_ex(system, "0", y0_text, dim, pivp::Number(end).c_str(),
                        pivp::Number(eps).c_str(), options, &solution));
    measure("c_grid", [&] {
        check(pivp_solution_grid(solution, times.data(), count, mid.data(), radius.data()));
    });
    pivp_solution_free(solution);
    pivp_options_free(options);
    pivp_system_free(system);
}

void through_cpp(const std::vector<double> &times) {
    const pivp::System system(text);
    measure("cpp_solve_doubles", [&] { pivp::solve_doubles(system, 0, {1, 1, 1}, times, eps); });
    pivp::Options options;
    options.dense = true;
    const auto solution = pivp::solve(system, 0, {1, 1, 1}, end, eps, options);
    measure("cpp_grid", [&] { solution.grid(times); });
}

} // namespace

int main() try {
    std::vector<double> times(count);
    for (std::size_t k = 0; k < count; k++)
        times[k] = end * static_cast<double>(k + 1) / count;
    through_c(times);
    through_cpp(times);
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
