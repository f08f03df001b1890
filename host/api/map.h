/* The inside of a wend_map: a town, and whatever has been worked out about it so far. Only this layer fills
 * those in, each when it is first needed, and hands them to the stages. */
#ifndef WEND_API_MAP_H
#define WEND_API_MAP_H

#include "mind/minds.h"
#include "store/map_check.h"
#include "write/answers/summary.h"

struct wend_map {
    street_map town;  /* Its pool owns the handle. */
    uint32_t users;   /* The caller, and any copies and preparations that were made from it. */
    wend_map *lender; /* If it is a copy: the map whose tables it shares. */

    /* Each is empty until it is needed. */
    isovist_table isovists;
    measure prominence;
    syntax_measures measures;
    wend_map *unedited;        /* Holds the town's base, if it has one. It has a pool of its own. */
    wend_point *source_points; /* Each of the town's points, once a caller has asked for a street. */

    struct {
        measuring *work; /* NULL unless betweenness has been begun ahead of need. */
        uint32_t samples;
        uint64_t seed;
    } ahead;
    bool owes_measures; /* A copy and its original have them whenever they are asked for. */

    wend_street asked_street;
    stage_times seconds;
};

static inline wend_context *context_of(const wend_map *map)
{
    return map->town.memory.context;
}

/* An empty one, which needs wend_map_free(). NULL on failure. */
wend_map *new_map(wend_context *context);

void drop_work_ahead(wend_map *map);

/* Frees it, unless it has other users. */
void release_map(wend_map *map);

/* The map before any edit. */
static inline wend_map *base_handle(wend_map *map)
{
    return map->town.base ? map->unedited : map;
}

bool need_room_for_base(wend_map *map);

static inline stored_map parts_of(wend_map *map)
{
    wend_map *base = map->unedited;
    return (stored_map){&map->town,
                        &map->isovists,
                        &map->prominence,
                        &map->measures,
                        base ? &base->town : NULL,
                        base ? &base->prominence : NULL};
}

/* Each works out what it names, unless the map has that already. On a large map the measures may be sampled. */
bool need_isovists(wend_map *map);
bool need_prominence(wend_map *map);
bool need_some_measures(wend_map *map);

/* Checks a scenario against the map. `view` gets the view of it that its step-free archetypes have, or NULL. */
bool find_step_free_view(pool *memory, wend_map *map, const scenario *settings, const street_map **view);

/* Works out what a scenario's minds need, and makes a plan with them. It fills in the map, the prominence, the
 * isovists and the engine of `town`. */
bool make_minds(pool *memory, wend_map *map, known_town town, const scenario *settings, crowd_plan *plan);

#endif
