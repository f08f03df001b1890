/* Measures what this machine's memory delivers to all its threads: bytes a second when read in order, and when
 * single cache lines are read at random with many requests under way, as the agent kernel reads them. */
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { WORDS = 1 << 27, LINE_WORDS = 8, READS = 1 << 24, AHEAD = 32, HUGE_PAGE = 2 << 20 };

static size_t random_line(uint64_t read)
{
    uint64_t mixed = (read * 0x9e3779b97f4a7c15U) ^ (read * 0x9e3779b97f4a7c15U >> 29);
    return (size_t)(mixed * 0xbf58476d1ce4e5b9U >> 32) % (WORDS / LINE_WORDS) * LINE_WORDS;
}

int main(void)
{
    uint64_t *words = aligned_alloc(HUGE_PAGE, WORDS * sizeof *words), sum = 0;
    if (!words)
        return 1;
    madvise(words, WORDS * sizeof *words, MADV_HUGEPAGE);
#pragma omp parallel for
    for (size_t i = 0; i < WORDS; i++)
        words[i] = 1;

    double began_s = omp_get_wtime();
#pragma omp parallel for reduction(+ : sum)
    for (size_t i = 0; i < WORDS; i += LINE_WORDS)
        sum += words[i];
    double in_order_s = omp_get_wtime() - began_s;

#pragma omp parallel for reduction(+ : sum)
    for (uint64_t read = 0; read < READS; read++) {
        __builtin_prefetch(words + random_line(read + AHEAD));
        sum += words[random_line(read)];
    }
    double at_random_s = omp_get_wtime() - began_s - in_order_s;

    printf("%g %g\n", WORDS * 8.0 / in_order_s, READS * 8.0 * LINE_WORDS / at_random_s);
    free(words);
    return sum != WORDS / LINE_WORDS + READS;
}
