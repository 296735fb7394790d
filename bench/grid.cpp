// Prints the processor seconds for 100,000 output times of the Lorenz system, up to t = 100 at
// eps = 1e-12: a name and a number on each line.
#include <algorithm>
#include <cmath>
#include <ctime>
#include <functional>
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

// Prints the best of a few runs of each. They take turns, so that all see the same machine.
void measure(const std::vector<std::pair<const char *, std::function<void()>>> &tasks) {
    std::vector<double> best(tasks.size(), HUGE_VAL);
    for (int run = 0; run < 9; run++)
        for (std::size_t i = 0; i < tasks.size(); i++) {
            const std::clock_t start = std::clock();
            tasks[i].second();
            best[i] = std::min(best[i], static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        }
    for (std::size_t i = 0; i < tasks.size(); i++)
        std::cout << tasks[i].first << ' ' << best[i] << '\n';
}

} // namespace

int main() try {
    std::vector<double> times(count), mid(count * dim), radius(count * dim);
    for (std::size_t k = 0; k < count; k++)
        times[k] = end * static_cast<double>(k + 1) / count;

    const double y0[] = {1, 1, 1};
    const char *const y0_text[] = {"1", "1", "1"};
    pivp_system *system = nullptr;
    pivp_options *options = nullptr;
    pivp_solution *solution = nullptr;
    check(pivp_system_parse(text, &system));
    check(pivp_options_new(&options));
    check(pivp_options_set_dense(options, 1));
    check(pivp_solve_ex(system, "0", y0_text, dim, pivp::Number(end).c_str(),
                        pivp::Number(eps).c_str(), options, &solution));
    const auto c_solve_doubles = [&] {
        check(pivp_solve_doubles(system, 0, y0, dim, times.data(), count, eps, nullptr, mid.data(),
                                 radius.data(), nullptr));
    };
    const auto c_grid = [&] {
        check(pivp_solution_grid(solution, times.data(), count, mid.data(), radius.data()));
    };

    const pivp::System lorenz(text);
    pivp::Options dense;
    dense.dense = true;
    const auto path = pivp::solve(lorenz, 0, y0, end, eps, dense);
    measure({{"c_solve_doubles", c_solve_doubles},
             {"cpp_solve_doubles", [&] { pivp::solve_doubles(lorenz, 0, y0, times, eps); }},
             {"c_grid", c_grid},
             {"cpp_grid", [&] { path.grid(times); }}});

    pivp_solution_free(solution);
    pivp_options_free(options);
    pivp_system_free(system);
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
