/* Prints how many products of two digits the processor can form and add up in a second, with the
 * instructions of the direct kernel and nothing to load. */
#define _POSIX_C_SOURCE 200809L
#include <immintrin.h>
#include <stdio.h>
#include <time.h>

enum { CHAINS = 7, LANES = 4, ROUNDS = 1000000, TRIES = 50 };

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double rate(void) {
    __m256i digit = _mm256_set1_epi32(3), sums[CHAINS] = {0};
    double start = now();
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 7
        for (int chain = 0; chain < CHAINS; chain++) {
            sums[chain] = _mm256_add_epi64(sums[chain], _mm256_mul_epi32(digit, digit));
            /* Keeps the compiler from knowing the digit, or dropping the sum. */
            __asm__ volatile("" : "+x"(digit), "+x"(sums[chain]));
        }
    }
    return (double)ROUNDS * CHAINS * LANES / (now() - start);
}

int main(void) {
    double best = 0;
    for (int try = 0; try < TRIES; try++) {
        double latest = rate();
        best = latest > best ? latest : best;
    }
    printf("%.0f\n", best);
    return 0;
}
