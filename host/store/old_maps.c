#include "store/old_maps.h"

#include "base/pool.h"
#include "site/venues.h"

/* Version 1 did not say what a street is, nor where along it one feature gives way to the next. */
bool upgrade_from_version_1(stored_map stored)
{
    street_map *map = stored.map;
    map->stretches.count = 0;
    for (street *s = map->streets.items; s < map->streets.items + map->streets.count; s++) {
        s->traits.flags = LEVEL_IS_UNKNOWN;
        s->first_stretch = map->stretches.count;
        s->stretch_count = 1;
        if (!PUSH(&map->memory, map->stretches,
                  (stretch){.segment_count = s->point_count - 1,
                            .name = s->name,
                            .source_id = s->source_ids,
                            .width_m = (float)((double)s->area_dm2 / most_of(s->length_cm, 1))}))
            return false;
    }
    /* The weights of its own places were not yet residents, jobs and boardings. */
    static const float UNITS[] = {[ROLE_HOMES] = 2,      [ROLE_WORK] = 4,  [ROLE_SHOPS] = 1,
                                  [ROLE_STATIONS] = 100, [ROLE_OTHER] = 1, [ROLE_NONE] = 1};
    for (venue *v = map->venues.items; v < map->venues.items + map->venues.count; v++)
        if (v->origin == FROM_THE_MAP && v->kind < map->text.count && !map->text.items[map->text.count - 1])
            v->weight *= UNITS[role_of_kind(map->text.items + v->kind)];
    stored.prominence->count = 0; /* It depended on the whole map. */
    return note(&map->memory, &map->told.notes,
                "The map was built by wend 0.1.0, so the kinds and levels of its streets are unknown. Build it "
                "again from its source to have them.");
}

/* Version 2 marked each segment that had signals at either end, where a stretch now says whether its width is
 * assumed. So signals are at the points whose segments are all marked. `is_unmarked` gathers that for the
 * junctions. */
static bool find_signals(street_map *map, const street *s, bool *is_unmarked)
{
    const stretch *first = map->stretches.items + s->first_stretch, *last = first + s->stretch_count - 1;
    const point *at = map->points.items + s->first_point;
    is_unmarked[s->from] |= !first->has_assumed_width;
    is_unmarked[s->to] |= !last->has_assumed_width;
    for (const stretch *part = first; part <= last; part++)
        for (uint32_t i = 1; i <= part->segment_count; i++) {
            const obstacle signals = {.at = *++at, .rules.control = SIGNALS};
            bool is_next_marked = i < part->segment_count || (part < last && part[1].has_assumed_width);
            if (part->has_assumed_width && is_next_marked && !PUSH(&map->memory, map->obstacles, signals))
                return false;
        }
    return true;
}

/* It kept a road's kind, but not its class. */
static void describe_stretches(street_map *map, street *s)
{
    static const float TRAFFIC_PER_HOUR[STREET_KINDS] = {
        [KIND_MAIN_ROAD] = 700, [KIND_MINOR_ROAD] = 100, [KIND_SERVICE_ROAD] = 20};
    s->traits.flags &= (uint16_t)~HAD_SIGNALS;
    for (stretch *part = map->stretches.items + s->first_stretch;
         part < map->stretches.items + s->first_stretch + s->stretch_count; part++) {
        part->has_assumed_width = (s->traits.flags & HAS_ASSUMED_WIDTH) != 0;
        part->rules.traffic_per_hour = TRAFFIC_PER_HOUR[s->traits.kind];
        part->rules.control = s->traits.kind == KIND_CROSSING ? UNMARKED : NO_CONTROL;
        memcpy(part->extra_time, s->traits.extra_time, sizeof part->extra_time);
    }
}

bool upgrade_from_version_2(pool *scratch, street_map *map)
{
    bool *is_unmarked = NULL;
    if (!ALLOCATE(scratch, is_unmarked, map->junctions.count))
        return false;
    for (street *s = map->streets.items; s < map->streets.items + map->streets.count; s++) {
        if (!find_signals(map, s, is_unmarked))
            return false;
        describe_stretches(map, s);
    }
    for (uint32_t j = 0; j < map->junctions.count; j++)
        if (!is_unmarked[j] && !PUSH(&map->memory, map->obstacles,
                                     (obstacle){.at = map->junctions.items[j].at, .rules.control = SIGNALS}))
            return false;
    return note(
        &map->memory, &map->told.notes,
        "The map was built by wend 0.2.0, so it has its signals, but not its zebras, gates or classes of road. "
        "Build it again from its source to have them.");
}
