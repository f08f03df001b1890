/* Finds the trips that an edit can touch.
 *
 * A trip descends the field of its first leg, and then those of the finer legs to its target. It never leaves
 * them. So if it has the same ends as before, and none of those legs or fields has changed, it meets no
 * junction that the edit has touched, and walks just as it did. */
#ifndef WEND_CROWD_AGAIN_SIEVE_H
#define WEND_CROWD_AGAIN_SIEVE_H

#include "crowd/state/roster.h"

typedef struct {
    run_roster *before, *after;                   /* Their plans have the same trips, streams and blocks. */
    const uint16_t *changed_levels[MOST_MEMBERS]; /* For each cohort. */
} trip_sieve;

/* Puts the touched trips of one block on both rosters, and all that are watched. `sieve` is a trip_sieve. */
typedef bool block_sifter(void *sieve, uint32_t worker, uint32_t own_block);
block_sifter IN_EVERY_SET(sift_block);

#endif
