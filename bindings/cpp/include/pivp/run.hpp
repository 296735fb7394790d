// Part of pivp.hpp, which is the header to include: the call into the library.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_RUN_HPP
#define PIVP_RUN_HPP

#include "grid.hpp"
#include "options.hpp"
#include "system.hpp"

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <pthread.h>
#include <string>
#include <vector>

namespace pivp::detail {

/// One call of a solver: its arguments as C takes them, and what its callback threw. An error is
/// thrown, and an early stop is left in the result.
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
        run.rethrow();
        return outcome(status, handle, system.variables());
    }

    /// The solution that a call gave.
    static Solution outcome(Status status, const std::shared_ptr<const pivp_solution> &handle,
                            const std::vector<std::string> &names) {
        if (!handle)
            throw Error(status, pivp_last_error());
        return Solution(handle, names, status);
    }

    static Grid doubles(const System &system, double t0, DoubleSpan y0, DoubleSpan times,
                        double eps, const Options &options) {
        Grid grid(times.size(), system.dim());
        Run run(options);
        const pivp_status status = pivp_solve_doubles(
            system.handle_.get(), t0, y0.data(), y0.size(), times.data(), times.size(), eps,
            run.options_.get(), grid.mid_.get(), grid.radius_.get(), &grid.size_);
        run.rethrow();
        return ended(grid, status);
    }

    static Grid grid(const Solution &solution, DoubleSpan times) {
        const Grid grid(times.size(), solution.size());
        return ended(grid, pivp_solution_grid(solution.handle_.get(), times.data(), times.size(),
                                              grid.mid_.get(), grid.radius_.get()));
    }

    /// The ball that the library makes of an initial value, however wide.
    static Ball enclosure(const Number &number) {
        const auto rest = [](auto p, auto y, auto dim, auto how, auto out) {
            return pivp_solve_ex(p, "0", y, dim, "0", "1", how, out);
        };
        return of(System(1), {number}, {}, rest)[0];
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
        if (options.excess)
            check(pivp_options_set_excess(made, options.excess->c_str()));
        check(pivp_options_set_method(made, static_cast<std::int32_t>(options.method)));
        check(pivp_options_set_measure_length(made, options.measure_length));
        check(pivp_options_set_threads(made, options.threads));
        check(pivp_options_set_dense(made, options.dense));
        check(pivp_options_set_jacobian(made, options.jacobian));
        check(pivp_options_set_message_base(made, options.message_base));
        for (const Event &event : options.events)
            check(pivp_options_add_event(made, c_text(event.expression).c_str(),
                                         static_cast<std::int32_t>(event.direction),
                                         event.stop_at));
    }

    void rethrow() const {
        if (thrown_)
            std::rethrow_exception(thrown_);
    }

    static Grid ended(Grid grid, pivp_status status) {
        if (status < 0)
            check(status);
        grid.status_ = Status{status};
        grid.message_ = grid.ok() ? "" : pivp_last_error();
        return grid;
    }

    /// No exception may pass through the library, so one is held until the call has returned.
    /// pthread_cancel unwinds by an exception that cannot be held, so it is put off as well.
    static std::int32_t report(void *user, double t, double fraction_done) noexcept {
        Run &run = *static_cast<Run *>(user);
        int cancel_state = 0;
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
        bool cancels = true;
        try {
            cancels = run.progress_.cancels_(t, fraction_done);
        } catch (...) {
            run.thrown_ = std::current_exception();
        }
        pthread_setcancelstate(cancel_state, &cancel_state);
        return cancels;
    }

    std::unique_ptr<pivp_options, void (*)(pivp_options *)> options_{nullptr, pivp_options_free};
    const Progress &progress_;
    std::exception_ptr thrown_;
};

/// Throws an early stop.
inline Solution or_throw(const Solution &solution) {
    if (!solution.ok())
        throw Error(solution.status(), solution.message(), solution);
    return solution;
}

inline Grid or_throw(const Grid &grid) {
    if (!grid.ok())
        throw Error(grid.status(), grid.message());
    return grid;
}

} // namespace pivp::detail

namespace pivp {

inline Solution Solution::operator()(const Number &t) const {
    pivp_solution *out = nullptr;
    const Status status{pivp_solution_at(handle_.get(), t.c_str(), &out)};
    return detail::or_throw(detail::Run::outcome(status, {out, pivp_solution_free}, state_->names));
}

inline Solution Solution::try_range(const std::string &expression, const Number &from,
                                    const Number &to) const {
    pivp_solution *out = nullptr;
    const Status status{pivp_solution_range(handle_.get(), detail::c_text(expression).c_str(),
                                            from.c_str(), to.c_str(), &out)};
    return detail::Run::outcome(status, {out, pivp_solution_free}, {expression});
}

inline Solution Solution::range(const std::string &expression, const Number &from,
                                const Number &to) const {
    return detail::or_throw(try_range(expression, from, to));
}

inline Grid Solution::try_grid(DoubleSpan times) const { return detail::Run::grid(*this, times); }
inline Grid Solution::grid(DoubleSpan times) const { return detail::or_throw(try_grid(times)); }

inline std::vector<Occurrence> Solution::events() const {
    std::vector<Occurrence> events;
    for (std::size_t i = 0; i < pivp_solution_event_count(handle_.get()); i++) {
        std::size_t which = 0;
        pivp_solution *out = nullptr;
        detail::check(pivp_solution_event(handle_.get(), i, &which, &out));
        events.push_back(
            {which, Solution({out, pivp_solution_free}, state_->names, Status::event)});
    }
    return events;
}

} // namespace pivp

#endif
