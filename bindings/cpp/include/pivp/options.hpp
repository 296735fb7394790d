// Part of pivp.hpp, which is the header to include: the options of a run.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_OPTIONS_HPP
#define PIVP_OPTIONS_HPP

#include "number.hpp"

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace pivp {

/// A function of (double t, double fraction_done), called some ten times a second on the thread of
/// the solve. It returns nothing, or true to cancel. What it throws comes out of the solve. It must
/// not change the system that is being solved, or end its thread.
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

/// The changes of sign that count, as t grows: also on a backward run.
enum class Direction : std::int32_t { falling = -1, either = 0, rising = 1 };

/// A change of sign of an expression in the variables, the definitions and t.
struct Event {
    std::string expression;
    Direction direction = Direction::either;
    /// The run ends at this occurrence, with Status::event. 0 records them all and goes on.
    std::uint64_t stop_at = 0;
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
    /// The most threads to use; 0 is one for each core.
    std::uint32_t threads = 1;
    /// Keeps the path, so that a solution can be called with a time.
    bool dense = false;
    std::vector<Event> events{};
    /// Also encloses the derivative by y0.
    bool jacobian = false;
    /// Messages number initial values, times and events from this, which is 0 or 1.
    std::uint32_t message_base = 0;
    /// Accepts a radius that is larger by 1 + excess times that of Solution::inner, so that a
    /// result for uncertain inputs passes once it is proved sharp.
    std::optional<Number> excess{};
};

} // namespace pivp

#endif
