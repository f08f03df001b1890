/* Works out where people cross a road, and what controls the traffic there.
 *
 * A path that is mapped across a road, and a street that meets another where the map has only centre lines, are
 * the same case: whoever sets out along a way with a road to the left and a road to the right has crossed that
 * road. So the wait belongs to the way that leaves the junction, and is paid once. */
#ifndef WEND_GRAPH_WALKING_CROSSINGS_H
#define WEND_GRAPH_WALKING_CROSSINGS_H

#include "base/structures/sort.h"
#include "graph/map.h"

/* Finds a map's obstacles by their places. */
typedef struct {
    const street_map *map;
    keyed_index *by_place;
    uint8_t *key_bits; /* Set for the ends of those keys, which saves searching at most places. */
} obstacle_finder;

bool make_obstacle_finder(pool *memory, const street_map *map, obstacle_finder *finder);

/* All that stands at a point of a street's line, taken together. It is zeroed if nothing does. */
obstacle obstacle_at(const obstacle_finder *finder, point at);

/* Whether vehicles use it. The traffic of a crossing is that of the road which it spans. */
static inline bool is_carriageway(const stretch *part)
{
    return part->rules.traffic_per_hour > 0 && part->rules.control == NO_CONTROL;
}

typedef struct {
    passing_rules rules; /* Its control is NO_CONTROL if nothing is crossed. */
    bool is_for_half;
} road_crossing;

/* What is crossed on leaving a junction along one side of a street. */
road_crossing crossing_into(const obstacle_finder *finder, uint32_t side);

/* What is crossed at an obstacle within a stretch. */
road_crossing crossing_within(const stretch *part, obstacle here);

/* What a stretch that is mapped as a crossing crosses, where nothing else says. */
road_crossing crossing_along(const stretch *part);

#endif
