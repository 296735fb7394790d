/* The paper's algorithms and measures, on y' = y from 1 to t = 1: there k = 2, and the sum of the
 * coefficients is 1. */
#include "check.h"

static const char *const ONE[] = {"1"};

static void methods(const pivp_system *system, pivp_options *options) {
    pivp_solution *s;
    CHECK_FAILS(pivp_options_set_method(options, 2), PIVP_INVALID_ARGUMENT, "method is 2");
    CHECK_FAILS(pivp_options_set_method(NULL, 0), PIVP_INVALID_ARGUMENT, "options is NULL");
    CHECK_FAILS(pivp_options_set_measure_length(NULL, 1), PIVP_INVALID_ARGUMENT, "options is NULL");
    CHECK(!pivp_solution_hint(NULL) && !pivp_solution_length(NULL));
    for (int32_t method = PIVP_METHOD_AUTO; method <= PIVP_METHOD_POULY_GRACA; method++) {
        CHECK_OK(pivp_options_set_method(options, method));
        CHECK_OK(pivp_options_set_measure_length(options, -1));
        CHECK_OK(pivp_solve_ex(system, "0", ONE, 1, "1", "1e-12", options, &s));
        CHECK(encloses(pivp_solution_value(s, 0), exp(1), 1e-12));
        CHECK(encloses(pivp_solution_length(s), (exp(2) - 1) / 2, 0.016));
        CHECK(encloses(pivp_solution_integral(s), 2 * (exp(1) - 1), 0.017));
        const char *hint = pivp_ball_mid(pivp_solution_hint(s));
        CHECK(method == PIVP_METHOD_AUTO ? !hint : same(hint, "16/1"));
        pivp_solution_free(s);

        CHECK_OK(pivp_options_set_measure_length(options, 0));
        CHECK_OK(pivp_solve_ex(system, "0", ONE, 1, "1", "1e-12", options, &s));
        CHECK(!pivp_solution_length(s) && !pivp_solution_integral(s));
        pivp_solution_free(s);
    }
}

static void hints(const pivp_system *system, pivp_options *options) {
    pivp_solution *s;
    CHECK_OK(pivp_solve_variable(system, "0", ONE, 1, "1", "1e-12", "62/3", NULL, &s));
    CHECK(encloses(pivp_solution_value(s, 0), exp(1), 1e-12));
    CHECK(same(pivp_ball_mid(pivp_solution_hint(s)), "62/3"));
    pivp_solution_free(s);
    CHECK_FAILS(pivp_solve_variable(system, "0", ONE, 1, "1", "1e-12", "8", NULL, &s),
                PIVP_HINT_TOO_SMALL, "hint is too small");
    CHECK(!s);
    CHECK_FAILS(pivp_solve_variable(system, "0", ONE, 1, "1", "1e-12", NULL, NULL, &s),
                PIVP_INVALID_ARGUMENT, "hint is NULL");

    CHECK_OK(pivp_options_set_step_limit(options, 3));
    CHECK_FAILS(pivp_solve_variable(system, "0", ONE, 1, "1", "1e-12", "21", options, &s),
                PIVP_STEP_LIMIT, "step limit of 3");
    CHECK(pivp_solution_steps(s) == 3 && !pivp_solution_hint(s));
    CHECK(fabs(mid_of(pivp_solution_value(s, 0)) - exp(mid_of(pivp_solution_time(s)))) < 1e-12);
    pivp_solution_free(s);
}

static void sums(const pivp_system *system) {
    pivp_solution *s;
    CHECK_OK(pivp_compute_taylor(system, ONE, 1, 4, "3", "1e-12", NULL, &s));
    CHECK(encloses(pivp_solution_value(s, 0), 1 + 3 + 4.5 + 4.5, 1e-12));
    CHECK(same(pivp_ball_mid(pivp_solution_time(s)), "3/1"));
    pivp_solution_free(s);
    CHECK_FAILS(pivp_compute_taylor(system, ONE, 1, UINT64_MAX, "3", "1", NULL, &s), PIVP_TOO_LARGE,
                "terms");
    CHECK(!s);
    CHECK_FAILS(pivp_compute_taylor(system, ONE, 2, 4, "3", "1", NULL, &s), PIVP_INVALID_ARGUMENT,
                "dim is 2");
}

int main(void) {
    pivp_system *system = parse("y' = y");
    pivp_options *options = new_options();
    methods(system, options);
    hints(system, options);
    sums(system);
    pivp_options_free(options);
    pivp_system_free(system);
    return 0;
}
