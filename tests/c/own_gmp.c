/* A host with its own GMP and MPFR, allocator and settings: neither side disturbs the other. */
#include "check.h"
#include <gmp.h>
#include <mpfr.h>

/* Our blocks start inside malloc's, so one that is freed on the wrong side ends the program. */
enum { OFFSET = 32 };

static size_t allocator_calls;

static void *reallocate(void *block, size_t old_size, size_t size) {
    (void)old_size;
    allocator_calls++;
    char *whole = realloc(block ? (char *)block - OFFSET : NULL, size + OFFSET);
    CHECK(whole);
    return whole + OFFSET;
}

static void *allocate(size_t size) { return reallocate(NULL, 0, size); }

static void release(void *block, size_t size) {
    (void)size;
    allocator_calls++;
    free((char *)block - OFFSET);
}

/* Whether the ball holds e and is within 2^-1000, by the host's arithmetic. */
static int holds_e(const char *mid_text, const char *radius_text) {
    mpq_t mid, radius;
    mpfr_t distance;
    mpq_inits(mid, radius, NULL);
    mpfr_init2(distance, 4000);
    CHECK(mpq_set_str(mid, mid_text, 10) == 0 && mpq_set_str(radius, radius_text, 10) == 0);
    mpfr_set_ui(distance, 1, MPFR_RNDN);
    mpfr_exp(distance, distance, MPFR_RNDN);
    mpfr_sub_q(distance, distance, mid, MPFR_RNDN);
    mpfr_abs(distance, distance, MPFR_RNDN);
    int holds = mpfr_cmp_q(distance, radius) <= 0;
    mpq_mul_2exp(radius, radius, 1000);
    holds = holds && mpq_cmp_ui(radius, 1, 1) <= 0;
    mpfr_clear(distance);
    mpq_clears(mid, radius, NULL);
    return holds;
}

int main(void) {
    mp_set_memory_functions(allocate, reallocate, release);
    mpfr_exp_t emin = mpfr_get_emin();
    CHECK(mpfr_set_emin(-10) == 0);
    mpfr_set_default_prec(7);
    mpfr_clear_flags();

    const char *y0[] = {"1"};
    pivp_system *system = parse("y' = y");
    pivp_solution *s;
    CHECK_OK(pivp_solve_ex(system, "0", y0, 1, "1", "2^-1000", NULL, &s));
    const pivp_ball *e = pivp_solution_value(s, 0);
    const char *mid = pivp_ball_mid(e), *radius = pivp_ball_radius(e);
    CHECK(strstr(pivp_ball_decimal(e), "[2.71828182845904523536") && mid_of(e) > 2.7);
    CHECK(allocator_calls == 0 && mpfr_flags_save() == 0);
    CHECK(mpfr_get_emin() == -10 && mpfr_get_default_prec() == 7);

    CHECK(mpfr_set_emin(emin) == 0);
    CHECK(holds_e(mid, radius) && allocator_calls > 0);
    mpfr_free_cache();
    pivp_solution_free(s);
    pivp_system_free(system);
    return 0;
}
