// Part of pivp.hpp, which is the header to include: the ends of balls, and their order.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// The library does the exact arithmetic: a run that goes nowhere gives back its initial value.

#ifndef PIVP_ORDER_HPP
#define PIVP_ORDER_HPP

#include "run.hpp"

#include <cmath>
#include <limits>
#include <string>
#include <type_traits>

namespace pivp {

namespace detail {

/// The upper end for 1 and the lower for -1, as an expression.
inline std::string end_of(const Ball &ball, int side) {
    return "(" + ball.mid() + (side > 0 ? " + " : " - ") + ball.radius() + ")";
}

/// The sign of a - b, for rational expressions.
inline int compare(const std::string &a, const std::string &b) {
    const char first = Ball(a + " - (" + b + ")").mid().front();
    return first == '-' ? -1 : first != '0';
}

/// The nearest double at that end or beyond it.
inline double rounded_end(const Ball &ball, int side) {
    constexpr double largest = std::numeric_limits<double>::max();
    const std::string end = end_of(ball, side);
    const auto [mid, radius] = Ball(end).doubles();
    const double nearest = radius <= largest ? mid : compare(end, "0") * largest;
    const bool is_inside = compare(end, Number(nearest).c_str()) == side;
    return is_inside ? std::nextafter(nearest, side * HUGE_VAL) : nearest;
}

/// The sign of the upper end of a less the lower end of b.
inline int reach(const Ball &a, const Ball &b) { return compare(end_of(a, 1), end_of(b, -1)); }

template <class A, class B>
using if_a_ball =
    std::enable_if_t<is_one_of<Ball, A, B> && std::is_convertible_v<const A &, Number> &&
                         std::is_convertible_v<const B &, Number>,
                     bool>;

} // namespace detail

inline Ball::Ball(const Number &number) : Ball(detail::Run::enclosure(number)) {}

inline double Ball::lower() const { return detail::rounded_end(*this, -1); }
inline double Ball::upper() const { return detail::rounded_end(*this, 1); }

template <class T> bool Ball::contains(const T &value) const {
    const Ball inner(value);
    return detail::compare(detail::end_of(*this, -1), detail::end_of(inner, -1)) <= 0 &&
           detail::compare(detail::end_of(inner, 1), detail::end_of(*this, 1)) <= 0;
}

template <class T> bool Ball::overlaps(const T &value) const {
    const Ball other(value);
    return detail::reach(*this, other) >= 0 && detail::reach(other, *this) >= 0;
}

// A comparison of a ball with another, or with a number, is true only if it holds for every value
// in them. So !(a < b) does not mean a >= b, and balls must not be sorted by it.

template <class A, class B> detail::if_a_ball<A, B> operator<(const A &a, const B &b) {
    return detail::reach(Ball(a), Ball(b)) < 0;
}
template <class A, class B> detail::if_a_ball<A, B> operator<=(const A &a, const B &b) {
    return detail::reach(Ball(a), Ball(b)) <= 0;
}
template <class A, class B> detail::if_a_ball<A, B> operator>(const A &a, const B &b) {
    return b < a;
}
template <class A, class B> detail::if_a_ball<A, B> operator>=(const A &a, const B &b) {
    return b <= a;
}

} // namespace pivp

#endif
