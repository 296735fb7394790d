/* The two crossings between the host and the library; float_env.rs has their callers.
 *
 * They are in C because Rust code may not change the floating-point environment: its compiler moves
 * arithmetic as if there were only the default one. A fenv_t holds the rounding mode, the trap
 * masks, the flags and flush-to-zero. Only C99 and POSIX threads are assumed. */
#include <fenv.h>
#include <pthread.h>

/* Some C libraries' fesetenv leaves MXCSR alone. The library then refuses to compute in any state
 * but the default one, and must not trap while it finds out. */
#ifdef __x86_64__
#include <xmmintrin.h>

enum { ALL_MASKED = _MM_MASK_MASK };

static unsigned exchange_trap_masks(unsigned masks) {
    unsigned csr = _mm_getcsr(), before = csr & ALL_MASKED;
    if (before != masks)
        _mm_setcsr(csr ^ before ^ masks);
    return before;
}
#else
enum { ALL_MASKED };

static unsigned exchange_trap_masks(unsigned masks) { return masks; }
#endif

struct host {
    fenv_t environment;
    unsigned trap_masks;
};

static void leave_host(struct host *host) {
    fegetenv(&host->environment);
    host->trap_masks = exchange_trap_masks(ALL_MASKED);
    fesetenv(FE_DFL_ENV);
}

static void return_to_host(const struct host *host) {
    fesetenv(&host->environment);
    exchange_trap_masks(host->trap_masks);
}

/* Calls `body` in the default environment, which every bound assumes, and puts the host's back.
 * Cancellation is off meanwhile, since it would unwind through Rust frames. */
void pivp_enter_library(void (*body)(void *data, struct host *host), void *data) {
    int cancel_state;
    struct host host;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    leave_host(&host);
    body(data, &host);
    return_to_host(&host);
    pthread_setcancelstate(cancel_state, &cancel_state);
}

/* Calls `callback` in the environment `host`, and saves there what it changed. */
void pivp_enter_host(void (*callback)(void *data, struct host *host), void *data,
                     struct host *host) {
    int cancel_state;
    return_to_host(host);
    callback(data, host);
    leave_host(host);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
}
