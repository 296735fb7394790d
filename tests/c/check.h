/* Assertions and problems that the C tests share. A failed check ends the program. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <pivp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LORENZ "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z"
#define LORENZ_Y0 ((const char *[]){"-15.8", "-17.48", "35.64"})

#define CHECK(condition) check((condition) != 0, __FILE__, __LINE__, #condition)
#define CHECK_OK(call) CHECK((call) == PIVP_OK)
#define CHECK_SAYS(words) CHECK(strstr(pivp_last_error(), (words)))
#define CHECK_FAILS(call, status, words) (CHECK((call) == (status)), CHECK_SAYS(words))

static inline void check(int holds, const char *file, int line, const char *condition) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", file, line, condition,
                pivp_last_error());
        exit(EXIT_FAILURE);
    }
}

static inline int same(const char *a, const char *b) { return a && b && strcmp(a, b) == 0; }

static inline pivp_system *parse(const char *text) {
    pivp_system *system;
    CHECK_OK(pivp_system_parse(text, &system));
    return system;
}

static inline pivp_options *new_options(void) {
    pivp_options *options;
    CHECK_OK(pivp_options_new(&options));
    return options;
}

/* Lorenz to t = 1, from a system of its own. */
static inline pivp_solution *solve_lorenz(const char *eps) {
    pivp_system *system = parse(LORENZ);
    pivp_solution *s;
    CHECK_OK(pivp_solve_ex(system, "0", LORENZ_Y0, 3, "1", eps, NULL, &s));
    pivp_system_free(system);
    return s;
}

/* A solve that uses all that Lorenz does not: functions, real and uncertain numbers, the Jacobian,
 * dense output and an event. It gives the state on the way to that event. */
static inline pivp_solution *solve_pendulum(const char *eps) {
    const char *y0[] = {"pi/4 +/- 1e-300", "erf(1)/10"};
    pivp_system *system = parse("x'' = -sqrt(2)*sin(x)");
    pivp_options *options = new_options();
    pivp_solution *s, *between;
    CHECK_OK(pivp_options_set_dense(options, 1));
    CHECK_OK(pivp_options_set_jacobian(options, 1));
    CHECK_OK(pivp_options_add_event(options, "x - 1/2", 0, 1));
    CHECK(pivp_solve_ex(system, "0", y0, 2, "10", eps, options, &s) == PIVP_EVENT);
    CHECK_OK(pivp_solution_at(s, "exp(-1)", &between));
    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(system);
    return between;
}

/* `before` `count` times, `middle`, then `after` `count` times, behind `head`. To be freed. */
static inline char *repeat(const char *head, const char *before, const char *middle,
                           const char *after, size_t count) {
    size_t each = strlen(before) + strlen(after);
    char *text = malloc(strlen(head) + strlen(middle) + count * each + 1);
    CHECK(text);
    char *end = text + sprintf(text, "%s", head);
    for (size_t i = 0; i < count; i++)
        end += sprintf(end, "%s", before);
    end += sprintf(end, "%s", middle);
    for (size_t i = 0; i < count; i++)
        end += sprintf(end, "%s", after);
    return text;
}

static inline double mid_of(const pivp_ball *ball) {
    double mid, radius;
    CHECK_OK(pivp_ball_double(ball, &mid, &radius));
    return mid;
}

/* Whether the ball is at most `widest` in radius, and holds `value` up to the rounding of that. */
static inline int encloses(const pivp_ball *ball, double value, double widest) {
    double mid, radius;
    CHECK_OK(pivp_ball_double(ball, &mid, &radius));
    return radius <= widest && fabs(mid - value) <= radius + 0x1p-52 * fabs(value);
}

static inline int same_digits(const pivp_solution *a, const pivp_solution *b) {
    int equal = pivp_solution_dim(a) > 0 && pivp_solution_dim(a) == pivp_solution_dim(b);
    for (size_t i = 0; equal && i < pivp_solution_dim(a); i++) {
        const pivp_ball *x = pivp_solution_value(a, i), *y = pivp_solution_value(b, i);
        equal = same(pivp_ball_mid(x), pivp_ball_mid(y)) &&
                same(pivp_ball_radius(x), pivp_ball_radius(y)) &&
                same(pivp_ball_decimal(x), pivp_ball_decimal(y));
    }
    return equal;
}

#endif
