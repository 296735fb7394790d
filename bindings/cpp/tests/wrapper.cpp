// Tests of pivp.hpp, in a host that has GMP. They call no C function of the library themselves, so
// the symbols that they need are those that the wrapper reaches.
#include "check.hpp"

#include <array>
#include <cfenv>
#include <cfloat>
#include <clocale>
#include <cmath>
#include <fstream>
#include <iostream>
#include <limits>
#include <pthread.h>
#include <thread>

namespace {

// The number as the library read it: the time of a run that goes nowhere.
mpq_class as_read(const pivp::Number &number) {
    return mpq_class(pivp::solve(System(1), number, {0}, number, 1).time().mid());
}

// y = 1/(1 - t).
pivp::Solution solve_pole(const pivp::Number &t, const pivp::Options &options = {}) {
    return pivp::solve(System("y' = y^2"), 0, {1}, t, "2^-100", options);
}

// It has no end in sight.
pivp::Solution solve_long(const pivp::Options &options) {
    return pivp::solve(System(lorenz_text), 0, {1, 1, 1}, 100, "1e-1000", options);
}

void integers_and_strings_are_exact() {
    CHECK(as_read(0) == 0 && as_read(0U) == 0 && as_read(-120) == -120);
    CHECK(as_read(std::int8_t{-128}) == -128);
    CHECK(as_read(std::numeric_limits<std::int64_t>::min()) == -two_to(63));
    CHECK(as_read(std::numeric_limits<std::uint64_t>::max()) == two_to(64) - 1);
    CHECK(as_read("0.1") == mpq_class(1, 10) && as_read(std::string("8/3")) == mpq_class(8, 3));
    CHECK(as_read(std::string_view("125", 2)) == 12);
    CHECK_FAILS(Status::invalid_argument, "NUL", pivp::Number(std::string("1\0.5", 4)));
    CHECK_FAILS(Status::parse_error, "expected a number", as_read(static_cast<char *>(nullptr)));
    static_assert(!std::is_constructible_v<pivp::Number, bool>);
    static_assert(!std::is_constructible_v<pivp::Number, char>);
}

void floating_point_is_exact() {
    for (const double x : {0.1, -15.8, -0.0, 1.0, DBL_MAX, DBL_MIN, DBL_TRUE_MIN})
        CHECK(as_read(x) == mpq_class(x));
    CHECK(as_read(0.1F) == 13421773 * two_to(-27));
    CHECK(as_read(1 + LDBL_EPSILON) == 1 + two_to(1 - LDBL_MANT_DIG));
    CHECK_FAILS(Status::parse_error, "finite", as_read(NAN));
    CHECK_FAILS(Status::parse_error, "finite", as_read(-HUGE_VAL));
}

// The decimal mark of Pashto takes two bytes.
void the_locale_changes_nothing() {
    CHECK(std::setlocale(LC_NUMERIC, "ps_AF.UTF-8") != nullptr);
    CHECK(std::string(std::localeconv()->decimal_point).size() == 2);
    floating_point_is_exact();
    std::setlocale(LC_NUMERIC, "C");
}

void gmp_numbers_are_exact() {
    const mpq_class third(1, 3);
    const mpz_class large = mpz_class(1) << 200;
    CHECK(as_read(third) == third && as_read(large) == large);
    CHECK(as_read(third * third - 1) == mpq_class(-8, 9) && as_read(-large) == -large);
    const std::vector<mpq_class> y0{third};
    CHECK(encloses(pivp::solve(System("y' = y^2"), 0, y0, 2, two_to(-80))[0], 1, two_to(-80)));
    // Its text is rounded.
    static_assert(!std::is_constructible_v<pivp::Number, mpf_class>);
}

void solutions_hold_the_closed_form() {
    const System fall("x'' = -10");
    const double y0[] = {5, 0.5};
    const auto s = pivp::solve(fall, 1, y0, -2, "2^-100");
    CHECK(s.size() == 2 && s.status() == Status::ok && s.steps() > 0);
    CHECK(encloses(s[0], mpq_class(-83, 2), two_to(-100)));
    CHECK(encloses(s["x'"], mpq_class(61, 2), two_to(-100)));
    CHECK(encloses(s.time(), -2, 0));
    CHECK(std::vector(s.begin(), s.end()).back().mid() == s[1].mid());
    CHECK(printed(s) == "t = -2\nx = " + s[0].decimal() + "\nx' = " + printed(s[1]));
    THROWN(std::out_of_range, s[2]);
    CHECK(THROWN(std::out_of_range, s["v"]).what() ==
          std::string("the system has no variable `v`"));
    CHECK_FAILS(Status::invalid_argument, "dimension 2", pivp::solve(fall, 0, {}, 1, 1));
}

void balls_outlive_everything() {
    const pivp::Ball ball = solve_pole("2/3")[0];
    CHECK(encloses(ball, 3, two_to(-100)));
    const auto [mid, radius] = ball.doubles();
    CHECK(std::abs(mid - 3) <= radius && radius < 1e-15);
    const auto huge = pivp::solve(System(1), 0, {"1e400"}, 0, 1)[0].doubles();
    CHECK(huge.mid == 0 && huge.radius == HUGE_VAL);
}

void systems_are_values() {
    const auto slope = [](const System &system) { return pivp::solve(system, 0, {0}, 1, 1e-9)[0]; };
    System first("a = 1; b = 2*a; y' = b");
    System second = first;
    second.set_parameter("a", "1/3");
    CHECK(encloses(slope(first), 2, 1e-9) && encloses(slope(second), mpq_class(2, 3), 1e-9));
    first = second;
    second.add_term(0, 5, {0});
    CHECK(encloses(slope(first), mpq_class(2, 3), 1e-9));
    first = std::move(second);
    CHECK(encloses(slope(System(printed(first))), mpq_class(17, 3), 1e-9));
    CHECK_FAILS(Status::invalid_argument, "`c`", first.set_parameter("c", 1));
    CHECK_FAILS(Status::parse_error, "line 1", System("y' = +"));
}

void systems_come_from_terms_and_files() {
    System pole(1);
    pole.add_term(0, 0.5, {2}).add_term(0, "1/2", {2});
    CHECK(encloses(pivp::solve(pole, 0, {1}, 0.75, 1e-20)[0], 4, 1e-20));
    CHECK_FAILS(Status::invalid_argument, "dimension", pole.add_term(0, 1, {1, 1}));

    std::ofstream("lorenz.ode") << lorenz_text;
    const System lorenz = System::read("lorenz.ode");
    CHECK(lorenz.dim() == 3 && lorenz.variables() == std::vector<std::string>{"x", "y", "z"});
    CHECK_FAILS(Status::io_error, "no-such.ode", System::read("no-such.ode"));
}

void stops_carry_the_proved_part() {
    pivp::Options options;
    options.step_limit = 3;
    const auto stop = THROWN(pivp::Error, solve_pole("0.999", options));
    CHECK(stop.status() == Status::step_limit && printed(stop.status()) == "PIVP_STEP_LIMIT");
    const pivp::Solution partial = stop.partial().value();
    const mpq_class t(partial.time().mid());
    CHECK(partial.status() == Status::step_limit && t > 0 && encloses(partial[0], 1 / (1 - t), 1));
    CHECK(!THROWN(pivp::Error, solve_pole("1/0")).partial());
}

void a_solution_says_whether_it_arrived() {
    const auto partial = [](const char *y0) {
        const System pole("y' = y^2");
        return THROWN(pivp::Error, pivp::solve(pole, 0, {y0}, 1, 1e-9)).partial().value();
    };
    const auto wide = partial("0.5 +/- 0.01"), lost = partial("0.9 +/- 0.2");
    CHECK(wide.status() == Status::too_wide && wide.arrived());
    CHECK(encloses(wide.time(), 1, 0) && encloses(wide[0], mpq_class(51, 49), 1));
    CHECK(lost.status() == Status::too_wide && !lost.arrived());
    CHECK(solve_pole(0.5).arrived() && !partial("2").arrived());
}

void each_limit_is_passed_on() {
    pivp::Options hurried, cramped, coarse;
    hurried.time_limit = std::chrono::milliseconds(20);
    CHECK_FAILS(Status::time_limit, "0.02", solve_long(hurried));
    hurried.time_limit = std::chrono::seconds(-1);
    CHECK_FAILS(Status::invalid_argument, "time limit", solve_long(hurried));
    cramped.memory_limit = 1000;
    CHECK_FAILS(Status::memory_limit, "memory", solve_long(cramped));
    coarse.min_step = "1e-3";
    CHECK(encloses(solve_pole("0.999999")[0], 1000000, two_to(-100)));
    CHECK_FAILS(Status::step_too_small, "min_step", solve_pole("0.999999", coarse));
}

void a_relative_tolerance_follows_the_size() {
    pivp::Options options;
    options.rtol = two_to(-60);
    const mpq_class tiny = two_to(-500);
    const auto s = pivp::solve(System("y' = y^2"), 0, {2 * tiny}, 1 / (4 * tiny), 0, options);
    CHECK(encloses(s[0], 4 * tiny, two_to(-558)));
    const System fall("y' = -1/3");
    CHECK(THROWN(pivp::Error, pivp::solve(fall, 0, {"1/3"}, 1, 0, options)).status() ==
          Status::undecided);
}

// On y = 1/(1 - t) up to 1/2, Len is the integral of y^2, which is 1, and Int is about 2 log 2.
void the_papers_algorithms_are_there() {
    const auto plain = solve_pole(0.5);
    CHECK(!plain.hint() && !plain.length() && !plain.integral());
    pivp::Options options;
    options.method = pivp::Method::pouly_graca;
    options.measure_length = true;
    const auto s = solve_pole(0.5, options);
    CHECK(encloses(s[0], 2, two_to(-100)) && s.hint());
    CHECK(encloses(s.length().value(), 1, 0.01) &&
          encloses(s.integral().value(), std::log(4), 0.02));

    const System pole("y' = y^2");
    const auto hinted = pivp::solve_variable(pole, 0, {1}, 0.5, 1e-9, "26/3");
    CHECK(encloses(hinted[0], 2, 1e-9) && encloses(hinted.hint().value(), mpq_class(26, 3), 0));
    const auto bottom = THROWN(pivp::Error, pivp::solve_variable(pole, 0, {1}, 0.5, 1e-9, 0.5));
    CHECK(bottom.status() == Status::hint_too_small && !bottom.partial());
    CHECK(encloses(pivp::compute_taylor(pole, {1}, 4, 3, 1e-9)[0], 1 + 3 + 9 + 27, 1e-9));
}

void progress_reports_and_cancels() {
    pivp::Options options;
    std::vector<std::pair<double, double>> reports;
    options.progress = [&](double t, double done) { reports.emplace_back(t, done); };
    solve_pole(0.5, options);
    CHECK(!reports.empty() && std::abs(reports[0].first - reports[0].second / 2) < 1e-9);

    options.progress = [calls = 0](double, double) mutable { return ++calls == 2; };
    const auto stop = THROWN(pivp::Error, solve_long(options));
    CHECK(stop.status() == Status::cancelled && stop.partial());
}

void what_progress_throws_comes_out() {
    struct Mine {
        int number;
    };
    pivp::Options options;
    options.progress = [](double, double) { throw Mine{7}; };
    CHECK(THROWN(Mine, solve_long(options)).number == 7);
    options.progress = [](double, double) { System("y' = +").dim(); };
    CHECK_FAILS(Status::parse_error, "line 1", solve_long(options));
}

// The request is made, and a cancellation point is met, inside the callback.
void pthread_cancel_waits_for_the_solve() {
    const auto work = [](void *result) -> void * {
        pivp::Options options;
        options.progress = [](double, double) {
            pthread_cancel(pthread_self());
            pthread_testcancel();
        };
        static_cast<std::optional<pivp::Solution> *>(result)->emplace(solve_pole(0.5, options));
        pthread_testcancel();
        return nullptr;
    };
    std::optional<pivp::Solution> result;
    pthread_t worker{};
    void *ending = nullptr;
    CHECK(pthread_create(&worker, nullptr, work, &result) == 0);
    CHECK(pthread_join(worker, &ending) == 0 && ending == PTHREAD_CANCELED);
    CHECK(result && encloses((*result)[0], 2, two_to(-100)));
}

void the_path_is_there() {
    const System pole("y' = y^2");
    pivp::Options options;
    options.dense = options.jacobian = true;
    options.events = {
        {"y - 3", pivp::Direction::falling}, {"y - 2"}, {"y - 4", pivp::Direction::rising, 1}};
    const auto s = pivp::solve(pole, 0, {1}, 2, "2^-100", options);
    const mpq_class eps = two_to(-100);
    CHECK(s.status() == Status::event && encloses(s.time(), mpq_class(3, 4), eps));
    CHECK(encloses(s.jacobian(0, 0), 16, eps) && encloses(s("2/3")["y"], 3, eps));
    const auto events = s.events();
    CHECK(events.size() == 2 && events[0].which == 1 && events[1].which == 2);
    CHECK(encloses(events[0].state.time(), mpq_class(1, 2), eps));
    CHECK(encloses(events[0].state.jacobian(0, 0), 4, eps));
    CHECK_FAILS(Status::invalid_argument, "the run went from", s(1));
    CHECK(encloses(THROWN(pivp::Error, s("0.5 +/- 1e-3")).partial().value()[0], 2, 1));
    THROWN(std::out_of_range, s.jacobian(0, 1));
}

void try_solve_returns_an_early_stop() {
    const System pole("y' = y^2");
    pivp::Options options;
    const auto done = pivp::try_solve(pole, 0, {1}, 0.5, 1e-9, options);
    CHECK(done.ok() && done.message().empty() && encloses(done[0], 2, 1e-9));
    options.step_limit = 3;
    const auto stop = pivp::try_solve(pole, 0, {1}, "0.999", 1e-9, options);
    const mpq_class t(stop.time().mid());
    CHECK(!stop.ok() && stop.status() == Status::step_limit && encloses(stop[0], 1 / (1 - t), 1));
    options.message_base = 1;
    CHECK_FAILS(Status::parse_error, "y0[1]", pivp::try_solve(pole, 0, {"one"}, 1, 1, options));
    CHECK(stop.message().find("step limit of 3") != std::string::npos);
}

// Row k is y = 1/(1 - t) at time k.
bool follows_the_pole(const pivp::Grid &grid, const std::vector<double> &times, double widest) {
    bool holds = grid.dim() == 1 && grid.size() == times.size();
    for (std::size_t k = 0; holds && k < times.size(); k++)
        holds = abs(grid.mid(k, 0) - 1 / (1 - mpq_class(times[k]))) <= grid.radius(k, 0) &&
                grid.radius(k, 0) <= widest && grid.mids().data()[k] == grid.mid(k, 0) &&
                grid.radii().begin()[k] == grid.radius(k, 0);
    return holds && grid.mids().size() == times.size();
}

void doubles_go_in_and_come_out() {
    const System pole("y' = y^2");
    const std::vector<double> times{0, 0.1, 0.7};
    const double y0[] = {1};
    const pivp::Grid grid = pivp::solve_doubles(pole, 0, y0, times, 1e-12);
    CHECK(grid.ok() && follows_the_pole(grid, times, 2e-12));
    CHECK(follows_the_pole(pivp::solve_doubles(pole, 0, {1}, {-1, -2}, 1e-9), {-1, -2}, 2e-9));
    CHECK(pivp::solve_doubles(pole, 0, std::array{1.0}, {}, 1e-9).size() == 0);
    THROWN(std::out_of_range, grid.mid(3, 0));
    THROWN(std::out_of_range, grid.radius(0, 1));

    const auto part = pivp::try_solve_doubles(pole, 0, {1}, {0.5, 2}, 1e-9);
    CHECK(part.status() == Status::step_too_small && follows_the_pole(part, {0.5}, 2e-9));
    CHECK_FAILS(part.status(), part.message().c_str(),
                pivp::solve_doubles(pole, 0, {1}, {2}, 1e-9));
    CHECK_FAILS(Status::invalid_argument, "NaN", pivp::try_solve_doubles(pole, 0, {1}, {NAN}, 1));
    CHECK_FAILS(Status::invalid_argument, "dimension",
                pivp::solve_doubles(pole, 0, {1, 1}, {1}, 1));
    CHECK_FAILS(Status::too_large, "times", pivp::solve_doubles(pole, 0, y0, {y0, SIZE_MAX}, 1));

    pivp::Options options;
    options.events = {{"y - 3", pivp::Direction::rising, 1}};
    const auto cut = pivp::solve_doubles(pole, 0, {1}, times, 1e-9, options);
    CHECK(cut.status() == Status::event && follows_the_pole(cut, {0, 0.1}, 2e-9));
    options.progress = [](double, double) { throw 7; };
    CHECK(THROWN(int, pivp::try_solve_doubles(pole, 0, {1}, times, 1e-9, options)) == 7);
}

void grids_come_from_dense_output() {
    pivp::Options options;
    options.dense = true;
    const auto s = solve_pole(0.75, options);
    CHECK(s.path_bytes() > 0 && follows_the_pole(s.grid({0.7, 0.1}), {0.7, 0.1}, 5e-16));
    CHECK_FAILS(Status::invalid_argument, "times[1]", s.try_grid({0.1, 0.8}));
    const auto wide = pivp::try_solve(System("y' = y^2"), 0, {"1 +/- 1e-6"}, 0.5, 1e-9, options);
    CHECK_FAILS(Status::too_wide, "wider than eps", wide.grid({0.25}));
    CHECK(!wide.try_grid({0.25}).ok() && follows_the_pole(wide.try_grid({0.25}), {0.25}, 1e-5));
}

// The ball and the inner ball lie about [low, high] and in it, and differ by at most a tenth.
bool is_sharp(const pivp::Solution &s, const mpq_class &low, const mpq_class &high) {
    const pivp::Ball truth(pivp::Number::interval(low, high));
    const std::optional<pivp::Ball> inner = s.inner(0);
    return s.ok() && inner && s[0].contains(truth) && truth.contains(*inner) &&
           mpq_class(s[0].radius()) <= mpq_class(inner->radius()) * mpq_class(11, 10) + two_to(-30);
}

// y = y0/(1 + y0*t), and z stays at 3.
pivp::Solution solve_set(const pivp::Options &options) {
    const System system("a = [-1, 1]; y' = -y^2; z' = 0");
    return pivp::try_solve(system, 0, {"1 + a/10000", 3}, 1, "2^-30", options);
}

void a_set_is_proved_sharp() {
    pivp::Options options;
    CHECK(solve_set(options).status() == Status::too_wide);
    options.excess = "0.1";
    const pivp::Solution s = solve_set(options);
    CHECK(is_sharp(s, mpq_class(9999, 19999), mpq_class(10001, 20001)));
    CHECK(s.inner("z").has_value() && printed(s.inner("z").value_or(s[0])) == "3");
    CHECK(!solve_pole("1/3").inner("y"));
    THROWN(std::out_of_range, s.inner(2));
    THROWN(std::out_of_range, s.inner("a"));
    options.excess = -1;
    CHECK_FAILS(Status::invalid_argument, "excess", solve_set(options));
}

void a_range_has_its_status() {
    pivp::Options options;
    options.dense = true;
    const pivp::Solution plain = solve_set(options);
    const pivp::Solution wide = plain.try_range("z*y", 0, 1);
    CHECK(wide.arrived() && wide["z*y"].contains("[29997/19999, 3.0003]"));
    CHECK(wide.ok() == wide.message().empty());
    options.excess = "0.1";
    const pivp::Solution range = solve_set(options).range("z*y", 0, 1);
    CHECK(range.size() == 1 && is_sharp(range, mpq_class(29997, 19999), mpq_class(30003, 10000)));
    CHECK(encloses(range.time(), 0, mpq_class(1, 2)) && range.time().contains(1));
    CHECK_FAILS(Status::parse_error, "unknown name", plain.try_range("w", 0, 1));
    CHECK_FAILS(Status::invalid_argument, "NUL", plain.range(std::string("y\0", 2), 0, 1));
    CHECK_FAILS(Status::invalid_argument, "dense", solve_pole("1/3").range("y", 0, 0));
}

void ends_are_rounded_outwards() {
    using pivp::Ball;
    const auto has_ends = [](const pivp::Number &number, double lower, double upper) {
        return Ball(number).lower() == lower && Ball(number).upper() == upper;
    };
    // The double 0.1 is above one tenth.
    const double below = std::nextafter(0.1, 0);
    for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TONEAREST}) {
        std::fesetround(mode);
        CHECK(has_ends("0.1", below, 0.1) && has_ends("-0.1", -0.1, -below));
        CHECK(has_ends(0.1, 0.1, 0.1) && has_ends("[-3, 0.5]", -3, 0.5));
        CHECK(has_ends("1 +/- 1e-40", 1 - DBL_EPSILON / 2, 1 + DBL_EPSILON));
        CHECK(has_ends("1e400", DBL_MAX, HUGE_VAL) && has_ends("-1e400", -HUGE_VAL, -DBL_MAX));
        CHECK(has_ends("1e-400", 0, DBL_TRUE_MIN) && has_ends("-1e-400", -DBL_TRUE_MIN, 0));
    }
}

void comparisons_are_certain() {
    using pivp::Ball;
    const Ball three = solve_pole("2/3")[0], unit("[0, 1]");
    CHECK(three < "3 + 2^-98" && "3 - 2^-98" < three && three > 2 && 3.5 >= three && three < "pi");
    CHECK(!(three < 3) && !(three <= 3) && !(three > 3) && !(three >= 3));
    CHECK(unit < three && unit <= 1 && !(unit < 1) && unit >= 0 && !(unit > 0));
    CHECK(Ball(1) <= Ball("3/3") && Ball("1e-999") > 0 && mpq_class(4, 3) > unit);
    CHECK(three.contains(3) && three.contains(three) && !three.contains("3 + 2^-98"));
    CHECK(unit.contains("1/pi") && unit.contains(1) && !unit.contains("[0.5, 2]"));
    CHECK(unit.overlaps("[1, 2]") && !unit.overlaps(three) && !three.overlaps(unit));
    CHECK_FAILS(Status::parse_error, "finite", three < NAN);
}

void threads_share_a_system() {
    const System lorenz(lorenz_text);
    const auto run = [&] { return printed(pivp::solve(lorenz, 0, {1, 1, 1}, 5, "1e-30")); };
    std::string theirs;
    std::thread other([&] { theirs = run(); });
    const std::string ours = run();
    other.join();
    CHECK(ours == theirs);
}

void real_and_uncertain_numbers_go_in() {
    const System pole("y' = y^2"), still(1);
    CHECK(encloses(pivp::solve(System("y' = sin(t)"), 0, {0}, "pi", "2^-99")[0], 2, two_to(-99)));
    for (const auto &y : {pivp::Number::ball(1.5, "1 - 1/2"), pivp::Number::interval(1, "2")}) {
        const auto ball = pivp::solve(still, 0, {y}, 1, 1)[0];
        CHECK(mpq_class(ball.mid()) == 1.5 && mpq_class(ball.radius()) == 0.5);
    }
    const auto half = pivp::solve(pole, 0, {1}, 0.5, "2^-100");
    CHECK(encloses(pivp::solve(pole, half.time(), half, 0.75, "2^-90")[0], 4, two_to(-90)));
    CHECK(encloses(pivp::solve(pole, 0.5, {half[0]}, 0.75, "2^-90")[0], 4, two_to(-90)));

    const auto stop = THROWN(pivp::Error, pivp::solve(System("y' = 1"), 0, {"[1, 2]"}, 1, 1e-9));
    CHECK(says(stop, Status::too_wide, "narrow them"));
    CHECK(stop.partial() && encloses((*stop.partial())[0], 3, 1));
    CHECK_FAILS(Status::undecided, "`1/sin(pi)`", pivp::solve(still, 0, {"1/sin(pi)"}, 1, 1));
}

void threads_change_no_digit() {
    const System pole("y' = y^2");
    pivp::Options options;
    const auto run = [&] { return pivp::solve(pole, 0, {1}, "1/2", "2^-2500", options); };
    const std::string alone = printed(run());
    options.threads = 2;
    const auto shared = run();
    CHECK(encloses(shared[0], 2, two_to(-2500)) && printed(shared) == alone);
}

} // namespace

int main() try {
    CHECK(pivp::version() == PIVP_VERSION_STRING);
    integers_and_strings_are_exact();
    floating_point_is_exact();
    the_locale_changes_nothing();
    gmp_numbers_are_exact();
    real_and_uncertain_numbers_go_in();
    solutions_hold_the_closed_form();
    balls_outlive_everything();
    systems_are_values();
    systems_come_from_terms_and_files();
    stops_carry_the_proved_part();
    a_solution_says_whether_it_arrived();
    each_limit_is_passed_on();
    a_relative_tolerance_follows_the_size();
    the_papers_algorithms_are_there();
    progress_reports_and_cancels();
    what_progress_throws_comes_out();
    pthread_cancel_waits_for_the_solve();
    the_path_is_there();
    try_solve_returns_an_early_stop();
    doubles_go_in_and_come_out();
    grids_come_from_dense_output();
    a_set_is_proved_sharp();
    a_range_has_its_status();
    ends_are_rounded_outwards();
    comparisons_are_certain();
    threads_share_a_system();
    threads_change_no_digit();
} catch (const std::exception &failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
