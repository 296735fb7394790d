/* The paper's spike, y = M t e^-t, by SolvePIVPVariable: the hint is doubled until it is enough. */
#include <pivp.h>
#include <stdio.h>

int main(void) {
    const char *y0[] = {"0", "1"};
    pivp_system *spike;
    pivp_solution *s = NULL;

    pivp_status status = pivp_system_parse("M = 4; y' = M*z - y; z' = -z", &spike);
    for (int power = 0; status == PIVP_OK && !s; power++) {
        char hint[16];
        snprintf(hint, sizeof hint, "2^%d", power);
        status = pivp_solve_variable(spike, "0", y0, 2, "5", "1e-30", hint, NULL, &s);
        printf("hint %s: %s\n", hint, pivp_status_name(status));
        if (status == PIVP_HINT_TOO_SMALL)
            status = PIVP_OK;
    }

    if (status == PIVP_OK)
        for (size_t i = 0; i < pivp_solution_dim(s); i++)
            printf("%s(5) = %s\n", pivp_system_variable(spike, i),
                   pivp_ball_decimal(pivp_solution_value(s, i)));
    else
        fprintf(stderr, "%s\n", pivp_last_error());

    pivp_solution_free(s);
    pivp_system_free(spike);
    return status != PIVP_OK;
}
