// Part of pivp.hpp, which is the header to include: what a run gives.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_SOLUTION_HPP
#define PIVP_SOLUTION_HPP

#include <pivp.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pivp {

namespace detail {
class Run;
}

class DoubleSpan;
class Grid;
class Number;
struct Occurrence;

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

namespace detail {
inline bool is_success(Status status) { return status == Status::ok || status == Status::event; }
} // namespace detail

/// A midpoint and a radius that enclose a true value. It keeps its data alive.
class Ball {
  public:
    struct Doubles {
        double mid, radius;
    };

    /// Encloses a number. A rational one is kept exactly.
    explicit Ball(const Number &number);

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

    /// The lower end, rounded down to a double, which may be infinite.
    double lower() const;
    /// The upper end, rounded up.
    double upper() const;
    /// Whether a number, or the whole of another ball, certainly lies in it.
    template <class T> bool contains(const T &value) const;
    /// False only if a number, or the whole of another ball, certainly lies outside it.
    template <class T> bool overlaps(const T &value) const;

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
    Ball operator[](std::string_view name) const { return (*this)[position(name)]; }

    /// A ball of values that a component takes, each for some choice of the uncertain inputs, if
    /// one is proved. That holds for its exact mid() and radius(): the other forms round outwards.
    /// Throws std::out_of_range if there is no such component.
    std::optional<Ball> inner(std::size_t index) const {
        if (index >= size())
            throw std::out_of_range("the solution has no component " + std::to_string(index));
        return if_any(pivp_solution_inner(handle_.get(), index));
    }
    /// Likewise, for a variable.
    std::optional<Ball> inner(std::string_view name) const { return inner(position(name)); }

    /// The time that was asked for or, after an early stop, the last one proved.
    Ball time() const { return borrow(pivp_solution_time(handle_.get())); }
    /// The steps of the run that gave the answer.
    std::uint64_t steps() const { return pivp_solution_steps(handle_.get()); }
    /// How the run ended.
    Status status() const { return status_; }
    /// Whether it did all that was asked: the status is Status::ok or Status::event.
    bool ok() const { return detail::is_success(status_); }
    /// If not, the cause and the cure.
    const std::string &message() const { return state_->message; }
    /// Whether this is the state at t, or at the event that was to stop the run, however wide.
    bool arrived() const { return pivp_solution_arrived(handle_.get()) != 0; }

    /// The state at a time between t0 and time(), within eps, if Options::dense was on.
    Solution operator()(const Number &t) const;
    /// The same in doubles, at many times in any order. Each radius is at most the tolerance plus
    /// one unit in the last place of its midpoint.
    Grid grid(DoubleSpan times) const;
    /// Likewise, but a wider ball gives a status and no exception.
    Grid try_grid(DoubleSpan times) const;
    /// The values that an expression takes between two times of the path, over all uncertain
    /// inputs: one component, with its inner ball. Throws unless it is as sharp as Options::excess
    /// asks, with a share of 0 if that was not set.
    Solution range(const std::string &expression, const Number &from, const Number &to) const;
    /// Likewise, but a wider ball gives a status and no exception. It encloses if it has arrived().
    [[nodiscard]] Solution try_range(const std::string &expression, const Number &from,
                                     const Number &to) const;
    /// About the memory that the path and the events take.
    std::size_t path_bytes() const { return pivp_solution_path_bytes(handle_.get()); }
    /// The events up to time(), in the order that they happened.
    std::vector<Occurrence> events() const;
    /// The derivative of y[row] by y0[column], at a fixed time. Throws std::out_of_range if there
    /// is none.
    Ball jacobian(std::size_t row, std::size_t column) const {
        const pivp_ball *entry = pivp_solution_jacobian(handle_.get(), row, column);
        if (!entry)
            throw std::out_of_range("the Jacobian has no such entry, or Options::jacobian was off");
        return borrow(entry);
    }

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
        std::string message;
    };

    Solution(std::shared_ptr<const pivp_solution> handle, std::vector<std::string> names,
             Status status)
        : handle_(std::move(handle)), status_(status) {
        State state{std::move(names), {}, ok() ? "" : pivp_last_error()};
        for (std::size_t i = 0; i < pivp_solution_dim(handle_.get()); i++)
            state.values.push_back(borrow(pivp_solution_value(handle_.get(), i)));
        state_ = std::make_shared<const State>(std::move(state));
    }

    std::size_t position(std::string_view name) const {
        const auto &names = state_->names;
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end())
            throw std::out_of_range("the system has no variable `" + std::string(name) + "`");
        return static_cast<std::size_t>(found - names.begin());
    }

    Ball borrow(const pivp_ball *ball) const { return Ball({handle_, ball}); }
    std::optional<Ball> if_any(const pivp_ball *ball) const {
        return ball ? std::optional(borrow(ball)) : std::nullopt;
    }

    std::shared_ptr<const pivp_solution> handle_;
    std::shared_ptr<const State> state_;
    Status status_;
};

/// The time and state of an event, and the position of its expression in Options::events.
struct Occurrence {
    std::size_t which;
    Solution state;
};

} // namespace pivp

#endif
