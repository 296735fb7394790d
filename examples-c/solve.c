/* Solves the system in a file, with a progress bar on a terminal:
 *
 *     solve lorenz.ode -15.8,-17.48,35.64 100 1e-300
 *
 * With `--csv N` first, it writes the state at N + 1 evenly spaced times instead: a midpoint and a
 * radius for each variable. With `--excess SHARE`, a result for uncertain inputs passes once it is
 * proved sharp to that share. A ball of values that are all taken is printed if one is proved.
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

/* Cuts `list` at its commas, but for those in brackets, as in [1.4, 1.6] or hypot(1, 2). Returns an
 * array to free, or NULL when out of memory. */
static const char **split(char *list, size_t *count) {
    const char **items = malloc((strlen(list) + 1) * sizeof *items);
    if (!items)
        return NULL;
    items[0] = list;
    *count = 1;
    for (int depth = 0; *list; list++) {
        depth += (*list == '[' || *list == '(') - (*list == ']' || *list == ')');
        if (*list == ',' && depth == 0) {
            *list = '\0';
            items[(*count)++] = list + 1;
        }
    }
    return items;
}

static void print_state(const pivp_system *system, const pivp_solution *s) {
    printf("t = %s\n", pivp_ball_decimal(pivp_solution_time(s)));
    for (size_t i = 0; i < pivp_solution_dim(s); i++) {
        printf("%s = %s\n", pivp_system_variable(system, i),
               pivp_ball_decimal(pivp_solution_value(s, i)));
        /* In fractions, for the decimal form of a ball is rounded outwards. */
        const pivp_ball *inner = pivp_solution_inner(s, i);
        if (inner && strcmp(pivp_ball_radius(inner), "0/1") != 0)
            printf("  takes every value in [%s +/- %s]\n", pivp_ball_mid(inner),
                   pivp_ball_radius(inner));
    }
}

/* A ball reads "[mid +/- radius]", "[+/- radius]" or, if it is exact, "mid". */
static void print_cells(const pivp_ball *ball) {
    const char *text = pivp_ball_decimal(ball), *sign = strstr(text, "+/- ");
    if (!sign)
        printf(",%s,0", text);
    else if (sign == text + 1)
        printf(",0,%.*s", (int)strcspn(sign + 4, "]"), sign + 4);
    else
        printf(",%.*s,%.*s", (int)(sign - text - 2), text + 1, (int)strcspn(sign + 4, "]"),
               sign + 4);
}

/* The grid spans what was proved. Its times are exact, and only printed as doubles. */
static pivp_status print_grid(const pivp_system *system, const pivp_solution *s, const char *t0,
                              long parts) {
    const char *end = pivp_ball_mid(pivp_solution_time(s));
    size_t size = strlen(t0) + strlen(end) + 128;
    char *time = malloc(size);
    if (!time) {
        perror("solve");
        exit(2);
    }
    printf("t");
    for (size_t i = 0; i < pivp_system_dim(system); i++)
        printf(",%s,%s radius", pivp_system_variable(system, i), pivp_system_variable(system, i));
    pivp_status status = PIVP_OK;
    for (long k = 0; k <= parts && status >= 0; k++) {
        pivp_solution *at;
        double t, radius;
        snprintf(time, size, "((%s)*%ld + (%s)*%ld)/%ld", t0, parts - k, end, k, parts);
        status = pivp_solution_at(s, time, &at);
        if (at) {
            pivp_ball_double(pivp_solution_time(at), &t, &radius);
            printf("\n%.15g", t);
        }
        for (size_t i = 0; i < pivp_solution_dim(at); i++)
            print_cells(pivp_solution_value(at, i));
        pivp_solution_free(at);
    }
    puts("");
    free(time);
    return status < 0 ? status : PIVP_OK;
}

static void report(pivp_status status) {
    if (status != PIVP_OK)
        fprintf(stderr, "%s: %s\n", pivp_status_name(status), pivp_last_error());
}

int main(int argc, char **argv) {
    const char *program = argv[0], *csv = NULL, *excess = NULL;
    for (; argc > 2; argc -= 2, argv += 2) {
        if (strcmp(argv[1], "--csv") == 0)
            csv = argv[2];
        else if (strcmp(argv[1], "--excess") == 0)
            excess = argv[2];
        else
            break;
    }
    char *rest = "";
    long parts = csv ? strtol(csv, &rest, 10) : 1;
    if ((argc != 5 && argc != 6) || parts < 1 || *rest) {
        fprintf(stderr, "usage: %s [--csv N] [--excess SHARE] FILE Y0,Y1,... T EPS [T0]\n",
                program);
        return 2;
    }
    const char *t = argv[3], *eps = argv[4], *t0 = argc == 6 ? argv[5] : "0";
    size_t dim;
    const char **y0 = split(argv[2], &dim);
    if (!y0) {
        perror(program);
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
        status = pivp_options_set_dense(options, csv != NULL);
    if (status == PIVP_OK)
        status = pivp_options_set_excess(options, excess);
    if (status == PIVP_OK)
        status = pivp_solve_ex(system, t0, y0, dim, t, eps, options, &s);

    if (on_terminal)
        fputs("\r\033[K", stderr);
    report(status);
    if (s && csv) {
        pivp_status written = print_grid(system, s, t0, parts);
        report(written);
        status = written == PIVP_OK ? status : written;
    } else if (s) {
        print_state(system, s);
    }

    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(system);
    free(y0);
    return status < 0 ? 2 : status > 0;
}
