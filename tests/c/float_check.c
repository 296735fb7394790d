/* Where fesetenv does nothing, the library computes in the default floating-point state alone. */
#define _GNU_SOURCE /* RTLD_NEXT */
#include "check.h"
#include "float_registers.h"
#include <dlfcn.h>
#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <time.h>

#define E_DIGITS "[2.71828182845904523536"
#define ONE ((const char *[]){"1"})

/* The library's calls come here first. */
int fesetenv(const fenv_t *environment) {
    (void)environment;
    return 0;
}

struct state {
    unsigned control;
    const char *flaw;
};

static const struct state STATES[] = {
    {DEFAULT_CONTROL | UPWARD, "do not round to nearest"},
    {DEFAULT_CONTROL | DOWNWARD, "do not round to nearest"},
    {DEFAULT_CONTROL | UPWARD | DOWNWARD, "do not round to nearest"}, /* toward zero */
    {DEFAULT_CONTROL | FLUSH_RESULTS, "flush subnormals"},
    {DEFAULT_CONTROL | FLUSH_OPERANDS, "flush subnormals"},
    {(DEFAULT_CONTROL ^ TRAPS) | UPWARD, "do not round to nearest"},
};

static pivp_solution *solve_for_e(const pivp_system *growth, const pivp_options *options) {
    pivp_solution *s;
    CHECK_OK(pivp_solve_ex(growth, "0", ONE, 1, "1", "1e-30", options, &s));
    CHECK(strstr(pivp_ball_decimal(pivp_solution_value(s, 0)), E_DIGITS));
    return s;
}

#define CHECK_REFUSES(call, out)                                                                   \
    ((out) = (void *)&(out), CHECK_FAILS(call, PIVP_UNSUPPORTED, state.flaw), CHECK(!(out)))

static void calls_are_refused(pivp_system *growth, struct state state) {
    pivp_options *options = new_options();
    CHECK_OK(pivp_options_set_dense(options, 1));
    pivp_solution *dense = solve_for_e(growth, options), *s;
    pivp_system *system;
    double one = 1, mid = 0;
    size_t done = 1;

    set_control(state.control);
    CHECK_REFUSES(pivp_system_parse(LORENZ, &system), system);
    CHECK_REFUSES(pivp_solve_ex(growth, "0", ONE, 1, "1", "1e-30", NULL, &s), s);
    CHECK_REFUSES(pivp_solve_variable(growth, "0", ONE, 1, "1", "1e-9", "21", NULL, &s), s);
    CHECK_REFUSES(pivp_compute_taylor(growth, ONE, 1, 4, "1", "1e-9", NULL, &s), s);
    CHECK_REFUSES(pivp_solution_at(dense, "1/2", &s), s);
    CHECK_FAILS(pivp_options_set_relative(options, "exp(-9)"), PIVP_UNSUPPORTED, state.flaw);
    CHECK_FAILS(pivp_solve_doubles(growth, 0, &one, 1, &one, 1, 1, NULL, &mid, NULL, &done),
                PIVP_UNSUPPORTED, state.flaw);
    CHECK_FAILS(pivp_solution_grid(dense, &one, 1, &mid, NULL), PIVP_UNSUPPORTED, state.flaw);
    /* What was proved can still be read and freed. */
    CHECK(strstr(pivp_ball_decimal(pivp_solution_value(dense, 0)), E_DIGITS));
    pivp_solution_free(dense);
    pivp_options_free(options);
    CHECK(control() == state.control);
    set_control(DEFAULT_CONTROL);
    CHECK(done == 0 && mid == 0);
}

static int calls;

/* A second call would hide what the first did. */
static int32_t change_state(void *state, double t, double fraction_done) {
    (void)t, (void)fraction_done;
    set_control(++calls == 1 ? ((struct state *)state)->control : DEFAULT_CONTROL);
    return 0;
}

#define CHECK_ENDS_AT_THE_CALLBACK(call)                                                           \
    (calls = 0, CHECK_REFUSES(call, s), CHECK(calls == 1 && control() == state.control),           \
     set_control(DEFAULT_CONTROL))

static void a_callback_ends_the_run(pivp_system *growth, struct state state) {
    pivp_options *options = new_options();
    pivp_system *lorenz = parse(LORENZ);
    pivp_solution *s;
    CHECK_OK(pivp_options_set_progress(options, change_state, &state));
    CHECK_ENDS_AT_THE_CALLBACK(
        pivp_solve_ex(lorenz, "0", LORENZ_Y0, 3, "1000", "1e-30", options, &s));
    CHECK_ENDS_AT_THE_CALLBACK(
        pivp_solve_variable(growth, "0", ONE, 1, "1", "1e-9", "21", options, &s));
    CHECK_OK(pivp_options_set_dense(options, 1));
    CHECK_OK(pivp_options_add_event(options, "x", 0, 0));
    CHECK_ENDS_AT_THE_CALLBACK(
        pivp_solve_ex(lorenz, "0", LORENZ_Y0, 3, "1000", "1e-30", options, &s));
    pivp_system_free(lorenz);
    pivp_options_free(options);
}

struct table {
    struct state state;
    size_t done, done_before;
};

static int32_t note_rows_and_change_state(void *user, double t, double fraction_done) {
    struct table *table = user;
    table->done_before = table->done;
    return change_state(&table->state, t, fraction_done);
}

static void no_row_follows_a_callback(const char *text, struct state state) {
    pivp_system *system = parse(text);
    pivp_options *options = new_options();
    struct table table = {state, 0, 0};
    double one = 1, times[] = {0, 1e-3, 0.5, 1, 50}, mid[5];
    CHECK_OK(pivp_options_set_progress(options, note_rows_and_change_state, &table));
    calls = 0;
    CHECK_FAILS(
        pivp_solve_doubles(system, 0, &one, 1, times, 5, 1e-9, options, mid, NULL, &table.done),
        PIVP_UNSUPPORTED, state.flaw);
    set_control(DEFAULT_CONTROL);
    CHECK(calls == 1 && table.done == table.done_before);
    pivp_options_free(options);
    pivp_system_free(system);
}

static void traps_do_no_harm(pivp_system *growth) {
    set_control(DEFAULT_CONTROL ^ TRAPS);
    pivp_solution_free(solve_for_e(growth, NULL));
    CHECK(control() == (DEFAULT_CONTROL ^ TRAPS));
    set_control(DEFAULT_CONTROL);
}

static struct {
    void *(*run)(void *);
    int started;
    sem_t ended;
} worker;

static void *run_rounding_upward(void *argument) {
    set_control(DEFAULT_CONTROL | UPWARD);
    void *result = worker.run(argument);
    sem_post(&worker.ended);
    return result;
}

/* Each thread must end before it is given any task. One that did not would wait for the solve. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attr, void *(*run)(void *), void *arg) {
    int (*next)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    struct timespec patience = {.tv_sec = time(NULL) + 120};
    *(void **)&next = dlsym(RTLD_NEXT, "pthread_create");
    worker.run = run;
    worker.started++;
    CHECK(next(thread, attr, run_rounding_upward, arg) == 0);
    CHECK(sem_timedwait(&worker.ended, &patience) == 0);
    return 0;
}

/* y' = y^2 from 1, which is 8/7 at t = 1/8. */
static void a_worker_in_another_state_is_done_without(void) {
    pivp_system *system = parse("y' = y^2");
    pivp_options *options = new_options();
    pivp_solution *s;
    cpu_set_t cores;
    char *sevenths = repeat("[1.", "142857", "", "", 54);
    CHECK(sem_init(&worker.ended, 0, 0) == 0 && sched_getaffinity(0, sizeof cores, &cores) == 0);
    CHECK_OK(pivp_options_set_threads(options, 2));
    CHECK_OK(pivp_solve_ex(system, "0", ONE, 1, "1/8", "1e-330", options, &s));
    CHECK(strstr(pivp_ball_decimal(pivp_solution_value(s, 0)), sevenths));
    CHECK(worker.started == (CPU_COUNT(&cores) > 1));
    free(sevenths);
    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(system);
}

int main(void) {
    pivp_system *growth = parse("y' = y");
    for (size_t i = 0; i < sizeof STATES / sizeof *STATES; i++) {
        calls_are_refused(growth, STATES[i]);
        a_callback_ends_the_run(growth, STATES[i]);
        no_row_follows_a_callback("y' = -y^2", STATES[i]);
        no_row_follows_a_callback("y' = -1000*y", STATES[i]);
    }
    traps_do_no_harm(growth);
    a_worker_in_another_state_is_done_without();
    pivp_system_free(growth);
    return 0;
}
