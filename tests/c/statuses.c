/* The version, the values and names of the statuses, and the life of the last error. */
#include "check.h"

#define CHECK_STATUS(status, value)                                                                \
    CHECK((status) == (value) && same(pivp_status_name(value), #status))

static void version(void) {
    char parts[64];
    snprintf(parts, sizeof parts, "%d.%d.%d", PIVP_VERSION_MAJOR, PIVP_VERSION_MINOR,
             PIVP_VERSION_PATCH);
    CHECK(same(pivp_version(), parts));
    CHECK(same(pivp_version(), PIVP_VERSION_STRING));
}

static void names(void) {
    CHECK_STATUS(PIVP_OK, 0);
    CHECK_STATUS(PIVP_HINT_TOO_SMALL, 1);
    CHECK_STATUS(PIVP_CANCELLED, 2);
    CHECK_STATUS(PIVP_TIME_LIMIT, 3);
    CHECK_STATUS(PIVP_STEP_LIMIT, 4);
    CHECK_STATUS(PIVP_MEMORY_LIMIT, 5);
    CHECK_STATUS(PIVP_STEP_TOO_SMALL, 6);
    CHECK_STATUS(PIVP_TOO_WIDE, 7);
    CHECK_STATUS(PIVP_EVENT, 8);
    CHECK_STATUS(PIVP_UNDECIDED, 9);
    CHECK_STATUS(PIVP_INVALID_ARGUMENT, -1);
    CHECK_STATUS(PIVP_PARSE_ERROR, -2);
    CHECK_STATUS(PIVP_TOO_LARGE, -3);
    CHECK_STATUS(PIVP_IO_ERROR, -4);
    CHECK_STATUS(PIVP_INTERNAL_ERROR, -5);
    CHECK_STATUS(PIVP_UNSUPPORTED, -6);
    CHECK(same(pivp_status_name(INT32_MIN), "unknown status"));
}

static void last_error_outlasts_successes_and_frees(void) {
    CHECK(same(pivp_last_error(), ""));
    CHECK(pivp_options_new(NULL) == PIVP_INVALID_ARGUMENT);
    const char *message = pivp_last_error();
    pivp_system_free(parse("y' = y"));
    pivp_system_free(NULL);
    pivp_options_free(NULL);
    pivp_solution_free(NULL);
    CHECK(pivp_system_text(NULL) == NULL);
    CHECK(pivp_last_error() == message);
    CHECK_SAYS("out is NULL");
}

/* By now the thread's own storage is gone. */
static void fail_at_exit(void) {
    if (pivp_options_new(NULL) != PIVP_INVALID_ARGUMENT || strlen(pivp_last_error()) == 0)
        abort();
}

int main(void) {
    version();
    names();
    last_error_outlasts_successes_and_frees();
    return atexit(fail_at_exit);
}
