// Part of pivp.hpp, which is the header to include: exact numbers on their way in.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_NUMBER_HPP
#define PIVP_NUMBER_HPP

#include "error.hpp"

#include <cstdio>
#include <initializer_list>
#include <iterator>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace pivp {

namespace detail {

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

    /// A result going back in: one unknown number in the ball.
    Number(const Ball &value) : Number(ball(value.mid(), value.radius())) {}

    /// One unknown number within `radius` of `mid`, for an initial value, a time or a parameter.
    static Number ball(const Number &mid, const Number &radius) {
        return "[" + mid.text_ + " +/- (" + radius.text_ + ")]";
    }

    /// One unknown number from `low` to `high`.
    static Number interval(const Number &low, const Number &high) {
        return "[" + low.text_ + ", " + high.text_ + "]";
    }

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

} // namespace pivp

#endif
