// Part of pivp.hpp, which is the header to include: calling a model on symbols.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_TRACE_HPP
#define PIVP_TRACE_HPP

#include "symbol.hpp"

#include <cfenv>
#include <exception>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace pivp::detail {

template <class State, class = void> constexpr bool is_resizable = false;
template <class State>
constexpr bool is_resizable<State, std::void_t<decltype(std::declval<State &>().resize(1))>> = true;

class Tracer {
  public:
    /// The system text of `model(y, dy, t)`, for variables of these names.
    template <class State, class Model>
    static std::string text(const std::vector<std::string> &names, Model &model) {
        if constexpr (std::is_invocable_v<Model &, const State &, State &, const Symbol &>) {
            return record<State>(names, model);
        } else {
            static_assert(std::is_invocable_v<Model &, const State &, State &, double>,
                          "the model must take (const State &y, State &dy, t), where State is "
                          "std::vector<pivp::Symbol> or the container named in trace<State>");
            const auto at = [&](double nan) {
                return record<State>(names, [&](const State &y, State &dy, const Symbol &) {
                    without_time(nan, [&](double no_time) { model(y, dy, no_time); });
                });
            };
            // `copysign` and `signbit` read a NaN without raising a flag.
            constexpr double nan = std::numeric_limits<double>::signaling_NaN();
            std::string result = at(nan);
            if (result != at(-nan))
                refuse_time();
            return result;
        }
    }

  private:
    template <class State, class Model>
    static std::string record(const std::vector<std::string> &names, Model &&model) {
        State y{}, dy{};
        using Index = decltype(y.size());
        if constexpr (is_resizable<State>)
            for (State *state : {&y, &dy})
                state->resize(static_cast<Index>(names.size()));
        check_size(static_cast<std::size_t>(y.size()), names.size());
        std::vector<Operand> inputs, rates;
        const auto input = [&](const std::string &name) {
            const Symbol symbol(Expression::Kind::input, name);
            inputs.push_back(symbol.expression_);
            return symbol;
        };
        for (std::size_t i = 0; i < names.size(); i++)
            y[static_cast<Index>(i)] = input(plain_name(names[i]));
        const Symbol t = input("t");

        model(std::as_const(y), dy, t);

        check_size(static_cast<std::size_t>(dy.size()), names.size());
        for (std::size_t i = 0; i < names.size(); i++)
            rates.push_back(dy[static_cast<Index>(i)].expression_);
        return Writer::text(inputs, rates);
    }

    [[noreturn]] static void refuse_time() {
        throw Error(Status::unsupported,
                    "the model takes the time as a double, and may use it, which cannot be "
                    "traced: give `t` the number type of the state, or make it `auto`");
    }

    static void check_size(std::size_t size, std::size_t dim) {
        if (size != dim)
            throw Error(Status::invalid_argument, "the model's state has " + std::to_string(size) +
                                                      " entries, but there are " +
                                                      std::to_string(dim) +
                                                      " variables: give it one for each");
    }

    /// Calls a model that takes its time as a double, and so must not use it. It gets a signalling
    /// NaN, with which any arithmetic, comparison or conversion raises the invalid flag.
    template <class Call> static void without_time(double nan, Call call) {
        std::exception_ptr thrown;
        const auto is_used_by = [&](auto use) {
            // Nothing can be moved out of a call through this pointer, or worked out beforehand.
            void (*const volatile opaque)(decltype(use) &, double) = [](auto &f, double t) {
                f(t);
            };
            std::fenv_t before;
            std::feholdexcept(&before);
            try {
                opaque(use, nan);
            } catch (...) {
                thrown = std::current_exception();
            }
            const bool is_raised = std::fetestexcept(FE_INVALID) != 0;
            std::fesetenv(&before);
            return is_raised;
        };
        // Some emulators keep no flags.
        volatile bool is_early = false;
        if (!is_used_by([&](double t) { is_early = t < 1; }) || is_used_by(call))
            refuse_time();
        if (thrown)
            std::rethrow_exception(thrown);
    }
};

} // namespace pivp::detail

#endif
