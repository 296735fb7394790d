// Part of pivp.hpp, which is the header to include: what a call throws.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_ERROR_HPP
#define PIVP_ERROR_HPP

#include "solution.hpp"

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pivp {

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

} // namespace detail

} // namespace pivp

#endif
