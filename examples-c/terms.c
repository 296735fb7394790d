/* Builds van der Pol's oscillator term by term, and solves it to 100 decimal places. */
#include <pivp.h>
#include <stdio.h>

enum { DIM = 2 };

static const struct term {
    size_t equation;
    const char *coefficient;
    uint32_t exponents[DIM];
} terms[] = {
    {0, "1", {0, 1}},  /* x' = v       */
    {1, "1", {0, 1}},  /* v' = v       */
    {1, "-1", {2, 1}}, /*      - x^2 v */
    {1, "-1", {1, 0}}, /*      - x     */
};

int main(void) {
    const char *y0[DIM] = {"2", "0"};
    pivp_system *system;
    pivp_solution *s = NULL;

    pivp_status status = pivp_system_new(DIM, &system);
    for (size_t i = 0; status == PIVP_OK && i < sizeof terms / sizeof *terms; i++)
        status = pivp_system_add_term(system, terms[i].equation, terms[i].coefficient,
                                      terms[i].exponents, DIM);
    if (status == PIVP_OK)
        status = pivp_solve_ex(system, "0", y0, DIM, "100", "1e-100", NULL, &s);

    if (status == PIVP_OK)
        for (size_t i = 0; i < DIM; i++)
            puts(pivp_ball_decimal(pivp_solution_value(s, i)));
    else
        fprintf(stderr, "%s\n", pivp_last_error());

    pivp_solution_free(s);
    pivp_system_free(system);
    return status != PIVP_OK;
}
