/* Random numbers that depend on what they are for, and not on who draws them or when. */
#ifndef WEND_KERNELS_RANDOM_H
#define WEND_KERNELS_RANDOM_H

#include "kernels/common/dialect.h"

/* Its OpenCL functions are plain `inline`, which leaves them undefined wherever a driver does not inline them.
 */
#ifdef __OPENCL_VERSION__
#define R123_STATIC_INLINE static
#endif
#include <Random123/philox.h>

enum { DRAW_PLACES, DRAW_KEYS, DRAW_DESTINATIONS, DRAW_SOURCES, DRAW_PAIRS };

typedef philox4x32_ctr_t random_words; /* Four uniform 32-bit words, in `v`. */

static INLINE random_words draw_random(uint64_t seed, uint32_t purpose, uint32_t agent, uint32_t counter)
{
    philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
    philox4x32_ctr_t input = {{agent, counter, purpose, 0}};
    return philox4x32_R(10, input, key);
}

/* What a trip's key is asked for. The last few are followed by a number for each place that asks. */
enum {
    LUCK_SPEED = 1,
    LUCK_EXPLORING,
    LUCK_ORIGIN,
    LUCK_GOAL,
    LUCK_DIRECTION,
    LUCK_MEMORY,
    LUCK_PATIENCE,
    LUCK_ARCHETYPE,
    LUCK_RETURN,
    LUCK_DESTINATION,
    LUCK_WATCHED,
    LUCK_FORKS = 1 << 8,
    LUCK_WAYS = 1 << 16,
    LUCK_SIGNALS = 2 << 16,
    LUCK_LANDMARKS = 3 << 16,
    LUCK_TICKETS = 4 << 16
};

/* A trip's key is itself random, so a quick mix draws all that the trip needs from it. The mix is the finaliser
 * of MurmurHash3. */
static INLINE uint32_t luck_of(uint32_t key, uint32_t purpose)
{
    uint32_t word = key + purpose * 0x9e3779b9U;
    word = (word ^ word >> 16) * 0x85ebca6bU;
    word = (word ^ word >> 13) * 0xc2b2ae35U;
    return word ^ word >> 16;
}

/* Turns a random word into a number from 0 up to, but not including, `limit`; 0 if that is 0. */
static INLINE uint32_t random_below(uint32_t word, uint32_t limit)
{
    return (uint32_t)((uint64_t)word * limit >> 32);
}

/* Turns a random word into a weighted choice: the last index from `first` up to `end` whose mark is at most
 * `word`. */
static INLINE uint32_t find_mark(GLOBAL const uint32_t *marks, uint32_t first, uint32_t end, uint32_t word)
{
    for (uint32_t count = end - first; count > 1; count -= count / 2)
        first += count / 2 & (0U - (marks[first + count / 2] <= word));
    return first;
}

#endif
