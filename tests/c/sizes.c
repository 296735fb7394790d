/* Under a cap of 3 GB, absurd sizes are refused before they are allocated, and large ones work. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include <sys/resource.h>

enum { TERMS = 100000, VARIABLES = 100000 };

static void refused_text(const char *text) {
    pivp_system *system;
    CHECK_FAILS(pivp_system_parse(text, &system), PIVP_TOO_LARGE, "limit");
}

static void refused_solve(const char *t0, const char *y0, const char *t, const char *eps) {
    pivp_system *system = parse("y' = -y^2");
    pivp_solution *s;
    pivp_status status = pivp_solve_ex(system, t0, &y0, 1, t, eps, NULL, &s);
    CHECK(status == PIVP_TOO_LARGE || status == PIVP_MEMORY_LIMIT);
    CHECK_SAYS("limit");
    pivp_solution_free(s);
    pivp_system_free(system);
}

/* In every place that takes a number. */
static void refused_number(const char *number) {
    const uint32_t exponents[] = {1};
    pivp_system *system = parse("a = 1; y' = a");
    pivp_options *options = new_options();
    char *text = repeat("y' = ", "", number, "", 0);
    refused_text(text);
    refused_solve(number, "1", "1", "1");
    refused_solve("0", number, "1", "1");
    refused_solve("0", "1", number, "1");
    refused_solve("0", "1", "1", number);
    CHECK(pivp_system_add_term(system, 0, number, exponents, 1) == PIVP_TOO_LARGE);
    CHECK(pivp_system_set_parameter(system, "a", number) == PIVP_TOO_LARGE);
    CHECK(pivp_options_set_min_step(options, number) == PIVP_TOO_LARGE);
    CHECK(pivp_options_set_relative(options, number) == PIVP_TOO_LARGE);
    free(text);
    pivp_options_free(options);
    pivp_system_free(system);
}

static void absurd(void) {
    char *brackets = repeat("", "(", "1", ")", 1000000);
    /* Each bracket has an exact value of 200,000 bits. */
    char *long_parts = repeat("", "1 + cos(0)*(", "2^200000", ")", 90000);
    pivp_system *system;
    refused_number("1e999999999999");
    refused_number("1e-999999999999");
    refused_number("9^9^9^9");
    refused_number("2^99999999999999999999");
    refused_number("0x1p99999999999999999999");
    refused_number(brackets);
    refused_solve("0", long_parts, "1", "1");
    refused_text("y' = y^99999999999999999999");
    refused_solve("0", "1", "1", "1e-50000000");
    refused_solve("0", "1", "1", "1e-500000");
    CHECK_FAILS(pivp_system_new((size_t)1 << 60, &system), PIVP_TOO_LARGE, "limit");
    CHECK_FAILS(pivp_system_read("/dev/zero", &system), PIVP_TOO_LARGE, "limit");
    free(long_parts);
    free(brackets);
}

/* Each value alone is within the limits, but together they would take 6 GB. */
static void refused_together(const char *value) {
    static const char *y0[3000];
    const size_t dim = sizeof y0 / sizeof *y0;
    for (size_t i = 0; i < dim; i++)
        y0[i] = value;
    pivp_system *system;
    pivp_solution *s;
    CHECK_OK(pivp_system_new(dim, &system));
    CHECK_FAILS(pivp_solve_ex(system, "0", y0, dim, "1", "1", NULL, &s), PIVP_TOO_LARGE,
                "bits in all the numbers");
    pivp_system_free(system);
}

/* The system is y' = -y^2, so y(1) = 1/2. */
static void halves(pivp_system *system) {
    const char *y0[] = {"1"};
    pivp_solution *s;
    CHECK_OK(pivp_solve_ex(system, "0", y0, 1, "1", "1e-12", NULL, &s));
    CHECK(encloses(pivp_solution_value(s, 0), 0.5, 2e-12));
    pivp_solution_free(s);
    pivp_system_free(system);
}

static void many_terms(void) {
    const uint32_t square[] = {2};
    char *text = repeat("y' = 0", " - 1e-5*y^2", "", "", TERMS);
    halves(parse(text));
    free(text);

    pivp_system *system;
    CHECK_OK(pivp_system_new(1, &system));
    for (int i = 0; i < TERMS; i++)
        CHECK_OK(pivp_system_add_term(system, 0, "-1e-5", square, 1));
    halves(parse(pivp_system_text(system)));
    halves(system);
}

/* A square matrix of this size would take 80 GB. The state is right, at the end or at a stop. */
static void many_variables(void) {
    static const char *y0[VARIABLES];
    for (size_t i = 0; i < VARIABLES; i++)
        y0[i] = "1/4";
    pivp_system *system;
    pivp_solution *s;
    CHECK_OK(pivp_system_new(VARIABLES, &system));
    pivp_status status = pivp_solve_ex(system, "0", y0, VARIABLES, "1", "1e-9", NULL, &s);
    CHECK(status == PIVP_OK || status == PIVP_MEMORY_LIMIT);
    CHECK(encloses(pivp_solution_value(s, VARIABLES - 1), 0.25, 2e-9));
    pivp_solution_free(s);
    pivp_system_free(system);
}

/* `count` times y' = -y^2 from `y0` must stop with `status`, at the start. */
static void stops_at_the_start(size_t count, const char *y0, const char *eps,
                               const pivp_options *options, pivp_status status) {
    static const char *values[VARIABLES];
    char *text = malloc(32 * count), *end = text;
    CHECK(text);
    for (size_t i = 0; i < count; i++) {
        end += sprintf(end, "y%zu' = -y%zu^2\n", i, i);
        values[i] = y0;
    }
    pivp_system *system = parse(text);
    pivp_solution *s;
    CHECK(pivp_solve_ex(system, "2", values, count, "3", eps, options, &s) == status);
    CHECK(mid_of(pivp_solution_time(s)) == 2);
    CHECK(encloses(pivp_solution_value(s, count - 1), 0.5, 1e-9));
    pivp_solution_free(s);
    pivp_system_free(system);
    free(text);
}

static int32_t cancel(void *user, double t, double fraction_done) {
    (void)user;
    CHECK(t == 2 && fraction_done == 0);
    return 1;
}

/* Unwatched, the first would take 10 GB, and each of the others far more time than the cap. */
static void costly_starts(void) {
    const char *half = "0.5 + 1e-20*(erf(1) + erf(2) + erf(3))";
    pivp_options *options = new_options();
    stops_at_the_start(20000, "0.5 +/- 1e-12", "1e-9", options, PIVP_MEMORY_LIMIT);
    CHECK_OK(pivp_options_set_time_limit(options, 0.5));
    stops_at_the_start(2000, half, "1e-20000", options, PIVP_TIME_LIMIT);
    CHECK_OK(pivp_options_set_time_limit(options, 0));
    CHECK_OK(pivp_options_set_progress(options, cancel, NULL));
    stops_at_the_start(2000, half, "1e-20000", options, PIVP_CANCELLED);
    pivp_options_free(options);
}

/* Each sum depends on all the uncertain parameters before it: 200 million slopes in all. */
static void chained_parameters(void) {
    enum { LINKS = 20000 };
    const char *y0[] = {"1"};
    char *text = malloc((size_t)64 * LINKS), *end = text;
    CHECK(text);
    for (int i = 0; i < LINKS; i++)
        end += sprintf(end, "b%d = 1 +/- 1e-9; a%d = a%d + b%d\n", i, i + 1, i, i);
    sprintf(end, "a0 = 1; y' = y/a%d", LINKS);
    pivp_system *system = parse(text);
    pivp_options *options = new_options();
    pivp_solution *s;
    CHECK_OK(pivp_options_set_memory_limit(options, 100000000));
    CHECK(pivp_solve_ex(system, "0", y0, 1, "1", "1e-3", options, &s) == PIVP_MEMORY_LIMIT);
    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(system);
    free(text);
}

int main(void) {
    /* The cap on processor time only turns a hang into a failure. */
    const struct rlimit memory = {3000000000, 3000000000}, seconds = {60, 60};
    CHECK(setrlimit(RLIMIT_AS, &memory) == 0 && setrlimit(RLIMIT_CPU, &seconds) == 0);
    absurd();
    refused_together("2^-16000000");
    refused_together("exp(-1e100)");
    many_terms();
    many_variables();
    costly_starts();
    chained_parameters();
    return 0;
}
