/* The tables by which a zone's trips choose their districts, and the draw itself.
 *
 * A search of summed chances would give most trips another district when any one chance changed. So a zone's
 * districts are the leaves of a binary tree, which splits them by the bits of keys that belong to their places.
 * A trip goes down it by a fresh number of its own at each bit. Then a small change of the chances, or a
 * district more or less, changes few trips but those that it must. */
#ifndef WEND_DEMAND_DRAWING_ZONES_H
#define WEND_DEMAND_DRAWING_ZONES_H

#include "base/instruction_sets.h"
#include "base/structures/sort.h"
#include "kernels/common/random.h"

enum {
    FORK_WORDS = 0xffff
}; /* A trip goes left at a fork if a word below this is also below the fork's mark. */

enum { FORK_BIT_BITS = 6 };

/* A run of destinations that are all about as far from a zone. Each row but the last also holds one fork of the
 * tree. The first is its root. If a fork splits after row s, then its left branch has its fork in row s, and
 * its right in row s + 1. */
typedef struct {
    uint32_t first, end;
    uint32_t fork; /* The row that it splits after, above the bit of the keys that it splits by. */
} district_row;

typedef struct {
    const district_row *districts; /* Neighbouring zones share their districts... */
    const uint8_t *marks;          /* ...but each has its own marks for their forks, and two bytes to spare. */
    uint32_t district_count;
    uint32_t mark_bytes; /* 2, or 1 for a mark that is both of its bytes. */
} zone_row;

static inline uint32_t mark_of_fork(const zone_row *zone, uint32_t fork)
{
    const uint8_t *mark = zone->marks + (size_t)fork * zone->mark_bytes;
    return mark[0] | (uint32_t)mark[zone->mark_bytes - 1] << 8;
}

/* The rows of zones never move, so the tables of an edited map can share those that the edit leaves alone. */
typedef struct {
    LIST(zone_row) zones;
    instruction_set vectors;
    char *room; /* For more rows. */
    size_t room_bytes, taken_bytes;
} zone_tables;

/* Some districts that are being made into a tree. It can be used again and again. */
typedef struct {
    LIST(keyed_index) order;  /* The caller fills this: a different key for each district, and its index. */
    LIST(district_row) below; /* For each fork: the first and the last row below it. */
    LIST(double) sums;
    const district_row *rows; /* The latest that were added. */
} district_tree;

/* Adds the districts to the tables in the order of their keys, with their forks. */
bool add_tree(pool *memory, pool *scratch, const district_row *districts, district_tree *tree,
              zone_tables *zoning);

/* Adds a zone whose trips go to the districts of the latest tree, in proportion to their chances. Those lie
 * `stride` apart, by their indices. Unless `rounding_luck` is NONE, its marks take half the room. That luck
 * rounds each up or down, so that over many zones the errors cancel. */
bool add_zone(pool *memory, const float *chances, uint32_t stride, uint32_t rounding_luck, district_tree *tree,
              zone_tables *zoning);

/* The share of a zone's trips that go to its n-th district. */
double share_of_district(const zone_tables *zoning, uint32_t zone, uint32_t n);

#endif
