// libpivp for C++17: solves y' = p(y) to any time and any accuracy, and proves the error.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Every type is a value that owns what it shows. Threads may share one that none is changing.
// Errors throw pivp::Error, and so do early stops, except in the functions named try_. Nothing in
// pivp::detail is public.

#ifndef PIVP_HPP
#define PIVP_HPP

#include "pivp/error.hpp"
#include "pivp/grid.hpp"
#include "pivp/number.hpp"
#include "pivp/options.hpp"
#include "pivp/order.hpp"
#include "pivp/run.hpp"
#include "pivp/solution.hpp"
#include "pivp/symbol.hpp"
#include "pivp/system.hpp"

namespace pivp {

/// The version of the loaded library, as "major.minor.patch".
inline std::string version() { return pivp_version(); }

/// As solve(), but an early stop gives the last proved time and state, with its status() and
/// message(). Check ok(). Errors are still thrown.
[[nodiscard]] inline Solution try_solve(const System &system, const Number &t0, const Numbers &y0,
                                        const Number &t, const Number &eps,
                                        const Options &options = {}) {
    return detail::Run::of(system, y0, options, [&](auto p, auto y, auto dim, auto how, auto out) {
        return pivp_solve_ex(p, t0.c_str(), y, dim, t.c_str(), eps.c_str(), how, out);
    });
}

/// Solves y' = p(y) from y(t0) = y0 to the time t, which may lie before t0. It is proved that each
/// component of y(t) lies in its ball, and that each radius is at most eps.
inline Solution solve(const System &system, const Number &t0, const Numbers &y0, const Number &t,
                      const Number &eps, const Options &options = {}) {
    return detail::or_throw(try_solve(system, t0, y0, t, eps, options));
}

/// As solve_doubles(), but an early stop gives the times before it, with its status() and
/// message(). Check ok(). Errors are still thrown.
[[nodiscard]] inline Grid try_solve_doubles(const System &system, double t0, DoubleSpan y0,
                                            DoubleSpan times, double eps,
                                            const Options &options = {}) {
    return detail::Run::doubles(system, t0, y0, times, eps, options);
}

/// Solves to each of `times`, which lead away from t0 in order, and keeps no path. Each radius is
/// at most the tolerance plus one unit in the last place of its midpoint. An event that stops the
/// run leaves out the times after it.
inline Grid solve_doubles(const System &system, double t0, DoubleSpan y0, DoubleSpan times,
                          double eps, const Options &options = {}) {
    return detail::or_throw(try_solve_doubles(system, t0, y0, times, eps, options));
}

/// The paper's SolvePIVPVariable: solve() with one hint for Int(t0, t). The paper's bottom is an
/// Error with Status::hint_too_small.
inline Solution solve_variable(const System &system, const Number &t0, const Numbers &y0,
                               const Number &t, const Number &eps, const Number &hint,
                               const Options &options = {}) {
    const auto call = [&](auto p, auto y, auto dim, auto how, auto out) {
        return pivp_solve_variable(p, t0.c_str(), y, dim, t.c_str(), eps.c_str(), hint.c_str(), how,
                                   out);
    };
    return detail::or_throw(detail::Run::of(system, y0, options, call));
}

/// The paper's ComputeTaylor: encloses the sum at t of the first `terms` terms of the series
/// through y(0) = y0. That sum is not the solution.
inline Solution compute_taylor(const System &system, const Numbers &y0, std::uint64_t terms,
                               const Number &t, const Number &eps, const Options &options = {}) {
    const auto call = [&](auto p, auto y, auto dim, auto how, auto out) {
        return pivp_compute_taylor(p, y, dim, terms, t.c_str(), eps.c_str(), how, out);
    };
    return detail::or_throw(detail::Run::of(system, y0, options, call));
}

} // namespace pivp

#endif
