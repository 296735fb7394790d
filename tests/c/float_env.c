/* The host's floating-point environment neither changes an answer nor is changed by a call. */
#define _GNU_SOURCE /* feenableexcept */
#include "check.h"
#include "float_registers.h"
#include <fenv.h>
#include <valgrind/valgrind.h>

static void upward(void) { fesetround(FE_UPWARD); }
static void downward(void) { fesetround(FE_DOWNWARD); }
static void toward_zero(void) { fesetround(FE_TOWARDZERO); }
static void flags_raised(void) { feraiseexcept(FE_DIVBYZERO | FE_INVALID); }
static void flush_to_zero(void) { set_control(control() | FLUSH_RESULTS | FLUSH_OPERANDS); }

static void traps_unmasked(void) {
#ifdef __GLIBC__
    feenableexcept(FE_ALL_EXCEPT);
#else
    set_control(control() ^ TRAPS);
#endif
}

struct answers {
    pivp_solution *lorenz, *tiny, *pendulum;
    double doubles[2];
};

/* Does no arithmetic of its own, which would raise flags or trap. */
static struct answers compute(void) {
    struct answers a;
    const char *subnormal[] = {"1e-310"};
    pivp_system *lorenz = parse(LORENZ), *decay = parse("y' = -y/3");
    pivp_options *options = new_options();
    CHECK_OK(pivp_options_set_time_limit(options, 1000.1));
    CHECK(pivp_options_set_time_limit(options, NAN) == PIVP_INVALID_ARGUMENT);
    CHECK_OK(pivp_solve_ex(lorenz, "0", LORENZ_Y0, 3, "1", "1e-20", options, &a.lorenz));
    CHECK_OK(pivp_solve_ex(decay, "0", subnormal, 1, "1", "1e-330", options, &a.tiny));
    a.pendulum = solve_pendulum("1e-12");
    CHECK_OK(pivp_ball_double(pivp_solution_value(a.tiny, 0), &a.doubles[0], &a.doubles[1]));
    CHECK(pivp_ball_decimal(pivp_solution_value(a.lorenz, 0)));
    pivp_options_free(options);
    pivp_system_free(decay);
    pivp_system_free(lorenz);
    return a;
}

static void release(struct answers a) {
    pivp_solution_free(a.lorenz);
    pivp_solution_free(a.tiny);
    pivp_solution_free(a.pendulum);
}

static void same_answers_under(void (*setting)(void), struct answers expected) {
    setting();
    uint64_t before = environment();
    struct answers a = compute();
    CHECK(same_digits(a.lorenz, expected.lorenz) && same_digits(a.tiny, expected.tiny));
    CHECK(same_digits(a.pendulum, expected.pendulum));
    CHECK(environment() == before);
    fesetenv(FE_DFL_ENV);
    CHECK(a.doubles[0] == expected.doubles[0] && a.doubles[1] == expected.doubles[1]);
    release(a);
    fesetenv(FE_DFL_ENV);
}

struct host {
    uint64_t environment;
    int calls;
};

static int32_t change_rounding(void *user, double t, double fraction_done) {
    struct host *host = user;
    (void)t, (void)fraction_done;
    CHECK(environment() == host->environment);
    fesetround(FE_DOWNWARD);
    host->environment = environment();
    return ++host->calls == 2;
}

static void callbacks_run_in_the_hosts_environment(void) {
    pivp_system *system = parse(LORENZ);
    pivp_options *options = new_options();
    pivp_solution *s;
    upward();
    struct host host = {environment(), 0};
    CHECK_OK(pivp_options_set_progress(options, change_rounding, &host));
    CHECK(pivp_solve_ex(system, "0", LORENZ_Y0, 3, "100", "1e-2000", options, &s) ==
          PIVP_CANCELLED);
    CHECK(environment() == host.environment && fegetround() == FE_DOWNWARD);
    fesetenv(FE_DFL_ENV);
    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(system);
}

int main(void) {
    struct answers expected = compute();
    CHECK(expected.doubles[0] > 7.16e-311 && expected.doubles[0] < 7.17e-311); /* exp(-1/3) */
    fesetenv(FE_DFL_ENV);
    same_answers_under(upward, expected);
    if (!RUNNING_ON_VALGRIND) { /* which emulates few of these */
        same_answers_under(downward, expected);
        same_answers_under(toward_zero, expected);
        same_answers_under(flags_raised, expected);
        same_answers_under(traps_unmasked, expected);
        same_answers_under(flush_to_zero, expected);
    }
    release(expected);
    callbacks_run_in_the_hosts_environment();
    return 0;
}
