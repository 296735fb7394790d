/* Solves the system in a file, with a progress bar on a terminal:
 *
 *     solve lorenz.ode -15.8,-17.48,35.64 100 1e-300
 *
 * Ctrl-C stops at the last proved state. Exits with 0 when done, 1 after an early stop and 2 on an
 * error. */
#define _POSIX_C_SOURCE 200809L
#include <pivp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 40 };

static volatile sig_atomic_t interrupted;

static void interrupt(int signal_number) {
    (void)signal_number;
    interrupted = 1;
}

static int32_t show_progress(void *user, double t, double fraction_done) {
    const int *on_terminal = user;
    if (*on_terminal) {
        char bar[BAR_WIDTH + 1] = {0};
        for (int i = 0; i < BAR_WIDTH; i++)
            bar[i] = i < fraction_done * BAR_WIDTH ? '#' : '-';
        fprintf(stderr, "\r[%s] %3.0f%%  t = %.6g\033[K", bar, 100 * fraction_done, t);
    }
    return interrupted;
}

/* Cuts `list` at its commas. Returns an array to free, or NULL when out of memory. */
static const char **split(char *list, size_t *count) {
    const char **items = malloc((strlen(list) + 1) * sizeof *items);
    for (*count = 0; items && list;) {
        items[(*count)++] = list;
        list = strchr(list, ',');
        if (list)
            *list++ = '\0';
    }
    return items;
}

static void print_state(const pivp_system *system, const pivp_solution *s) {
    printf("t = %s\n", pivp_ball_decimal(pivp_solution_time(s)));
    for (size_t i = 0; i < pivp_solution_dim(s); i++)
        printf("%s = %s\n", pivp_system_variable(system, i),
               pivp_ball_decimal(pivp_solution_value(s, i)));
}

int main(int argc, char **argv) {
    if (argc != 5 && argc != 6) {
        fprintf(stderr, "usage: %s FILE Y0,Y1,... T EPS [T0]\n", argv[0]);
        return 2;
    }
    const char *t = argv[3], *eps = argv[4], *t0 = argc == 6 ? argv[5] : "0";
    size_t dim;
    const char **y0 = split(argv[2], &dim);
    if (!y0) {
        perror(argv[0]);
        return 2;
    }
    int on_terminal = isatty(STDERR_FILENO);
    signal(SIGINT, interrupt);

    pivp_system *system;
    pivp_options *options = NULL;
    pivp_solution *s = NULL;
    pivp_status status = pivp_system_read(argv[1], &system);
    if (status == PIVP_OK)
        status = pivp_options_new(&options);
    if (status == PIVP_OK)
        status = pivp_options_set_progress(options, show_progress, &on_terminal);
    if (status == PIVP_OK)
        status = pivp_solve_ex(system, t0, y0, dim, t, eps, options, &s);

    if (on_terminal)
        fputs("\r\033[K", stderr);
    if (status != PIVP_OK)
        fprintf(stderr, "%s: %s\n", pivp_status_name(status), pivp_last_error());
    if (s)
        print_state(system, s);

    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(system);
    free(y0);
    return status < 0 ? 2 : status > 0;
}
