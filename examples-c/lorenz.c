/* The Lorenz system at t = 100, proved to 30 decimal places. */
#include <pivp.h>
#include <stdio.h>

int main(void) {
    const char *y0[] = {"-158/10", "-17.48", "35.64"};
    pivp_system *lorenz;
    pivp_solution *s = NULL;

    pivp_status status =
        pivp_system_parse("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z", &lorenz);
    if (status == PIVP_OK)
        status = pivp_solve_ex(lorenz, "0", y0, 3, "100", "1e-30", NULL, &s);

    if (status == PIVP_OK)
        for (size_t i = 0; i < pivp_solution_dim(s); i++)
            printf("%s(100) = %s\n", pivp_system_variable(lorenz, i),
                   pivp_ball_decimal(pivp_solution_value(s, i)));
    else
        fprintf(stderr, "%s\n", pivp_last_error());

    pivp_solution_free(s);
    pivp_system_free(lorenz);
    return status != PIVP_OK;
}
