/* A locale with a decimal comma changes no input, answer or message. The harness provides it. */
#include "check.h"
#include <locale.h>

static void stop_message(char *message, size_t size) {
    const char *y0[] = {"0.75"};
    pivp_system *system = parse("y' = 1.5*y^2");
    pivp_options *options = new_options();
    pivp_solution *s;
    CHECK_OK(pivp_options_set_min_step(options, "0.001"));
    CHECK(pivp_solve_ex(system, "0", y0, 1, "2.5", "1.5e-9", options, &s) == PIVP_STEP_TOO_SMALL);
    snprintf(message, size, "%s %s", pivp_last_error(), pivp_system_text(system));
    pivp_solution_free(s);
    pivp_options_free(options);
    pivp_system_free(system);
}

int main(void) {
    char plain_message[1024], message[1024];
    pivp_solution *plain = solve_lorenz("2.5e-20");
    CHECK(same_digits(plain, plain)); /* Its strings are made now, in the C locale. */
    stop_message(plain_message, sizeof plain_message);

    CHECK(setlocale(LC_ALL, "de_DE.UTF-8") && same(localeconv()->decimal_point, ","));
    pivp_solution *s = solve_lorenz("2.5e-20");
    CHECK(same_digits(s, plain) && strchr(pivp_ball_decimal(pivp_solution_value(s, 0)), '.'));
    stop_message(message, sizeof message);
    CHECK(same(message, plain_message));
    CHECK(same(localeconv()->decimal_point, ","));

    pivp_solution_free(s);
    pivp_solution_free(plain);
    return 0;
}
