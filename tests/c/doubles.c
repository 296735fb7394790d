/* Arrays of doubles: what is written, and what is not. */
#include "check.h"
#include <stdint.h>

#define COUNT 5
#define UNTOUCHED 77.0

static const double START[] = {0, 1}, TIMES[COUNT] = {0, 0.5, 0.5, 2, 7};
static double mid[2 * COUNT + 1], radius[2 * COUNT + 1];
static size_t done;

static void reset(void) {
    for (size_t i = 0; i <= 2 * (size_t)COUNT; i++)
        mid[i] = radius[i] = UNTOUCHED;
    done = 99;
}

/* The first `rows` are those of the sine and the cosine, and the rest is as it was. */
static int has_rows(const double *times, size_t rows) {
    int holds = 1;
    for (size_t i = 0; i <= 2 * (size_t)COUNT; i++)
        if (i < 2 * rows)
            holds &= fabs(mid[i] - (i % 2 ? cos : sin)(times[i / 2])) <= radius[i] + 0x1p-52 &&
                     radius[i] <= 1e-12 + 0x1p-52;
        else
            holds &= mid[i] == UNTOUCHED && radius[i] == UNTOUCHED;
    return holds;
}

static pivp_status solve(const pivp_system *system, const double *times, size_t count,
                         const pivp_options *options) {
    reset();
    return pivp_solve_doubles(system, 0, START, 2, times, count, 1e-12, options, mid, radius,
                              &done);
}

#define REFUSED(call, status, words)                                                               \
    (reset(), CHECK_FAILS(call, status, words), CHECK(done == 0 && has_rows(NULL, 0)))
#define INVALID(call, words) REFUSED(call, PIVP_INVALID_ARGUMENT, words)

static void bad_arguments(const pivp_system *s) {
    const double *y = START, *t = TIMES;
    double *m = mid, *r = radius;
    INVALID(solve(NULL, t, 1, NULL), "system is NULL");
    INVALID(solve(s, NULL, 1, NULL), "times is NULL");
    INVALID(solve(s, (double[]){1, NAN}, 2, NULL), "times[1] is NaN");
    INVALID(solve(s, (double[]){1, INFINITY}, 2, NULL), "times[1] is inf");
    INVALID(solve(s, (double[]){1, 3, 2}, 3, NULL), "times[2] is 2.0, after times[1] = 3.0");
    INVALID(solve(s, (double[]){-1, 0, 1}, 3, NULL), "lead away from t0");
    INVALID(solve(s, (double[]){0, 1, -1}, 3, NULL), "lead away from t0");
    REFUSED(solve(s, t, SIZE_MAX, NULL), PIVP_TOO_LARGE, "count is");
    REFUSED(solve(s, t, SIZE_MAX / 16 + 1, NULL), PIVP_TOO_LARGE, "count is");
    INVALID(pivp_solve_doubles(s, NAN, y, 2, t, 2, 1e-9, NULL, m, r, &done), "t0 is NaN");
    INVALID(pivp_solve_doubles(s, 0, NULL, 2, t, 2, 1e-9, NULL, m, r, &done), "y0 is NULL");
    INVALID(pivp_solve_doubles(s, 0, y, 3, t, 2, 1e-9, NULL, m, r, &done), "dim is 3");
    INVALID(pivp_solve_doubles(s, 0, (double[]){0, -INFINITY}, 2, t, 2, 1e-9, NULL, m, r, &done),
            "y0[1] is -inf");
    INVALID(pivp_solve_doubles(s, 0, y, 2, t, 2, NAN, NULL, m, r, &done), "eps is NaN");
    INVALID(pivp_solve_doubles(s, 0, y, 2, t, 2, INFINITY, NULL, m, r, &done), "eps is inf");
    INVALID(pivp_solve_doubles(s, 0, y, 2, t, 2, 0, NULL, m, r, &done), "eps is 0");
    INVALID(pivp_solve_doubles(s, 0, y, 2, t, 2, 1e-9, NULL, NULL, r, &done), "mid is NULL");
    INVALID(pivp_solve_doubles(s, 0, y, 2, t, 2, 1e-9, NULL, m, m + 3, &done),
            "mid and radius overlap");
    INVALID(pivp_solve_doubles(s, 0, y, 2, m + 1, 2, 1e-9, NULL, m, r, &done),
            "times and mid overlap");
}

static int32_t cancel(void *user, double t, double fraction_done) {
    (void)user, (void)t, (void)fraction_done;
    return 1;
}

static void with_options(const pivp_system *system) {
    const double far[] = {0, 1e-3, 1e3};
    pivp_options *options = new_options();
    CHECK_OK(pivp_options_add_event(options, "x", -1, 1));
    CHECK(solve(system, TIMES, COUNT, options) == PIVP_EVENT && done == 4 && has_rows(TIMES, 4));
    CHECK_OK(pivp_options_set_progress(options, cancel, NULL));
    CHECK_FAILS(solve(system, far, 3, options), PIVP_CANCELLED, "cancelled");
    CHECK(done == 2 && has_rows(far, 2));

    CHECK_OK(pivp_options_set_message_base(options, 1));
    INVALID(solve(system, (double[]){NAN}, 1, options), "times[1] is NaN");
    CHECK_OK(pivp_options_add_event(options, "z", 0, 1));
    REFUSED(solve(system, TIMES, COUNT, options), PIVP_PARSE_ERROR, "event 2");
    CHECK_OK(pivp_options_add_event(options, "x'", 0, 0));
    REFUSED(solve(system, TIMES, COUNT, options), PIVP_UNSUPPORTED, "event 3 never stops");
    CHECK_OK(pivp_options_set_method(options, PIVP_METHOD_POULY_GRACA));
    REFUSED(solve(system, TIMES, COUNT, options), PIVP_UNSUPPORTED, "paper");
    CHECK_OK(pivp_options_set_jacobian(options, 1));
    REFUSED(solve(system, TIMES, COUNT, options), PIVP_UNSUPPORTED, "Jacobian");
    pivp_options_free(options);
}

static pivp_status grid(const pivp_solution *solution, const double *times, size_t count) {
    reset();
    done = 0;
    return pivp_solution_grid(solution, times, count, mid, radius);
}

static void from_dense_output(const pivp_system *system) {
    const char *y0[] = {"0", "1"};
    const double shuffled[] = {7, 0, 3, 0.25, 3};
    pivp_options *options = new_options();
    pivp_solution *plain, *s;
    CHECK_OK(pivp_solve_ex(system, "0", y0, 2, "7", "1e-12", options, &plain));
    CHECK_OK(pivp_options_set_dense(options, 1));
    CHECK_OK(pivp_solve_ex(system, "0", y0, 2, "7", "1e-12", options, &s));
    CHECK(grid(s, shuffled, COUNT) == PIVP_OK && has_rows(shuffled, COUNT));
    CHECK(solve(system, TIMES, COUNT, options) == PIVP_OK && has_rows(TIMES, COUNT));
    CHECK_OK(pivp_solution_grid(s, shuffled, COUNT, mid, NULL));
    CHECK_OK(pivp_solution_grid(s, NULL, 0, NULL, NULL));
    INVALID(grid(NULL, TIMES, 1), "solution is NULL");
    INVALID(grid(plain, TIMES, 1), "keeps no path");
    INVALID(grid(s, NULL, 1), "times is NULL");
    INVALID(grid(s, (double[]){1, NAN}, 2), "times[1] is NaN");
    INVALID(grid(s, (double[]){1, 8, 2}, 3), "times[1] is 8.0: the run went from 0 to 7");
    INVALID(grid(s, (double[]){1, 2, -1e-300}, 3), "times[2] is -1e-300");
    REFUSED(grid(s, TIMES, SIZE_MAX / 2 + 1), PIVP_TOO_LARGE, "count is");
    CHECK_FAILS(pivp_solution_grid(s, TIMES, 1, NULL, radius), PIVP_INVALID_ARGUMENT,
                "mid is NULL");
    pivp_solution_free(plain);
    pivp_solution_free(s);
    pivp_options_free(options);
}

/* The exponential passes DBL_MAX at t = 709.78. */
static void out_of_range(void) {
    const double one = 1, times[] = {1, 709, 710, 711};
    pivp_system *growth = parse("y' = y");
    pivp_options *options = new_options();
    pivp_solution *s;
    CHECK_OK(pivp_options_set_relative(options, "1e-9"));
    reset();
    CHECK_FAILS(pivp_solve_doubles(growth, 0, &one, 1, times, 4, 0, options, mid, radius, &done),
                PIVP_TOO_LARGE, "at t = 710.0 the state reaches 2.23e+308");
    CHECK(done == 2 && fabs(mid[1] / exp(709) - 1) < 2e-9 && mid[2] == UNTOUCHED);
    CHECK_OK(pivp_options_set_dense(options, 1));
    CHECK_OK(pivp_solve_ex(growth, "0", (const char *[]){"1"}, 1, "711", "0", options, &s));
    CHECK_FAILS(grid(s, times, 4), PIVP_TOO_LARGE, "at t = 710.0");
    CHECK(fabs(mid[1] / exp(709) - 1) < 2e-9 && mid[3] == 0 && isinf(radius[3]));
    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(growth);
}

int main(void) {
    pivp_system *original = parse("k = 1; x'' = -k*x"), *system;
    CHECK_FAILS(pivp_system_clone(NULL, &system), PIVP_INVALID_ARGUMENT, "system is NULL");
    CHECK(!system);
    CHECK_OK(pivp_system_clone(original, &system));
    CHECK_OK(pivp_system_set_parameter(original, "k", "4"));
    pivp_system_free(original);

    CHECK(solve(system, TIMES, COUNT, NULL) == PIVP_OK && done == COUNT && has_rows(TIMES, COUNT));
    CHECK(mid[0] == 0 && mid[1] == 1 && radius[0] == 0 && radius[1] == 0);
    CHECK(solve(system, NULL, 0, NULL) == PIVP_OK && done == 0 && has_rows(NULL, 0));
    double y[] = {0, 1};
    CHECK_OK(pivp_solve_doubles(system, 0, y, 2, &TIMES[3], 1, 1e-12, NULL, y, NULL, NULL));
    CHECK(fabs(y[0] - sin(2)) < 2e-12 && fabs(y[1] - cos(2)) < 2e-12);

    bad_arguments(system);
    with_options(system);
    from_dense_output(system);
    out_of_range();
    pivp_system_free(system);
    return 0;
}
