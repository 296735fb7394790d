/* Threads share a system, options and a solution, and each has its own last error. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include <pthread.h>

enum { THREADS = 16 };

static pivp_system *lorenz;
static pivp_options *options;
static pivp_solution *serial, *serial_halfway;
static pthread_barrier_t barrier;

struct worker {
    pthread_t thread;
    size_t index;
    const char *text, *decimal;
};

static pivp_solution *solve(void) {
    pivp_solution *s;
    CHECK_OK(pivp_solve_ex(lorenz, "0", LORENZ_Y0, 3, "2", "1e-30", options, &s));
    return s;
}

static void *work(void *argument) {
    struct worker *worker = argument;
    char own_error[32];
    pivp_solution *s;
    size_t wrong_dim = 10 + worker->index;
    snprintf(own_error, sizeof own_error, "dim is %zu,", wrong_dim);
    CHECK(same(pivp_last_error(), ""));
    CHECK(pivp_solve_ex(lorenz, "0", LORENZ_Y0, wrong_dim, "2", "1", options, &s) < 0);

    pthread_barrier_wait(&barrier);
    worker->text = pivp_system_text(lorenz);
    worker->decimal = pivp_ball_decimal(pivp_solution_value(serial, 0));
    s = solve();
    CHECK(same_digits(s, serial));
    pivp_solution_free(s);
    CHECK_OK(pivp_solution_at(serial, "1", &s));
    CHECK(same_digits(s, serial_halfway));
    pivp_solution_free(s);
    CHECK_SAYS(own_error);
    return NULL;
}

int main(void) {
    struct worker workers[THREADS];
    lorenz = parse("rho = 28; x' = 10*(y - x); y' = x*(rho - z) - y; z' = x*y - 8/3*z");
    options = new_options();
    CHECK_OK(pivp_options_set_dense(options, 1));
    serial = solve();
    CHECK_OK(pivp_solution_at(serial, "1", &serial_halfway));
    /* After a change, the threads race to compile the system. */
    CHECK_OK(pivp_system_set_parameter(lorenz, "rho", "28"));
    CHECK(pthread_barrier_init(&barrier, NULL, THREADS) == 0);
    for (size_t i = 0; i < THREADS; i++) {
        workers[i].index = i;
        CHECK(pthread_create(&workers[i].thread, NULL, work, &workers[i]) == 0);
    }
    for (size_t i = 0; i < THREADS; i++) {
        CHECK(pthread_join(workers[i].thread, NULL) == 0);
        CHECK(workers[i].text == pivp_system_text(lorenz));
        CHECK(workers[i].decimal == pivp_ball_decimal(pivp_solution_value(serial, 0)));
    }
    CHECK(same(pivp_last_error(), ""));
    pthread_barrier_destroy(&barrier);
    pivp_solution_free(serial_halfway);
    pivp_solution_free(serial);
    pivp_options_free(options);
    pivp_system_free(lorenz);
    return 0;
}
