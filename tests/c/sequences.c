/* Seeded random sequences of calls, on good and damaged input. Every call keeps the conventions,
 * and thousands of them leave no memory behind. The argument, if any, is the number of rounds. */
#include "check.h"
#include <malloc.h>
#include <valgrind/valgrind.h>

#define PICK(array) ((array)[below(sizeof(array) / sizeof *(array))])

enum { CALLS_A_ROUND = 25, MAX_DIM = 4, TEXT_SIZE = 256 };

static const char *const texts[] = {
    LORENZ,
    "a = 2; b = a/3\nx'' = -a*x - b*x' # damped",
    "dy/dt = t*y**2 - 0x1.8p1",
    "a = 1.5D-1; θ' = a*(1 - θ)^3; v' = 2θ - v//4",
    "a = 1 +/- 1e-25; x'' = -a*sin(x)",
    "a = pi; x' = sqrt(a + y^2) - exp(-t)*x; y' = log(2 + x^2)/a",
    "a = 3; x' = 1 - a*x; y' = x - y",
};
static const char *const numbers[] = {"0",     "1",         "-8/3",       "0.1",
                                      "1e-20", "2^-70",     "1e30",       "-1e-400",
                                      "pi",    "1/sin(pi)", "[1, 1.001]", "0.5 +/- 1e-30"};
static const char *const events[] = {"x", "x - y", "t - 1/2", "y^2", "x'", "sin(9t)", "1/x", "a"};
static const char *const splinters[] = {
    "(", ")", "^", "*", "/", "-",  "'", "=", ";", "\n", "#", ".", ",",    "e", "0",  "99",
    "t", "a", "x", "y", " ", "\r", "[", "]", "²", "−",  "π", "′", "\xff", "d", "0x", "+/-",
};

static uint64_t state;
static pivp_system *the_system;
static pivp_options *the_options;
static size_t successes, stops, errors;

static size_t below(size_t bound) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(state >> 33) % bound;
}

/* `text`, now and then with splinters put in or over it, or NULL. */
static const char *damaged(const char *text, char buffer[TEXT_SIZE]) {
    snprintf(buffer, TEXT_SIZE, "%s", text);
    for (int edits = 0; edits < 8 && below(5) < 2; edits++) {
        char old[TEXT_SIZE];
        size_t length = (size_t)sprintf(old, "%s", buffer), at = below(length + 1);
        size_t cut = at < length ? below(2) : 0;
        snprintf(buffer, TEXT_SIZE, "%.*s%s%s", (int)at, old, PICK(splinters), old + at + cut);
    }
    return below(50) ? buffer : NULL;
}

static const char *number(char buffer[TEXT_SIZE]) {
    return below(4) ? PICK(numbers) : damaged(PICK(numbers), buffer);
}

static size_t dimension(void) {
    size_t dim = pivp_system_dim(the_system);
    return dim <= MAX_DIM && below(10) ? dim : below(MAX_DIM + 1);
}

static pivp_status sane(pivp_status status) {
    CHECK(status != PIVP_INTERNAL_ERROR && !same(pivp_status_name(status), "unknown status"));
    CHECK(status == PIVP_OK || strlen(pivp_last_error()) > 0);
    return status;
}

static void replace_system(void) {
    char buffer[TEXT_SIZE];
    pivp_system *made;
    pivp_status status = sane(below(5) ? pivp_system_parse(damaged(PICK(texts), buffer), &made)
                                       : pivp_system_new(below(MAX_DIM + 1), &made));
    CHECK((status == PIVP_OK) == (made != NULL));
    if (made) {
        pivp_system_free(the_system);
        the_system = made;
    }
}

/* A refused change leaves the text as it was, and the text always parses back. */
static void change_system(void) {
    char buffer[TEXT_SIZE];
    uint32_t exponents[MAX_DIM];
    for (size_t i = 0; i < MAX_DIM; i++)
        exponents[i] = below(100) ? (uint32_t)below(3) : UINT32_MAX;
    const char *before = pivp_system_text(the_system), *value = number(buffer);
    size_t dim = dimension(), equation = below(MAX_DIM);
    if (sane(below(2) ? pivp_system_add_term(the_system, equation, value, exponents, dim)
                      : pivp_system_set_parameter(the_system, "a", value)) != PIVP_OK) {
        CHECK(pivp_system_text(the_system) == before);
        return;
    }
    pivp_system *copy = parse(pivp_system_text(the_system));
    CHECK(pivp_system_dim(copy) == pivp_system_dim(the_system));
    pivp_system_free(copy);
}

static void change_options(void) {
    char buffer[TEXT_SIZE];
    sane(pivp_options_set_min_step(the_options, number(buffer)));
    sane(pivp_options_set_relative(the_options, below(2) ? "0" : number(buffer)));
    sane(pivp_options_set_method(the_options, below(6) ? PIVP_METHOD_AUTO : (int32_t)below(3)));
    CHECK_OK(pivp_options_set_measure_length(the_options, !below(8)));
    CHECK_OK(pivp_options_set_dense(the_options, !below(3)));
    CHECK_OK(pivp_options_set_jacobian(the_options, !below(5)));
    CHECK_OK(pivp_options_set_threads(the_options, (uint32_t)below(3)));
    if (!below(6))
        sane(pivp_options_add_event(the_options, damaged(PICK(events), buffer),
                                    (int32_t)below(4) - 1, below(3)));
    CHECK_OK(pivp_options_set_step_limit(the_options, 1 + below(20)));
    CHECK_OK(pivp_options_set_memory_limit(the_options, (uint64_t)1 << (14 + below(10))));
}

/* Every form of a ball exists, and its decimal one reads back. */
static void read_ball(const pivp_ball *ball) {
    pivp_system *system = parse("a = 0; y' = a");
    double mid, radius;
    CHECK(pivp_ball_mid(ball) && pivp_ball_radius(ball));
    CHECK_OK(pivp_system_set_parameter(system, "a", pivp_ball_decimal(ball)));
    sane(pivp_ball_double(ball, &mid, &radius));
    CHECK(isfinite(mid) && radius >= 0);
    pivp_system_free(system);
}

/* Reads and frees what a call gave with `status`. */
static void take(pivp_status status, pivp_solution *s, size_t dim) {
    int may_lack_state = status == PIVP_HINT_TOO_SMALL || status == PIVP_UNDECIDED;
    CHECK(sane(status) < 0 ? !s : pivp_solution_dim(s) == dim || (may_lack_state && !s));
    ++*(status < 0 ? &errors : status > 0 ? &stops : &successes);
    for (size_t i = 0; s && i <= dim; i++)
        read_ball(i < dim ? pivp_solution_value(s, i) : pivp_solution_time(s));
    if (pivp_solution_jacobian(s, dim - 1, 0))
        read_ball(pivp_solution_jacobian(s, dim - 1, 0));
    pivp_solution_free(s);
}

static void solve(void) {
    char buffers[MAX_DIM + 4][TEXT_SIZE];
    const char *strings[MAX_DIM + 4];
    for (size_t i = 0; i < MAX_DIM + 4; i++)
        strings[i] = number(buffers[i]);
    const char *t0 = strings[0], *t = strings[1], *other = strings[3], **y0 = strings + 4;
    const char *eps = below(2) ? "1e-12" : strings[2];
    size_t dim = dimension(), solver = below(8);
    pivp_solution *s, *part;
    pivp_status status =
        solver == 0   ? pivp_solve_variable(the_system, t0, y0, dim, t, eps, other, the_options, &s)
        : solver == 1 ? pivp_compute_taylor(the_system, y0, dim, below(30), t, eps, the_options, &s)
                      : pivp_solve_ex(the_system, t0, y0, dim, t, eps, the_options, &s);
    pivp_status read = pivp_solution_at(s, below(2) ? t : other, &part);
    take(read, part, dim);
    read = pivp_solution_event(s, below(pivp_solution_event_count(s) + 1), NULL, &part);
    take(status, s, dim);
    take(read, part, dim);
}

static void play_round(uint64_t seed) {
    static void (*const calls[])(void) = {replace_system, change_system, change_options, solve,
                                          solve};
    state = seed;
    the_system = NULL;
    the_options = new_options();
    CHECK_OK(pivp_options_set_time_limit(the_options, 0.05));
    change_options();
    for (int i = 0; i < CALLS_A_ROUND; i++)
        PICK(calls)();
    pivp_options_free(the_options);
    pivp_system_free(the_system);
}

static size_t heap_in_use(void) {
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

int main(int argc, char **argv) {
    uint64_t rounds = argc > 1 ? strtoull(argv[1], NULL, 10) : RUNNING_ON_VALGRIND ? 40 : 400;
    size_t at_start = heap_in_use();
    for (uint64_t seed = 0; seed < rounds; seed++)
        play_round(seed);
    CHECK(successes > 0 && stops > 0 && errors > 0);
    /* Valgrind finds lost blocks. This finds kept ones, beyond what malloc's own cache may hold. */
    CHECK(heap_in_use() < at_start + 300000);
    return 0;
}
