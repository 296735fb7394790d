/* Threads within a solve change no digit, end with it, and are done without if they cannot start.
 */
#define _GNU_SOURCE
#include "check.h"
#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <pthread.h>
#include <sched.h>

static int refuse, asked, joined;

/* The library's calls come here first. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attr, void *(*run)(void *), void *arg) {
    int (*next)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&next = dlsym(RTLD_NEXT, "pthread_create");
    asked++;
    return refuse ? EAGAIN : next(thread, attr, run, arg);
}

int pthread_join(pthread_t thread, void **result) {
    int (*next)(pthread_t, void **);
    *(void **)&next = dlsym(RTLD_NEXT, "pthread_join");
    joined++;
    return next(thread, result);
}

/* y' = y^2 from 1, which is 8/7 at t = 1/8. */
static pivp_solution *solve(uint32_t threads, uint64_t memory, const char *eps) {
    pivp_system *system = parse("y' = y^2");
    pivp_options *options = new_options();
    pivp_solution *s;
    asked = joined = 0;
    CHECK_OK(pivp_options_set_threads(options, threads));
    CHECK_OK(pivp_options_set_memory_limit(options, memory));
    CHECK_OK(pivp_solve_ex(system, "0", (const char *[]){"1"}, 1, "1/8", eps, options, &s));
    CHECK(joined == (refuse ? 0 : asked));
    pivp_options_free(options);
    pivp_system_free(system);
    return s;
}

static void check_and_free(pivp_solution *s, const pivp_solution *expected) {
    char *sevenths = repeat("[1.", "142857", "", "", 54);
    CHECK(strncmp(pivp_ball_decimal(pivp_solution_value(s, 0)), sevenths, strlen(sevenths)) == 0);
    CHECK(!expected || same_digits(s, expected));
    free(sevenths);
    pivp_solution_free(s);
}

int main(void) {
    const char *eps = "1e-330";
    pivp_solution *alone = solve(1, 0, eps);
    CHECK(asked == 0);

    check_and_free(solve(0, 0, eps), alone);
    int for_each_core = asked;
    cpu_set_t cores;
    CHECK(sched_getaffinity(0, sizeof cores, &cores) == 0 && for_each_core < CPU_COUNT(&cores));
    check_and_free(solve(UINT32_MAX, 0, eps), alone);
    CHECK(asked == for_each_core);

    fesetround(FE_UPWARD);
    check_and_free(solve(2, 0, eps), alone);
    CHECK(asked == (for_each_core > 0));
    fesetround(FE_TONEAREST);

    /* Short series, and those with no room for residues, have nothing to share. */
    pivp_solution_free(solve(2, 0, "1e-30"));
    CHECK(asked == 0);
    check_and_free(solve(2, 800000, eps), NULL);
    CHECK(asked == 0);

    refuse = 1;
    check_and_free(solve(2, 0, eps), alone);
    check_and_free(alone, NULL);
    CHECK_FAILS(pivp_options_set_threads(NULL, 2), PIVP_INVALID_ARGUMENT, "options");
    return 0;
}
