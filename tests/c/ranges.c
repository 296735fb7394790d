/* Excess, inner balls and ranges, on y = 1/(1/y0 + t). */
#include "check.h"
#include <stdint.h>

static double radius_of(const pivp_ball *ball) {
    double mid, radius;
    CHECK_OK(pivp_ball_double(ball, &mid, &radius));
    return radius;
}

static void excess(const pivp_system *system, pivp_options *options) {
    const char *const box[] = {"1 +/- 1e-12"};
    pivp_solution *s;
    CHECK_FAILS(pivp_options_set_excess(options, "-1"), PIVP_INVALID_ARGUMENT, "excess is -1");
    CHECK_FAILS(pivp_options_set_excess(NULL, "1"), PIVP_INVALID_ARGUMENT, "options is NULL");
    CHECK_OK(pivp_options_set_excess(options, "0.01"));
    CHECK_OK(pivp_solve_ex(system, "0", box, 1, "1", "1e-30", options, &s));
    CHECK(encloses(pivp_solution_value(s, 0), 0.5, 0.2525e-12));
    CHECK(fabs(radius_of(pivp_solution_inner(s, 0)) - 0.25e-12) < 0.0025e-12);
    CHECK(!pivp_solution_inner(s, 1) && !pivp_solution_inner(s, SIZE_MAX));
    CHECK(!pivp_solution_inner(NULL, 0));
    pivp_solution_free(s);
    CHECK_OK(pivp_options_set_excess(options, NULL));
    CHECK(pivp_solve_ex(system, "0", box, 1, "1", "1e-30", options, &s) == PIVP_TOO_WIDE);
    CHECK(pivp_solution_inner(s, 0));
    pivp_solution_free(s);
}

/* The greatest value of t*y^2 is 1/4, at t = 1. */
static void range(const pivp_system *system, pivp_options *options) {
    const char *const one[] = {"1"};
    pivp_solution *s, *r;
    CHECK_OK(pivp_options_set_dense(options, 1));
    CHECK_OK(pivp_solve_ex(system, "0", one, 1, "3", "1e-30", options, &s));
    CHECK(!pivp_solution_inner(s, 0));
    CHECK_FAILS(pivp_solution_range(s, "z", "0", "3", &r), PIVP_PARSE_ERROR, "expression is");
    CHECK_FAILS(pivp_solution_range(s, "y", "0", "4", &r), PIVP_INVALID_ARGUMENT, "to is \"4\"");
    CHECK_FAILS(pivp_solution_range(s, NULL, "0", "3", &r), PIVP_INVALID_ARGUMENT, "is NULL");
    CHECK_FAILS(pivp_solution_range(s, "y", NULL, "3", &r), PIVP_INVALID_ARGUMENT, "from is NULL");
    CHECK_FAILS(pivp_solution_range(NULL, "y", "0", "3", &r), PIVP_INVALID_ARGUMENT, "is NULL");
    CHECK(!r);
    CHECK_OK(pivp_solution_range(s, "t*y^2", "3", "0", &r));
    pivp_solution_free(s);
    CHECK(pivp_solution_dim(r) == 1 && same(pivp_ball_mid(pivp_solution_time(r)), "3/2"));
    CHECK(encloses(pivp_solution_value(r, 0), 0.25, 0.125 + 1e-16));
    CHECK(encloses(pivp_solution_value(r, 0), 0, 0.125 + 1e-16));
    CHECK(fabs(radius_of(pivp_solution_inner(r, 0)) - 0.125) < 1e-16);
    pivp_solution_free(r);
}

int main(void) {
    pivp_system *system = parse("y' = -y^2");
    pivp_options *options = new_options();
    excess(system, options);
    range(system, options);
    pivp_options_free(options);
    pivp_system_free(system);
    return 0;
}
