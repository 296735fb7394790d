/* A panic inside the library comes out as a status, prints nothing, and does no lasting harm.
 * Rust panics when the clock fails, so this program lends it one that can be broken. */
#define _GNU_SOURCE /* syscall */
#include "check.h"
#include <errno.h>
#include <fenv.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static int clock_is_broken;

int clock_gettime(clockid_t clock, struct timespec *time) {
    if (!clock_is_broken)
        return (int)syscall(SYS_clock_gettime, clock, time);
    errno = EINVAL;
    return -1;
}

static int32_t break_the_clock(void *user, double t, double fraction_done) {
    (void)user, (void)t, (void)fraction_done;
    clock_is_broken = 1;
    return 0;
}

int main(void) {
    pivp_solution *before = solve_lorenz("1e-20"), *s = before;
    pivp_system *system = parse(LORENZ);
    pivp_options *options = new_options();
    CHECK_OK(pivp_options_set_time_limit(options, 100));
    CHECK_OK(pivp_options_set_progress(options, break_the_clock, NULL));

    fesetround(FE_UPWARD);
    CHECK_FAILS(pivp_solve_ex(system, "0", LORENZ_Y0, 3, "100", "1e-2000", options, &s),
                PIVP_INTERNAL_ERROR, "this is a bug in libpivp");
    CHECK(s == NULL && fegetround() == FE_UPWARD);

    clock_is_broken = 0;
    s = solve_lorenz("1e-20");
    CHECK(same_digits(s, before));
    pivp_solution_free(s);
    pivp_solution_free(before);
    pivp_options_free(options);
    pivp_system_free(system);
    return 0;
}
