/* The paper's tower of exponentials: a = e^t, b = e^(a - 1), c = e^(b - 1).
 *
 * Each floor makes Len, and with it the cost of the paper's method, exponentially larger. */
#include <pivp.h>
#include <stdio.h>

int main(void) {
    const char *y0[] = {"1", "1", "1"};
    pivp_system *tower;
    pivp_options *options = NULL;
    pivp_solution *s = NULL;

    pivp_status status = pivp_system_parse("a' = a; b' = a*b; c' = a*b*c", &tower);
    if (status == PIVP_OK)
        status = pivp_options_new(&options);
    if (status == PIVP_OK)
        status = pivp_options_set_method(options, PIVP_METHOD_POULY_GRACA);
    if (status == PIVP_OK)
        status = pivp_options_set_measure_length(options, 1);
    if (status == PIVP_OK)
        status = pivp_solve_ex(tower, "0", y0, 3, "3/4", "1e-30", options, &s);

    if (status == PIVP_OK) {
        for (size_t i = 0; i < pivp_solution_dim(s); i++)
            printf("%s(3/4) = %s\n", pivp_system_variable(tower, i),
                   pivp_ball_decimal(pivp_solution_value(s, i)));
        printf("Len = %s\n", pivp_ball_decimal(pivp_solution_length(s)));
        printf("Int = %s\n", pivp_ball_decimal(pivp_solution_integral(s)));
        printf("hint %s, %llu steps\n", pivp_ball_decimal(pivp_solution_hint(s)),
               (unsigned long long)pivp_solution_steps(s));
    } else {
        fprintf(stderr, "%s\n", pivp_last_error());
    }

    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(tower);
    return status != PIVP_OK;
}
