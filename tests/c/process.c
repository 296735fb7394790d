/* The library leaves signals alone, starts no thread, and works on both sides of a fork. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include <pthread.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNALS = 32 };

static struct footprint {
    void (*handlers[SIGNALS])(int);
    nlink_t tasks; /* grows by one with each thread */
} at_start;

static struct footprint footprint(void) {
    struct footprint now = {{0}, 0};
    struct sigaction action;
    struct stat tasks;
    for (int number = 1; number < SIGNALS; number++)
        if (sigaction(number, NULL, &action) == 0)
            now.handlers[number] = action.sa_handler;
    CHECK(stat("/proc/self/task", &tasks) == 0);
    now.tasks = tasks.st_nlink;
    return now;
}

static void check_footprint(void) {
    struct footprint now = footprint();
    CHECK(now.tasks == at_start.tasks);
    for (int number = 1; number < SIGNALS; number++)
        CHECK(now.handlers[number] == at_start.handlers[number]);
}

/* The child solves on its own, and must get the digits of its parent. */
static void fork_and_solve(const pivp_solution *expected) {
    int status;
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        alarm(120); /* A lock that was held at the fork would hang it. */
        pivp_solution *s = solve_lorenz("1e-20");
        int equal = same_digits(s, expected);
        pivp_solution_free(s);
        execlp(equal ? "true" : "false", "child", (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

static int32_t inspect_and_fork(void *expected, double t, double fraction_done) {
    (void)t, (void)fraction_done;
    check_footprint();
    fork_and_solve(expected);
    return 1;
}

static void within_a_solve(pivp_solution *expected) {
    pivp_system *system = parse(LORENZ);
    pivp_options *options = new_options();
    pivp_solution *s;
    CHECK_OK(pivp_options_set_time_limit(options, 1000));
    CHECK_OK(pivp_options_set_progress(options, inspect_and_fork, expected));
    CHECK(pivp_solve_ex(system, "0", LORENZ_Y0, 3, "100", "1e-2000", options, &s) ==
          PIVP_CANCELLED);
    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(system);
}

static void *keep_solving(void *unused) {
    for (int round = 0; round < 50; round++)
        pivp_solution_free(solve_lorenz("1e-20"));
    return unused;
}

static void beside_a_busy_thread(const pivp_solution *expected) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, keep_solving, NULL) == 0);
    for (int round = 0; round < 5; round++)
        fork_and_solve(expected);
    CHECK(pthread_join(thread, NULL) == 0);
}

int main(void) {
    at_start = footprint();
    pivp_solution *expected = solve_lorenz("1e-20");
    fork_and_solve(expected);
    within_a_solve(expected);
    check_footprint();
    beside_a_busy_thread(expected);
    pivp_solution_free(expected);
    return 0;
}
