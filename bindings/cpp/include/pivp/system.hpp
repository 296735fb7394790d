// Part of pivp.hpp, which is the header to include: systems.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_SYSTEM_HPP
#define PIVP_SYSTEM_HPP

#include "number.hpp"
#include "trace.hpp"

#include <cstdint>
#include <filesystem>
#include <memory>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace pivp {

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

    /// From `model(y, dy, t)`, which sets dy[i] for each variable, as for Boost.Odeint. It is
    /// called on Symbols, with dy all zero: once, or twice if it takes t as a double. The variables
    /// are named y[0], y[1] and so on.
    template <class State = std::vector<Symbol>, class Model>
    static System trace(std::size_t dim, Model &&model) {
        return trace<State>(System(dim).variables(), model);
    }
    /// The same, with names for the variables.
    template <class State = std::vector<Symbol>, class Model>
    static System trace(const std::vector<std::string> &names, Model &&model) {
        return System(detail::Tracer::text<State>(names, model));
    }

    System(const System &other)
        : System(pivp_system_clone, static_cast<const pivp_system *>(other.handle_.get())) {}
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

} // namespace pivp

#endif
