// Part of pivp.hpp, which is the header to include: states at many times, in doubles.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef PIVP_GRID_HPP
#define PIVP_GRID_HPP

#include "error.hpp"

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

namespace pivp {

/// Doubles that lie side by side, and that it does not own: a list in braces, a vector, an array.
class DoubleSpan {
  public:
    DoubleSpan(const double *data, std::size_t size) : data_(data), size_(size) {}
    DoubleSpan(std::initializer_list<double> values) : DoubleSpan(values.begin(), values.size()) {}

    template <class Range, class Data = decltype(std::data(std::declval<const Range &>())),
              std::enable_if_t<std::is_convertible_v<Data, const double *>, int> = 0>
    DoubleSpan(const Range &values)
        : DoubleSpan(std::data(values), static_cast<std::size_t>(std::size(values))) {}

    const double *data() const { return data_; }
    std::size_t size() const { return size_; }
    const double *begin() const { return data_; }
    const double *end() const { return data_ + size_; }

  private:
    const double *data_;
    std::size_t size_;
};

/// The states at a list of times. Component i at time k lies within radius(k, i) of mid(k, i).
/// Copies are cheap.
class Grid {
  public:
    // A move is a copy, so that no grid is ever without its arrays.
    Grid(const Grid &) = default;
    Grid &operator=(const Grid &) = default;

    /// The number of times that have a state. They are the first of those that were asked for.
    std::size_t size() const { return size_; }
    std::size_t dim() const { return dim_; }

    /// Throws std::out_of_range if there is no such time or component.
    double mid(std::size_t k, std::size_t i) const { return mid_.get()[index(k, i)]; }
    /// Likewise.
    double radius(std::size_t k, std::size_t i) const { return radius_.get()[index(k, i)]; }
    /// All of them, time by time, for as long as the grid or a copy of it lives.
    DoubleSpan mids() const { return {mid_.get(), size_ * dim_}; }
    /// Likewise.
    DoubleSpan radii() const { return {radius_.get(), size_ * dim_}; }

    /// How the call ended.
    Status status() const { return status_; }
    /// Whether it did all that was asked: the status is Status::ok or Status::event.
    bool ok() const { return detail::is_success(status_); }
    /// If not, the cause and the cure.
    const std::string &message() const { return message_; }

  private:
    friend class detail::Run;

    /// With room for so many times. The library fills the arrays, so they are not cleared.
    Grid(std::size_t size, std::size_t dim) : size_(size), dim_(dim) {
        if (dim != 0 && size > PTRDIFF_MAX / sizeof(double) / dim)
            throw Error(Status::too_large,
                        std::to_string(size) + " times are more than an array holds");
        for (auto *array : {&mid_, &radius_})
            array->reset(new double[size * dim], std::default_delete<double[]>());
    }

    std::size_t index(std::size_t k, std::size_t i) const {
        if (k >= size_ || i >= dim_)
            throw std::out_of_range("the grid has no component " + std::to_string(i) +
                                    " at time number " + std::to_string(k));
        return k * dim_ + i;
    }

    std::size_t size_, dim_;
    std::shared_ptr<double> mid_, radius_;
    Status status_ = Status::ok;
    std::string message_;
};

} // namespace pivp

#endif
