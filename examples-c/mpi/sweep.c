/* x(10) of the Lorenz system for rho = 21, ..., 28. The ranks take the values in turn. */
#include <mpi.h>
#include <pivp.h>
#include <stdio.h>

enum { FIRST = 21, RUNS = 8, WIDTH = 128 };

static void check(pivp_status status) {
    if (status != PIVP_OK) {
        fprintf(stderr, "%s\n", pivp_last_error());
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
}

/* A ball travels as text, which keeps every digit. WIDTH has room for those of eps. */
static void solve(pivp_system *lorenz, int rho, char *line) {
    const char *y0[] = {"-15.8", "-17.48", "35.64"};
    char value[16];
    pivp_solution *s;

    snprintf(value, sizeof value, "%d", rho);
    check(pivp_system_set_parameter(lorenz, "rho", value));
    check(pivp_solve_ex(lorenz, "0", y0, 3, "10", "1e-30", NULL, &s));
    snprintf(line, WIDTH, "rho = %d: %s", rho, pivp_ball_decimal(pivp_solution_value(s, 0)));
    pivp_solution_free(s);
}

int main(int argc, char **argv) {
    char mine[RUNS][WIDTH] = {{0}}, all[RUNS][WIDTH];
    int rank, ranks;
    pivp_system *lorenz;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    check(pivp_system_parse("rho = 28; x' = 10*(y - x); y' = x*(rho - z) - y; z' = x*y - 8/3*z",
                            &lorenz));
    for (int run = rank; run < RUNS; run += ranks)
        solve(lorenz, FIRST + run, mine[run]);
    pivp_system_free(lorenz);

    /* Each line is zero on all ranks but one, so a bitwise or gathers them. */
    MPI_Reduce(mine, all, RUNS * WIDTH, MPI_BYTE, MPI_BOR, 0, MPI_COMM_WORLD);
    for (int run = 0; rank == 0 && run < RUNS; run++)
        puts(all[run]);
    return MPI_Finalize();
}
