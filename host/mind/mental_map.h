/* Mental maps (thesis IV.4): which streets a person knows. People know the most prominent streets first, and
 * locals know more of them than visitors do. */
#ifndef WEND_MIND_MENTAL_MAP_H
#define WEND_MIND_MENTAL_MAP_H

#include "scenario/scenario.h"
#include "syntax/prominence.h"

static inline uint32_t mental_map_words(const street_map *map)
{
    return map->streets.count / 32 + 1;
}

/* Sets a bit for each of the most prominent streets that make up `known_share` of the length around them.
 * `ranks` are from rank_among_neighbours(), and with a share of 1 may be NULL. */
void fill_mental_map(const street_map *map, const double *ranks, double known_share, uint32_t *known);

/* Of the streets, by their prominence alone. A strategy that has no use for a mental map knows them all. */
double known_share(const scenario *settings, const archetype *kind);

bool know_alike(const scenario *settings, const archetype *one, const archetype *other);

/* The mental maps of all the archetypes that have a share, one after another. `prominence` may be NULL if none
 * knows less than all. NULL on failure. */
uint32_t *make_mental_maps(pool *memory, const street_map *map, const double *prominence,
                           const scenario *settings);

/* The same for an edited map, from those of its base. People know what they knew, and everyone knows a new
 * link. It gives back `known` if that is NULL, or if the map has no base. */
const uint32_t *carry_mental_maps(pool *memory, const street_map *map, const uint32_t *known,
                                  const scenario *settings);

#endif
