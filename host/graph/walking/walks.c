#include "graph/walking/walks.h"

#include "base/pool.h"

street_point street_point_of(const street_map *map, foothold on)
{
    return (street_point){
        on.street, least_of((uint32_t)lround(100 * on.along_m), map->streets.items[on.street].length_cm)};
}

point place_of_street_point(const street_map *map, street_point at)
{
    return point_along(street_line(map, at.street), map->streets.items[at.street].point_count,
                       at.along_cm / 100.0);
}

bool make_walk_network(pool *memory, const street_map *map, walk_network *walks)
{
    walks->map = map;
    return make_cost_network(memory, map, &walks->net);
}

/* The heap has room for two starts at each source, as well as for every way. */
bool make_walk_search(pool *memory, const walk_network *walks, walk_search *search)
{
    *search = (walk_search){.map = walks->map};
    if (!make_search(memory, &walks->net, &search->paths))
        return false;
    pool_release(memory, search->paths.heap);
    return ALLOCATE(memory, search->paths.heap, 2 * ((size_t)walks->net.street_count + MOST_WALK_SOURCES + 1));
}

void search_from_points(walk_search *search, const street_point *sources, uint32_t count, uint32_t radius_cm)
{
    search_start starts[2 * MOST_WALK_SOURCES];
    uint32_t start_count = 0;
    for (const street_point *source = sources; source < sources + count; source++) {
        const street *s = &search->map->streets.items[source->street];
        starts[start_count++] =
            (search_start){s->from, walk_along(search->map, source->street, source->along_cm, 0)};
        starts[start_count++] =
            (search_start){s->to, walk_along(search->map, source->street, source->along_cm, s->length_cm)};
    }
    search->sources = sources;
    search->source_count = count;
    search_from_all(&search->paths, starts, start_count, radius_cm);
}

approach_row approach_to(const street_map *map, street_point goal)
{
    const street *s = &map->streets.items[goal.street];
    return (approach_row){{s->from, s->to},
                          {walk_along(map, goal.street, 0, goal.along_cm),
                           walk_along(map, goal.street, s->length_cm, goal.along_cm)}};
}

uint32_t walk_to(const walk_search *search, street_point goal)
{
    const street_map *map = search->map;
    const approach_row approach = approach_to(map, goal);
    uint32_t least_cm = least_of(search->paths.distance_cm[approach.ends[0]] + approach.from_end_cm[0],
                                 search->paths.distance_cm[approach.ends[1]] + approach.from_end_cm[1]);
    for (const street_point *source = search->sources; source < search->sources + search->source_count;
         source++)
        if (source->street == goal.street)
            least_cm = least_of(least_cm, walk_along(map, goal.street, source->along_cm, goal.along_cm));
    return least_of(least_cm, FAR_CM);
}

bool list_streets_reached(pool *memory, const walk_search *search, index_list *streets)
{
    const path_search *paths = &search->paths;
    const network *net = paths->net;
    streets->count = 0;
    for (const uint32_t *j = paths->reached; j < paths->reached + paths->reached_count; j++)
        for (const way_row *way = net->ways + net->first_way[*j]; way < net->ways + net->first_way[*j + 1];
             way++)
            if ((way->side % 2 == 0 || paths->distance_cm[way->to] == FAR_CM) &&
                !PUSH(memory, *streets, way->side / 2))
                return false;
    uint32_t by_junctions = streets->count; /* A source in a long street may reach neither of its ends. */
    for (const street_point *source = search->sources; source < search->sources + search->source_count;
         source++) {
        const street *s = &search->map->streets.items[source->street];
        bool is_listed = least_of(paths->distance_cm[s->from], paths->distance_cm[s->to]) < FAR_CM;
        for (uint32_t i = by_junctions; i < streets->count; i++)
            is_listed |= streets->items[i] == source->street;
        if (!is_listed && !PUSH(memory, *streets, source->street))
            return false;
    }
    return true;
}

bool index_by_street(pool *memory, const street_map *map, const street_point *points, uint32_t count,
                     street_index *index)
{
    if (!ALLOCATE(memory, index->first, (size_t)map->streets.count + 2) ||
        !ALLOCATE(memory, index->members, count))
        return false;
    /* Counts go two places up. Summing, then filling, moves each to its own place. */
    for (uint32_t i = 0; i < count; i++)
        if (points[i].street != NONE)
            index->first[points[i].street + 2]++;
    for (uint32_t id = 0; id < map->streets.count; id++)
        index->first[id + 2] += index->first[id + 1];
    for (uint32_t i = 0; i < count; i++)
        if (points[i].street != NONE)
            index->members[index->first[points[i].street + 1]++] = i;
    return true;
}
