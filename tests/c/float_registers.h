/* The processor's floating-point registers, reached without the C library. */
#ifndef FLOAT_REGISTERS_H
#define FLOAT_REGISTERS_H

#include <stdint.h>

#if defined(__x86_64__)
#include <xmmintrin.h>

enum { UPWARD = 0x4000, DOWNWARD = 0x2000, FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40 };
enum { DEFAULT_CONTROL = 0x1f80, TRAPS = 0x1f80, FLAGS = 0x3f };

static inline unsigned control(void) { return _mm_getcsr() & ~(unsigned)FLAGS; }
static inline void set_control(unsigned bits) { _mm_setcsr(bits); }

/* All the control bits and flags, of SSE and of the x87. */
static inline uint64_t environment(void) {
    uint16_t x87_control, x87_status;
    __asm__ volatile("fnstcw %0; fnstsw %1" : "=m"(x87_control), "=m"(x87_status));
    return (uint64_t)x87_control << 32 | (uint64_t)(x87_status & FLAGS) << 16 | _mm_getcsr();
}
#elif defined(__aarch64__)
/* One bit flushes both, and few of these processors can trap. */
enum { UPWARD = 1 << 22, DOWNWARD = 2 << 22, FLUSH_RESULTS = 1 << 24, FLUSH_OPERANDS = 1 << 24 };
enum { DEFAULT_CONTROL = 0, TRAPS = 0 };

static inline unsigned control(void) {
    uint64_t bits;
    __asm__ volatile("mrs %0, fpcr" : "=r"(bits));
    return (unsigned)bits;
}

static inline void set_control(unsigned bits) {
    __asm__ volatile("msr fpcr, %0" : : "r"((uint64_t)bits));
}

/* All the control bits and flags. */
static inline uint64_t environment(void) {
    uint64_t flags;
    __asm__ volatile("mrs %0, fpsr" : "=r"(flags));
    return (uint64_t)control() << 32 | flags;
}
#endif

#endif
