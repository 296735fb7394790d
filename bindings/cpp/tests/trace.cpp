// Tests of System::trace: a traced model has the solution of the same system as text.
#include "check.hpp"

#include <array>
#include <cmath>
#include <iostream>
#include <numeric>

using pivp::Symbol;

namespace {

// The balls of both systems overlap at t = 1, and so agree to 40 places.
bool agree(const System &traced, const std::string &text, const pivp::Numbers &y0) {
    const auto ours = pivp::solve(traced, 0, y0, 1, "1e-40");
    const auto theirs = pivp::solve(System(text), 0, y0, 1, "1e-40");
    const auto overlap = [](const auto &a, const auto &b) { return a.overlaps(b); };
    return std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(), overlap);
}

template <class Rate> System scalar(Rate rate) {
    return System::trace({"x"}, [&](const auto &y, auto &dy, const auto &) { dy[0] = rate(y[0]); });
}

template <class T> struct Lorenz {
    T sigma = 10, rho = 28, beta = T(8) / 3;

    void operator()(const std::array<T, 3> &x, std::array<T, 3> &dxdt, const T /* t */) const {
        dxdt[0] = sigma * (x[1] - x[0]);
        dxdt[1] = rho * x[0] - x[1] - x[0] * x[2];
        dxdt[2] = -beta * x[2] + x[0] * x[1];
    }
};

struct Driven {
    double damping = 0.15;

    template <class T> void operator()(const std::vector<T> &x, std::vector<T> &dxdt, T t) {
        using std::cos;
        using std::sin;
        dxdt[0] = x[1];
        dxdt[1] = -sin(x[0]) - damping * x[1] + cos(2 * t);
    }
};

void functors_for_odeint_are_traced_unchanged() {
    using State = std::array<Symbol, 3>;
    CHECK(agree(System::trace<State>(3, Lorenz<Symbol>{}), lorenz_text, {1, 1, 1}));
    CHECK(agree(System::trace(2, Driven{}), "x'' = cos(2*t) - sin(x) - 0x1.3333333333333p-3*x'",
                {1, 0}));
    CHECK(!agree(System::trace(2, Driven{}), "x'' = cos(2*t) - sin(x) - 0.15*x'", {1, 0}));
    CHECK_FAILS(Status::invalid_argument, "3 entries", System::trace<State>(2, Lorenz<Symbol>{}));
    CHECK_FAILS(Status::too_large, "variables", System::trace(SIZE_MAX, Driven{}));
    CHECK_FAILS(Status::invalid_argument, "dim", System::trace(0, Driven{}));
}

void a_time_that_is_a_double_must_not_be_used() {
    const auto with = [](auto rate) {
        return System::trace(1, [&](const auto &y, auto &dy, double t) { dy[0] = y[0] * rate(t); });
    };
    CHECK(agree(with([](double) { return 2; }), "y' = 2*y", {1}));
    const auto is_refused = [&](auto rate) {
        return says(THROWN(pivp::Error, with(rate)), Status::unsupported, "time as a double");
    };
    CHECK(is_refused([](double t) { return t; }));
    CHECK(is_refused([](double t) { return std::sin(t); }));
    CHECK(is_refused([](double t) { return 1 < t && t < 2 ? 3 : 4; }));
    CHECK(is_refused([](double t) { return t == 0 ? 3 : 4; }));
    CHECK(is_refused([](double t) { return std::fmin(t, 1); }));
    CHECK(is_refused([](double t) { return std::copysign(1.0, t); }));
    CHECK(is_refused([](double t) { return std::signbit(t) ? 3 : 4; }));
    CHECK(THROWN(int, with([](double) -> int { throw 7; })) == 7);
}

void parameters_stay_settable() {
    const Lorenz<Symbol> model{10, Symbol::parameter("rho", 1), Symbol("8/3")};
    System lorenz = System::trace<std::array<Symbol, 3>>({"x", "y", "z"}, model);
    CHECK(lorenz.variables() == std::vector<std::string>{"x", "y", "z"});
    CHECK(agree(lorenz.set_parameter("rho", 28), lorenz_text, {1, 1, 1}));

    const auto k = [](const char *value) { return Symbol::parameter("k", value); };
    System shared = scalar([&](auto x) {
        const Symbol twice = k("1 +/- 0.1") + k("1 +/- 0.1");
        return twice * twice * x;
    });
    CHECK(agree(shared.set_parameter("k", "1/3"), "x' = 4/9*x", {1}));
    CHECK_FAILS(Status::parse_error, "`k`", scalar([&](auto) { return k("1") + k("2"); }));
    for (const char *name : {"t", "", "a b", "x'", "k = 1; m"})
        CHECK_FAILS(Status::invalid_argument, "cannot name", Symbol::parameter(name, 1));
    CHECK_FAILS(Status::invalid_argument, "cannot name", System::trace({"x", "t"}, Driven{}));
}

// Any expression in + - * / has the value that GMP gives it.
void brackets_and_signs_are_kept() {
    unsigned seed = 1;
    const auto below = [&](std::size_t n) {
        return ((seed = seed * 1103515245 + 12345) >> 16) % n;
    };
    for (int trial = 0; trial < 300; trial++) {
        std::vector<mpq_class> values{mpq_class(3, 7), -2, 0.1, mpq_class(-1, 3), 5};
        const auto model = [&](const auto &y, auto &dy, const auto &) {
            std::vector<Symbol> terms{y[0], -2, 0.1, Symbol("2/3 - 1"), 5.0F};
            const auto push = [&](const Symbol &term, const mpq_class &value) {
                terms.push_back(term), values.push_back(value);
            };
            while (terms.size() < 14) {
                const std::size_t any = below(terms.size()), last = terms.size() - 1;
                const auto [i, j] = below(2) ? std::pair(any, last) : std::pair(last, any);
                switch (below(values[j] == 0 ? 4 : 5)) {
                case 0:
                    push(terms[i] + terms[j], values[i] + values[j]);
                    break;
                case 1:
                    push(terms[i] - terms[j], values[i] - values[j]);
                    break;
                case 2:
                    push(terms[i] * terms[j], values[i] * values[j]);
                    break;
                case 3:
                    push(-terms[last], -values[last]);
                    break;
                default:
                    push(terms[i] / terms[j], values[i] / values[j]);
                }
            }
            dy[1] = terms.back();
        };
        const auto s = pivp::solve(System::trace(2, model), 0, {"3/7", 0}, 1, "1e-30");
        CHECK(encloses(s[1], values.back(), 1e-29));
    }
}

// At x = 1/2, each has the value of the function of the same name for doubles.
void functions_are_those_of_the_language() {
    const auto same = [](auto f) {
        const auto model = [&](const auto &y, auto &dy, const auto &) { dy[1] = f(y[0]); };
        const auto s = pivp::solve(System::trace(2, model), 0, {0.5, 0}, 1, 1e-20);
        return std::abs(s[1].doubles().mid - f(0.5)) < 1e-14;
    };
    using namespace std;
    CHECK(same([](auto x) { return sqrt(x) + 2 * cbrt(x) + 3 * pow(x, 1.5) + 4 * pow(-x, 3); }));
    CHECK(same([](auto x) { return hypot(x, 2.0) + 2 * hypot(x, x, 3.0) + fma(x, 3.0, 5.0); }));
    CHECK(same([](auto x) { return exp(x) + 2 * expm1(x) + 3 * exp2(x) + 4 * pow(3, x); }));
    CHECK(same([](auto x) { return log(x) + 2 * log10(x) + 3 * log2(x) + 4 * log1p(x); }));
    CHECK(same([](auto x) { return sin(x) + 2 * cos(x) + 3 * tan(x) + 4 * atan2(x, 3.0); }));
    CHECK(same([](auto x) { return asin(x) + 2 * acos(x) + 3 * atan(x) + 4 * erf(x) + erfc(x); }));
    CHECK(same([](auto x) { return sinh(x) + 2 * cosh(x) + 3 * tanh(x); }));
    CHECK(same([](auto x) { return asinh(x) + 2 * acosh(x + 1) + 3 * atanh(x); }));
    CHECK(same([](auto x) { return x * tgamma(decltype(x)(1.5)); }));
    CHECK(agree(scalar([](auto x) { return (cot(x) + 2 * sec(x) + 3 * csc(x) + exprel(x)) / 99; }),
                "x' = (1/tan(x) + 2/cos(x) + 3/sin(x) + (exp(x) - 1)/x)/99", {1}));
}

void loops_and_matrix_products_work() {
    const double matrix[2][2] = {{0, 1}, {-4, -0.5}};
    const auto model = [&](const auto &y, auto &dy, const auto &) {
        for (std::size_t i = 0; i < 2; i++)
            dy[i] += std::inner_product(y.begin(), y.end(), matrix[i], Symbol()) * (i == 0 ? 1 : 2);
    };
    CHECK(agree(System::trace(2, model), "x'' = -8*x - x'", {1, 0}));
}

void the_text_is_linear_in_the_work() {
    // Written out, this has 2^1000 terms.
    const System doubling = scalar([](Symbol x) {
        for (int i = 0; i < 1000; i++)
            x = (x + x) / 2;
        return x;
    });
    CHECK(doubling.text().size() < 30000 && agree(doubling, "x' = x", {1}));
    // This is deeper than a stack, and than the parser's limit on brackets.
    const System deep = scalar([](const Symbol &x) {
        Symbol sum = x;
        for (int i = 0; i < 120000; i++)
            sum = i % 2 ? 1 - sum : -(sum - 1);
        return sum;
    });
    CHECK(agree(deep, "x' = x", {1}));
    Symbol unused = 1;
    for (int i = 0; i < 100000; i++)
        unused = unused * unused + unused;
}

void a_branch_on_a_symbol_is_an_error() {
    const auto is_refused = [](auto rate, const char *words) {
        return says(THROWN(pivp::Error, scalar(rate)), Status::unsupported, words);
    };
    CHECK(is_refused([](auto x) { return x > 0 ? x : -x; }, "branches on a symbol"));
    CHECK(is_refused([](auto x) { return std::max(x, Symbol(1)); }, "tanh"));
    CHECK(is_refused([](auto x) { return x ? 1 : 2; }, "event"));
    CHECK(is_refused([](auto) { return Symbol::parameter("k", 1) == 1; }, "branches"));
    CHECK(is_refused([](auto x) { return fabs(x); }, "`abs` is not analytic"));
    CHECK(Symbol(1) < 2 && -Symbol(0.5) == -0.5 && Symbol(3) >= 3 && !Symbol());
}

void misuse_is_named() {
    CHECK_FAILS(Status::invalid_argument, "NaN", scalar([](auto x) { return x * NAN; }));
    Symbol kept;
    scalar([&](auto x) { return kept = x; });
    CHECK_FAILS(Status::invalid_argument, "another trace", scalar([&](auto) { return kept; }));
    const auto clearing = [](const auto &, auto &dy, const auto &) { dy.clear(); };
    CHECK_FAILS(Status::invalid_argument, "0 entries", System::trace(1, clearing));
}

} // namespace

int main() try {
    functors_for_odeint_are_traced_unchanged();
    a_time_that_is_a_double_must_not_be_used();
    parameters_stay_settable();
    brackets_and_signs_are_kept();
    functions_are_those_of_the_language();
    loops_and_matrix_products_work();
    the_text_is_linear_in_the_work();
    a_branch_on_a_symbol_is_an_error();
    misuse_is_named();
} catch (const std::exception &failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
