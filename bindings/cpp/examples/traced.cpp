// A right-hand side as Boost.Odeint takes it, solved to an array of times for two frictions.
#include <iostream>
#include <pivp.hpp>

template <class T> struct Pendulum {
    T friction;

    void operator()(const std::vector<T> &x, std::vector<T> &dxdt, T /* t */) const {
        using std::sin;
        dxdt[0] = x[1];
        dxdt[1] = -sin(x[0]) - friction * x[1];
    }
};

int main() try {
    auto pendulum = pivp::System::trace(2, Pendulum<pivp::Symbol>{pivp::Symbol::parameter("c", 0)});
    const std::vector<double> times{5, 10, 20 * M_PI};
    for (const char *friction : {"0", "0.1"}) {
        pendulum.set_parameter("c", friction);
        const pivp::Grid grid = pivp::solve_doubles(pendulum, 0, {1, 0}, times, 1e-12);
        for (std::size_t k = 0; k < grid.size(); k++)
            std::cout << times[k] << ": " << grid.mid(k, 0) << " +/- " << grid.radius(k, 0) << '\n';
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
