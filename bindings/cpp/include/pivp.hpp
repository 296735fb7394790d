// libpivp for C++17: solves y' = p(y) to any time and any accuracy, and proves the error.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Every type is a value that owns what it shows. Threads may share one that none is changing.
// Errors and early stops throw pivp::Error. Nothing in pivp::detail is public.

#ifndef PIVP_HPP
#define PIVP_HPP

#include <pivp.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace pivp {

namespace detail {
class Run;
}

/// The version of the loaded library, as "major.minor.patch".
inline std::string version() { return pivp_version(); }

/// Zero: done. Positive: stopped early. Negative: an error. pivp.h describes each.
enum class Status : pivp_status {
    ok = PIVP_OK,
    hint_too_small = PIVP_HINT_TOO_SMALL,
    cancelled = PIVP_CANCELLED,
    time_limit = PIVP_TIME_LIMIT,
    step_limit = PIVP_STEP_LIMIT,
    memory_limit = PIVP_MEMORY_LIMIT,
    step_too_small = PIVP_STEP_TOO_SMALL,
    too_wide = PIVP_TOO_WIDE,
    event = PIVP_EVENT,
    undecided = PIVP_UNDECIDED,
    invalid_argument = PIVP_INVALID_ARGUMENT,
    parse_error = PIVP_PARSE_ERROR,
    too_large = PIVP_TOO_LARGE,
    io_error = PIVP_IO_ERROR,
    internal_error = PIVP_INTERNAL_ERROR,
    unsupported = PIVP_UNSUPPORTED,
};

/// Writes the name that the status has in C, such as PIVP_TIME_LIMIT.
inline std::ostream &operator<<(std::ostream &out, Status status) {
    return out << pivp_status_name(static_cast<pivp_status>(status));
}

/// A midpoint and a radius that enclose a true value. It keeps its data alive.
class Ball {
  public:
    struct Doubles {
        double mid, radius;
    };

    // A move is a copy, so that no ball is ever empty.
    Ball(const Ball &) = default;
    Ball &operator=(const Ball &) = default;

    /// Exact, as "numerator/denominator", which mpq_class reads.
    std::string mid() const { return pivp_ball_mid(handle_.get()); }
    /// Likewise.
    std::string radius() const { return pivp_ball_radius(handle_.get()); }
    /// "[mid +/- radius]". It still encloses, so rounding may widen it.
    std::string decimal() const { return pivp_ball_decimal(handle_.get()); }

    /// The ball in doubles. It still encloses: past DBL_MAX it is 0 with an infinite radius.
    Doubles doubles() const {
        Doubles result{};
        pivp_ball_double(handle_.get(), &result.mid, &result.radius);
        return result;
    }

    friend std::ostream &operator<<(std::ostream &out, const Ball &ball) {
        return out << ball.decimal();
    }

  private:
    friend class Solution;
    explicit Ball(std::shared_ptr<const pivp_ball> handle) : handle_(std::move(handle)) {}

    std::shared_ptr<const pivp_ball> handle_;
};

/// A time and the proved state at it: a range of balls, one for each variable. Copies are cheap.
class Solution {
  public:
    using value_type = Ball;
    using const_iterator = std::vector<Ball>::const_iterator;

    // A move is a copy, so that no solution is ever empty.
    Solution(const Solution &) = default;
    Solution &operator=(const Solution &) = default;

    std::size_t size() const { return state_->values.size(); }
    const_iterator begin() const { return state_->values.begin(); }
    const_iterator end() const { return state_->values.end(); }

    /// A component, counted from 0. Throws std::out_of_range if there is none.
    Ball operator[](std::size_t index) const { return state_->values.at(index); }

    /// The component of a variable. Throws std::out_of_range if there is none.
    Ball operator[](std::string_view name) const {
        const auto &names = state_->names;
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end())
            throw std::out_of_range("the system has no variable `" + std::string(name) + "`");
        return begin()[found - names.begin()];
    }

    /// The time that was asked for or, after an early stop, the last one proved.
    Ball time() const { return borrow(pivp_solution_time(handle_.get())); }
    /// The steps of the run that gave the answer.
    std::uint64_t steps() const { return pivp_solution_steps(handle_.get()); }
    /// How the run ended.
    Status status() const { return status_; }

    /// The hint that the paper's method accepted.
    std::optional<Ball> hint() const { return if_any(pivp_solution_hint(handle_.get())); }
    /// The paper's Len(t0, t), if Options::measure_length was on and the run ended.
    std::optional<Ball> length() const { return if_any(pivp_solution_length(handle_.get())); }
    /// The paper's Int(t0, t), likewise.
    std::optional<Ball> integral() const { return if_any(pivp_solution_integral(handle_.get())); }

    /// Writes a line for the time and one for each variable, with no line end after the last.
    friend std::ostream &operator<<(std::ostream &out, const Solution &solution) {
        out << "t = " << solution.time();
        for (std::size_t i = 0; i < solution.size(); i++)
            out << '\n' << solution.state_->names[i] << " = " << solution[i];
        return out;
    }

  private:
    friend class detail::Run;

    struct State {
        std::vector<std::string> names;
        std::vector<Ball> values;
    };

    Solution(std::shared_ptr<const pivp_solution> handle, std::vector<std::string> names,
             Status status)
        : handle_(std::move(handle)), status_(status) {
        State state{std::move(names), {}};
        for (std::size_t i = 0; i < pivp_solution_dim(handle_.get()); i++)
            state.values.push_back(borrow(pivp_solution_value(handle_.get(), i)));
        state_ = std::make_shared<const State>(std::move(state));
    }

    Ball borrow(const pivp_ball *ball) const { return Ball({handle_, ball}); }
    std::optional<Ball> if_any(const pivp_ball *ball) const {
        return ball ? std::optional(borrow(ball)) : std::nullopt;
    }

    std::shared_ptr<const pivp_solution> handle_;
    std::shared_ptr<const State> state_;
    Status status_;
};

/// An error or an early stop. what() names the cause and, where there is one, the cure.
class Error : public std::runtime_error {
  public:
    Error(Status status, const std::string &message, const std::optional<Solution> &partial = {})
        : std::runtime_error(message), status_(status), partial_(partial) {}

    Status status() const { return status_; }
    /// After an early stop, the last proved time and state. It may be wider than eps.
    const std::optional<Solution> &partial() const { return partial_; }

  private:
    Status status_;
    std::optional<Solution> partial_;
};

namespace detail {

inline void check(pivp_status status) {
    if (status != PIVP_OK)
        throw Error(Status{status}, pivp_last_error());
}

/// Text for C, which would take a NUL for its end.
inline std::string c_text(std::string_view text) {
    if (text.find('\0') != text.npos)
        throw Error(Status::invalid_argument, "a string holds a NUL character: take it out");
    return std::string(text);
}

template <class T, class... Types> constexpr bool is_one_of = (std::is_same_v<T, Types> || ...);

template <class T>
constexpr bool is_integer =
    std::is_integral_v<T> && !is_one_of<T, bool, char, wchar_t, char16_t, char32_t>;

} // namespace detail

/// The exact number that an integer, a floating-point number or a string stands for. The double
/// 0.1 is not one tenth; the string "0.1" is.
class Number {
  public:
    Number(std::string_view text) : text_(detail::c_text(text)) {}
    Number(const std::string &text) : Number(std::string_view(text)) {}
    Number(const char *text) : Number(std::string_view(text ? text : "")) {}

    template <class T, std::enable_if_t<detail::is_integer<T>, int> = 0> Number(T value) {
        // Digit by digit, since std::to_string takes no 128-bit integer.
        const bool positive = value > 0;
        do {
            const int digit = static_cast<int>(value % 10);
            text_.insert(text_.begin(), static_cast<char>('0' + (positive ? digit : -digit)));
            value /= 10;
        } while (value != 0);
        if (!positive && text_ != "0")
            text_.insert(text_.begin(), '-');
    }

    template <class T, std::enable_if_t<detail::is_one_of<T, float, double, long double>, int> = 0>
    Number(T value) {
        char printed[64];
        std::snprintf(printed, sizeof printed, "%La", static_cast<long double>(value));
        text_ = printed;
        // The decimal mark is the locale's, and may take several bytes.
        constexpr const char *others = "+-0123456789abcdefinpx";
        if (const auto mark = text_.find_first_not_of(others); mark != text_.npos)
            text_.replace(mark, text_.find_first_of(others, mark) - mark, ".");
    }

    /// GMP's mpz_class and mpq_class, known by their get_str(). The common type of an expression
    /// of them is its value's.
    template <class T, class Value = std::common_type_t<T>,
              class = decltype(std::declval<const Value &>().get_str())>
    Number(const T &value) : text_(Value(value).get_str()) {}

    /// What the library is given.
    const char *c_str() const { return text_.c_str(); }

  private:
    std::string text_;
};

/// Initial values: a list in braces, or any range of what makes a Number.
class Numbers {
  public:
    Numbers(std::initializer_list<Number> values) : values_(values) {}

    template <class Range, class = decltype(Number(*std::begin(std::declval<const Range &>())))>
    Numbers(const Range &values) {
        for (const auto &value : values)
            values_.emplace_back(value);
    }

  private:
    friend class detail::Run;
    std::vector<Number> values_;
};

/// A system y' = p(y).
class System {
  public:
    /// From text such as "k = 4; x' = v; v' = -k*x".
    explicit System(std::string_view text)
        : System(pivp_system_parse, detail::c_text(text).c_str()) {}
    /// The system y' = 0, to be filled by add_term().
    explicit System(std::size_t dim) : System(pivp_system_new, dim) {}
    /// From a file that holds such text.
    static System read(const std::filesystem::path &path) {
        return System(pivp_system_read, detail::c_text(path.native()).c_str());
    }

    System(const System &other) : System(other.text()) {}
    System(System &&) noexcept = default;
    System &operator=(const System &other) { return *this = System(other); }
    System &operator=(System &&) noexcept = default;

    /// Adds coefficient * y[0]^exponents[0] * y[1]^exponents[1] * ... to an equation.
    System &add_term(std::size_t equation, const Number &coefficient,
                     const std::vector<std::uint32_t> &exponents) {
        detail::check(pivp_system_add_term(handle_.get(), equation, coefficient.c_str(),
                                           exponents.data(), exponents.size()));
        return *this;
    }

    /// Gives a parameter a new value. Parameters that were defined from it follow.
    System &set_parameter(std::string_view name, const Number &value) {
        detail::check(
            pivp_system_set_parameter(handle_.get(), detail::c_text(name).c_str(), value.c_str()));
        return *this;
    }

    std::size_t dim() const { return pivp_system_dim(handle_.get()); }

    /// The names of the variables, in the order of their equations.
    std::vector<std::string> variables() const {
        std::vector<std::string> names;
        for (std::size_t i = 0; i < dim(); i++)
            names.emplace_back(pivp_system_variable(handle_.get(), i));
        return names;
    }

    /// Text that parses back to the same system.
    std::string text() const { return handle_ ? pivp_system_text(handle_.get()) : ""; }

    friend std::ostream &operator<<(std::ostream &out, const System &system) {
        return out << system.text();
    }

  private:
    friend class detail::Run;

    template <class Source> System(pivp_status (*make)(Source, pivp_system **), Source source) {
        pivp_system *made = nullptr;
        detail::check(make(source, &made));
        handle_.reset(made);
    }

    std::unique_ptr<pivp_system, void (*)(pivp_system *)> handle_{nullptr, pivp_system_free};
};

/// A function of (double t, double fraction_done), called some ten times a second on the thread of
/// the solve. It returns nothing, or true to cancel. What it throws comes out of the solve. It must
/// not change the system that is being solved.
class Progress {
  public:
    Progress() = default;

    template <class Function, class Result = std::invoke_result_t<Function &, double, double>>
    Progress(Function function)
        : cancels_([function = std::move(function)](double t, double done) mutable -> bool {
              if constexpr (std::is_void_v<Result>)
                  return function(t, done), false;
              else
                  return function(t, done);
          }) {
        static_assert(detail::is_one_of<Result, void, bool>, "progress must return void or bool");
    }

  private:
    friend class detail::Run;
    std::function<bool(double, double)> cancels_;
};

/// Both keep the same promise. The second is the paper's SolvePIVPEx, and is far slower.
enum class Method : std::int32_t {
    automatic = PIVP_METHOD_AUTO,
    pouly_graca = PIVP_METHOD_POULY_GRACA,
};

/// What is left unset keeps the library's default. A limit of 0 is no limit. Later versions add
/// members at the end.
struct Options {
    /// Wall-clock time. Default: none.
    std::optional<std::chrono::duration<double>> time_limit{};
    /// Default: none.
    std::optional<std::uint64_t> step_limit{};
    /// In bytes. Default: 2 GiB.
    std::optional<std::uint64_t> memory_limit{};
    /// The shortest step, as a share of the time gone since t0. Default: 2^-256.
    std::optional<Number> min_step{};
    Progress progress{};
    /// Accepts a radius of eps + rtol*|y[i]|; eps may then be 0.
    std::optional<Number> rtol{};
    Method method = Method::automatic;
    /// Also encloses the paper's Len and Int.
    bool measure_length = false;
};

namespace detail {

/// One call that gives a solution: its arguments as C takes them, and what its callback threw.
class Run {
  public:
    /// `call(system, y0, dim, options, out)` calls the library.
    template <class Call>
    static Solution of(const System &system, const Numbers &y0, const Options &options, Call call) {
        std::vector<const char *> texts;
        for (const Number &value : y0.values_)
            texts.push_back(value.c_str());

        Run run(options);
        pivp_solution *out = nullptr;
        const Status status{
            call(system.handle_.get(), texts.data(), texts.size(), run.options_.get(), &out)};
        const std::shared_ptr<const pivp_solution> handle(out, pivp_solution_free);
        if (run.thrown_)
            std::rethrow_exception(run.thrown_);

        std::optional<Solution> solution;
        if (out)
            solution = Solution(handle, system.variables(), status);
        if (solution && (status == Status::ok || status == Status::event))
            return *solution;
        throw Error(status, pivp_last_error(), solution);
    }

  private:
    explicit Run(const Options &options) : progress_(options.progress) {
        pivp_options *made = nullptr;
        check(pivp_options_new(&made));
        options_.reset(made);
        if (options.time_limit)
            check(pivp_options_set_time_limit(made, options.time_limit->count()));
        if (options.step_limit)
            check(pivp_options_set_step_limit(made, *options.step_limit));
        if (options.memory_limit)
            check(pivp_options_set_memory_limit(made, *options.memory_limit));
        if (options.min_step)
            check(pivp_options_set_min_step(made, options.min_step->c_str()));
        if (progress_.cancels_)
            check(pivp_options_set_progress(made, report, this));
        if (options.rtol)
            check(pivp_options_set_relative(made, options.rtol->c_str()));
        check(pivp_options_set_method(made, static_cast<std::int32_t>(options.method)));
        check(pivp_options_set_measure_length(made, options.measure_length));
    }

    /// No exception may pass through the library, so one is held until the call has returned.
    static std::int32_t report(void *user, double t, double fraction_done) noexcept {
        Run &run = *static_cast<Run *>(user);
        try {
            return run.progress_.cancels_(t, fraction_done);
        } catch (...) {
            run.thrown_ = std::current_exception();
            return 1;
        }
    }

    std::unique_ptr<pivp_options, void (*)(pivp_options *)> options_{nullptr, pivp_options_free};
    const Progress &progress_;
    std::exception_ptr thrown_;
};

} // namespace detail

/// Solves y' = p(y) from y(t0) = y0 to the time t, which may lie before t0. It is proved that each
/// component of y(t) lies in its ball, and that each radius is at most eps.
inline Solution solve(const System &system, const Number &t0, const Numbers &y0, const Number &t,
                      const Number &eps, const Options &options = {}) {
    return detail::Run::of(system, y0, options, [&](auto p, auto y, auto dim, auto how, auto out) {
        return pivp_solve_ex(p, t0.c_str(), y, dim, t.c_str(), eps.c_str(), how, out);
    });
}

/// The paper's SolvePIVPVariable: solve() with one hint for Int(t0, t). The paper's bottom is an
/// Error with Status::hint_too_small.
inline Solution solve_variable(const System &system, const Number &t0, const Numbers &y0,
                               const Number &t, const Number &eps, const Number &hint,
                               const Options &options = {}) {
    return detail::Run::of(system, y0, options, [&](auto p, auto y, auto dim, auto how, auto out) {
        return pivp_solve_variable(p, t0.c_str(), y, dim, t.c_str(), eps.c_str(), hint.c_str(), how,
                                   out);
    });
}

/// The paper's ComputeTaylor: encloses the sum at t of the first `terms` terms of the series
/// through y(0) = y0. That sum is not the solution.
inline Solution compute_taylor(const System &system, const Numbers &y0, std::uint64_t terms,
                               const Number &t, const Number &eps, const Options &options = {}) {
    return detail::Run::of(system, y0, options, [&](auto p, auto y, auto dim, auto how, auto out) {
        return pivp_compute_taylor(p, y, dim, terms, t.c_str(), eps.c_str(), how, out);
    });
}

} // namespace pivp

#endif
