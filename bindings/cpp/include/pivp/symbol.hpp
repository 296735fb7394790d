// Part of pivp.hpp, which is the header to include: the number type on which a model is traced.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_SYMBOL_HPP
#define PIVP_SYMBOL_HPP

#include "expression.hpp"
#include "number.hpp"

#include <cmath>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace pivp {

namespace detail {

class Tracer;

/// A name that system text reads as one name, and not as the time. The library checks the rest.
inline std::string plain_name(std::string_view name) {
    const auto is_plain = [](char c) {
        return (c & 0x80) || (c >= '0' && c <= '9') || (c >= 'A' && c <= '[') ||
               (c >= 'a' && c <= 'z') || c == ']' || c == '_';
    };
    if (name.empty() || name == "t" || !std::all_of(name.begin(), name.end(), is_plain))
        throw Error(Status::invalid_argument,
                    "`" + std::string(name) +
                        "` cannot name a variable or a parameter: use letters, digits and `_`, "
                        "and leave `t` to the time");
    return std::string(name);
}

} // namespace detail

/// Stands in for `double` in a model, and records what is done with it: see System::trace. Its
/// arithmetic is exact. Its functions are found by argument-dependent lookup, so write `sin(x)`,
/// with or without `using std::sin`.
class Symbol {
  public:
    Symbol() : Symbol(0) {}

    /// The exact value of an integer or a floating-point number: 0.1 is not one tenth.
    template <class T, std::enable_if_t<std::is_arithmetic_v<T>, int> = 0>
    Symbol(T value) : Symbol(Kind::number, spelling(+value)) {
        if constexpr (std::numeric_limits<T>::digits <= std::numeric_limits<long double>::digits)
            expression_->value = static_cast<long double>(value);
    }

    /// A constant as text, such as "0.1", "8/3" or "pi", or one of GMP's.
    explicit Symbol(const Number &constant) : Symbol(Kind::number, constant.c_str()) {}

    /// A constant that System::set_parameter can change. It may be uncertain.
    static Symbol parameter(std::string_view name, const Number &value) {
        return Symbol(Kind::parameter, detail::plain_name(name) + " = " + value.c_str());
    }

    // A move is a copy, so that no symbol is ever empty.
    Symbol(const Symbol &) = default;
    Symbol &operator=(const Symbol &) = default;

    friend Symbol operator+(const Symbol &x) { return x; }
    friend Symbol operator-(const Symbol &x) {
        const auto &value = x.expression_->value;
        return value ? Symbol(-*value) : Symbol(Kind::negation, "", x.expression_);
    }
    friend Symbol operator+(const Symbol &a, const Symbol &b) { return a.to(Kind::sum, " + ", b); }
    friend Symbol operator-(const Symbol &a, const Symbol &b) { return a.to(Kind::sum, " - ", b); }
    friend Symbol operator*(const Symbol &a, const Symbol &b) {
        return a.to(Kind::product, "*", b);
    }
    friend Symbol operator/(const Symbol &a, const Symbol &b) {
        return a.to(Kind::product, "/", b);
    }
    Symbol &operator+=(const Symbol &other) { return *this = *this + other; }
    Symbol &operator-=(const Symbol &other) { return *this = *this - other; }
    Symbol &operator*=(const Symbol &other) { return *this = *this * other; }
    Symbol &operator/=(const Symbol &other) { return *this = *this / other; }

    // These throw, unless both sides are plain numbers.
    friend bool operator==(const Symbol &a, const Symbol &b) { return a.known() == b.known(); }
    friend bool operator!=(const Symbol &a, const Symbol &b) { return a.known() != b.known(); }
    friend bool operator<(const Symbol &a, const Symbol &b) { return a.known() < b.known(); }
    friend bool operator>(const Symbol &a, const Symbol &b) { return a.known() > b.known(); }
    friend bool operator<=(const Symbol &a, const Symbol &b) { return a.known() <= b.known(); }
    friend bool operator>=(const Symbol &a, const Symbol &b) { return a.known() >= b.known(); }
    explicit operator bool() const { return known() != 0; }

#define PIVP_UNARY(name, builtin)                                                                  \
    friend Symbol name(const Symbol &x) { return Symbol(Kind::call, #builtin, x.expression_); }
#define PIVP_BINARY(name, builtin)                                                                 \
    friend Symbol name(const Symbol &a, const Symbol &b) { return a.to(Kind::call, #builtin, b); }
    // clang-format off
    PIVP_UNARY(sqrt, sqrt)   PIVP_UNARY(cbrt, cbrt)   PIVP_BINARY(pow, pow)    PIVP_BINARY(hypot, hypot)
    PIVP_UNARY(exp, exp)     PIVP_UNARY(expm1, expm1) PIVP_UNARY(exprel, exprel)
    PIVP_UNARY(log, log)     PIVP_UNARY(log10, log10) PIVP_UNARY(log2, log2)   PIVP_UNARY(log1p, log1p)
    PIVP_UNARY(sin, sin)     PIVP_UNARY(cos, cos)     PIVP_UNARY(tan, tan)
    PIVP_UNARY(cot, cot)     PIVP_UNARY(sec, sec)     PIVP_UNARY(csc, csc)
    PIVP_UNARY(asin, asin)   PIVP_UNARY(acos, acos)   PIVP_UNARY(atan, atan)   PIVP_BINARY(atan2, atan2)
    PIVP_UNARY(sinh, sinh)   PIVP_UNARY(cosh, cosh)   PIVP_UNARY(tanh, tanh)
    PIVP_UNARY(asinh, asinh) PIVP_UNARY(acosh, acosh) PIVP_UNARY(atanh, atanh)
    PIVP_UNARY(erf, erf)     PIVP_UNARY(erfc, erfc)   PIVP_UNARY(tgamma, gamma)
    // These have corners or jumps. The library judges them, as it does in text.
    PIVP_UNARY(abs, abs)     PIVP_UNARY(fabs, abs)    PIVP_UNARY(floor, floor) PIVP_UNARY(ceil, ceil)
    PIVP_BINARY(min, min)    PIVP_BINARY(fmin, min)   PIVP_BINARY(max, max)    PIVP_BINARY(fmax, max)
#undef PIVP_UNARY
#undef PIVP_BINARY

    friend Symbol exp2(const Symbol &x) { return pow(2, x); }
    // clang-format on
    friend Symbol fma(const Symbol &a, const Symbol &b, const Symbol &c) { return a * b + c; }
    friend Symbol hypot(const Symbol &a, const Symbol &b, const Symbol &c) {
        return sqrt(a * a + b * b + c * c);
    }

  private:
    friend class detail::Tracer;
    using Kind = detail::Expression::Kind;

    Symbol(Kind kind, std::string text, detail::Operand first = {}, detail::Operand second = {})
        : expression_(std::make_shared<detail::Expression>(kind, std::move(text), std::move(first),
                                                           std::move(second))) {}

    Symbol to(Kind kind, const char *text, const Symbol &other) const {
        return Symbol(kind, text, expression_, other.expression_);
    }

    /// A whole number is written in decimal, to be easy to read.
    template <class T> static std::string spelling(T value) {
        if constexpr (std::is_floating_point_v<T>) {
            if (!std::isfinite(value))
                throw Error(Status::invalid_argument,
                            "the model has a constant that is NaN or infinite: give a finite one");
            // A host that flushes subnormal doubles to zero leaves these alone.
            const volatile long double wide = value;
            if (std::abs(wide) < 1e9L && wide == std::trunc(wide))
                return std::to_string(static_cast<long>(wide));
        }
        return Number(value).c_str();
    }

    long double known() const {
        if (const auto &value = expression_->value)
            return *value;
        throw Error(Status::unsupported,
                    "the model branches on a symbol, whose value is not known while it is traced: "
                    "trace each smooth piece on its own and end it with an event, or smooth the "
                    "switch, as in `(1 + tanh(100*x))/2` for `x > 0`");
    }

    detail::Operand expression_;
};

} // namespace pivp

#endif
