/* Numbers a map's components, junctions and streets. */
#include "base/structures/sets.h"
#include "base/structures/sort.h"
#include "graph/map.h"

/* Component 0 is the one with most street length. */
static bool number_components(street_map *map, pool *scratch)
{
    uint32_t count = map->junctions.count, *parent = make_sets(scratch, count), *number = NULL;
    keyed_index *by_length = NULL;
    if (!parent || !ALLOCATE(scratch, number, count) || !ALLOCATE(scratch, by_length, count))
        return false;
    for (uint32_t j = 0; j < count; j++)
        by_length[j] = (keyed_index){UINT64_MAX, j};
    const street *streets = map->streets.items;
    for (uint32_t s = 0; s < map->streets.count; s++)
        join_sets(parent, streets[s].from, streets[s].to);
    for (uint32_t s = 0; s < map->streets.count; s++)
        by_length[find_root(parent, streets[s].from)].key -= streets[s].length_cm;
    if (!sort_by_key(scratch, by_length, count))
        return false;
    for (uint32_t rank = 0; rank < count; rank++)
        number[by_length[rank].index] = rank;
    for (uint32_t j = 0; j < count; j++)
        map->junctions.items[j].component = number[find_root(parent, j)];
    return true;
}

static void turn_round(street_map *map, street *turned)
{
    point *line = map->points.items + turned->first_point;
    for (uint32_t i = 0, j = turned->point_count - 1; i < j; i++, j--) {
        point kept = line[i];
        line[i] = line[j];
        line[j] = kept;
    }
    stretch *parts = map->stretches.items + turned->first_stretch;
    for (uint32_t i = 0, j = turned->stretch_count - 1; i < j; i++, j--) {
        stretch kept = parts[i];
        parts[i] = parts[j];
        parts[j] = kept;
    }
    for (stretch *part = parts; part < parts + turned->stretch_count; part++) {
        uint16_t along = part->extra_time[0];
        part->extra_time[0] = part->extra_time[1];
        part->extra_time[1] = along;
    }
    turned->traits = turned_round(turned->traits);
    turned->count_shift_cm = -turned->count_shift_cm;
    uint32_t from = turned->from;
    turned->from = turned->to;
    turned->to = from;
}

static bool sort_junctions(street_map *map, box bounds, pool *scratch)
{
    uint32_t count = map->junctions.count, *new_id = NULL;
    keyed_index *order = NULL;
    junction *before = NULL, *junctions = map->junctions.items;
    if (!ALLOCATE(scratch, order, count) || !ALLOCATE(scratch, new_id, count) ||
        !ALLOCATE(scratch, before, count))
        return false;

    for (uint32_t j = 0; j < count; j++) {
        before[j] = junctions[j];
        order[j] =
            (keyed_index){(uint64_t)junctions[j].component << 32 | hilbert_index(bounds, junctions[j].at), j};
    }
    if (!sort_by_key(scratch, order, count))
        return false;
    for (uint32_t j = 0; j < count; j++) {
        junctions[j] = before[order[j].index];
        new_id[order[j].index] = j;
    }
    for (street *s = map->streets.items; s < map->streets.items + map->streets.count; s++) {
        s->from = new_id[s->from];
        s->to = new_id[s->to];
        if (s->from > s->to)
            turn_round(map, s);
    }
    return true;
}

static bool sort_streets(street_map *map, pool *scratch)
{
    uint32_t count = map->streets.count;
    keyed_index *order = NULL;
    street *before = NULL, *streets = map->streets.items;
    if (!ALLOCATE(scratch, order, count) || !ALLOCATE(scratch, before, count))
        return false;
    for (uint32_t s = 0; s < count; s++) {
        before[s] = streets[s];
        order[s] = (keyed_index){(uint64_t)streets[s].from << 32 | streets[s].to, s};
    }
    if (!sort_by_key(scratch, order, count))
        return false;
    for (uint32_t s = 0; s < count; s++)
        streets[s] = before[order[s].index];
    return true;
}

bool order_map(street_map *map, box bounds)
{
    pool scratch = new_pool(map->memory.context);
    bool ordered = number_components(map, &scratch) && sort_junctions(map, bounds, &scratch) &&
                   sort_streets(map, &scratch);
    pool_free(&scratch);
    return ordered;
}
