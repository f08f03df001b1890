/* Makes a map's table of costs from its stretches and obstacles, and answers questions of it. A cost is the
 * length of flat street that takes as long to walk. */
#ifndef WEND_GRAPH_WALKING_COSTS_H
#define WEND_GRAPH_WALKING_COSTS_H

#include "graph/map.h"

/* The speed at which such lengths are turned into times. */
static const double WALKING_M_S = 1.34;

/* Fills in `map->costs`, for a map that is indexed. Call it again after a change of slopes or of signals. */
bool find_costs(street_map *map);

/* Says what was assumed about crossings, if the map has any. */
bool account_for_crossings(pool *memory, const street_map *map, account *told);

/* The whole of one side of a street with its waits, or FAR_CM if it is barred. */
static inline uint32_t cost_of_side(const street_map *map, uint32_t side)
{
    return is_barred_side(map, side) ? FAR_CM : map->costs.effort_cm[side] + map->costs.wait_cm[side];
}

/* Between two points of one street, or FAR_CM if that way is barred. A wait at the first point is paid, and one
 * at the second is not. */
uint32_t walk_along(const street_map *map, uint32_t id, uint32_t from_cm, uint32_t to_cm);

/* The point of a street that is reached from `from_cm` at a cost of `budget_cm`. */
double reach_along(const street_map *map, uint32_t side, uint32_t from_cm, double budget_cm);

/* The people a second who can pass along a stretch of a street, both ways together. `per_m_s` is that for a
 * metre of level ground. */
double capacity_per_s(const street_map *map, uint32_t id, const costed_stretch *part, double per_m_s);

/* Of a street's stretches, and of those of its gates whose widths are known. */
double narrowest_m(const street_map *map, uint32_t id);

/* The network with each way as long as it costs. */
bool make_cost_network(pool *memory, const street_map *map, network *costed);

#endif
