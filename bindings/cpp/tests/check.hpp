// Assertions that the tests of pivp.hpp share. A failed check throws.
#ifndef CHECK_HPP
#define CHECK_HPP

#include <pivp.hpp>

#include <gmpxx.h>
#include <sstream>

using pivp::Status;
using pivp::System;

#define CHECK(...) check((__VA_ARGS__), __LINE__, #__VA_ARGS__)
#define THROWN(Type, ...) thrown<Type>([&] { static_cast<void>(__VA_ARGS__); }, __LINE__)
#define CHECK_FAILS(code, words, ...) CHECK(says(THROWN(pivp::Error, __VA_ARGS__), code, words))

constexpr const char *lorenz_text = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z";

inline void check(bool holds, int line, const char *condition) {
    if (!holds)
        throw std::logic_error("line " + std::to_string(line) + " failed: " + condition);
}

template <class Type, class Body> Type thrown(Body body, int line) {
    try {
        body();
    } catch (const Type &exception) {
        return exception;
    }
    throw std::logic_error("line " + std::to_string(line) + " threw nothing");
}

inline bool says(const pivp::Error &error, Status status, const char *words) {
    return error.status() == status && std::string(error.what()).find(words) != std::string::npos;
}

template <class T> std::string printed(const T &value) {
    std::ostringstream out;
    out << value;
    return out.str();
}

inline mpq_class two_to(int power) {
    const mpq_class size = mpz_class(1) << std::abs(power);
    return power < 0 ? 1 / size : size;
}

inline bool encloses(const pivp::Ball &ball, const mpq_class &value, const mpq_class &widest) {
    const mpq_class radius(ball.radius());
    return abs(mpq_class(ball.mid()) - value) <= radius && radius <= widest;
}

#endif
