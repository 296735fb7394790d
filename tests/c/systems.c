/* Systems from terms, text and files, and the strings that they lend. */
#include "check.h"

/* Whether the first component at t = 1, from all ones at t = 0, is `value`. */
static int reaches(const pivp_system *system, double value) {
    const char *ones[] = {"1", "1"};
    pivp_solution *s;
    CHECK_OK(pivp_solve_ex(system, "0", ones, pivp_system_dim(system), "1", "1e-20", NULL, &s));
    int reached = encloses(pivp_solution_value(s, 0), value, 1e-13);
    pivp_solution_free(s);
    return reached;
}

static int text_reaches(const pivp_system *system, double value) {
    pivp_system *copy = parse(pivp_system_text(system));
    int reached = reaches(copy, value);
    pivp_system_free(copy);
    return reached;
}

static void terms(void) {
    const uint32_t exponents[] = {2, 1};
    pivp_system *system;
    CHECK_OK(pivp_system_new(2, &system));
    CHECK(reaches(system, 1) && text_reaches(system, 1));
    CHECK_OK(pivp_system_add_term(system, 0, "-1/2", exponents, 2));
    CHECK_OK(pivp_system_add_term(system, 0, "-2.5", exponents, 2));
    CHECK(reaches(system, 0.25) && text_reaches(system, 0.25)); /* 1/(1 + 3t) */
    pivp_system_free(system);
}

static void parameters(void) {
    pivp_system *system = parse("a = 1; b = 2*a; y' = b");
    const char *text = pivp_system_text(system);
    CHECK_FAILS(pivp_system_set_parameter(system, "c", "1"), PIVP_INVALID_ARGUMENT, "`c`");
    CHECK(pivp_system_set_parameter(system, "a", "1/0") < 0);
    CHECK(pivp_system_text(system) == text && strlen(text) > 0);
    CHECK(reaches(system, 3));
    CHECK_OK(pivp_system_set_parameter(system, "a", "7/2"));
    CHECK(reaches(system, 8) && text_reaches(system, 8));
    pivp_system_free(system);
}

static void names(void) {
    pivp_system *system = parse("θ'' = -θ");
    CHECK(pivp_system_dim(system) == 2);
    CHECK(same(pivp_system_variable(system, 0), "θ"));
    CHECK(same(pivp_system_variable(system, 1), "θ'"));
    CHECK(!pivp_system_variable(system, 2) && !pivp_system_variable(system, SIZE_MAX));
    pivp_system_free(system);
}

static void files(void) {
    pivp_system *system;
    CHECK_OK(pivp_system_read("examples-c/lorenz.ode", &system));
    CHECK(pivp_system_dim(system) == 3 && same(pivp_system_variable(system, 2), "z"));
    pivp_system_free(system);
    CHECK_FAILS(pivp_system_read("no-such-\xff.ode", &system), PIVP_IO_ERROR, "no-such-");
    CHECK(system == NULL);
}

int main(void) {
    terms();
    parameters();
    names();
    files();
    return 0;
}
