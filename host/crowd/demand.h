/* Where trips start and end. */
#ifndef WEND_CROWD_DEMAND_H
#define WEND_CROWD_DEMAND_H

#include "graph/map.h"
#include "kernels/crowd_layout.h"
#include "scenario/scenario.h"

/* Sorted by component, then along a Hilbert curve. */
typedef struct {
    LIST(spot_row) spots;
    uint32_t *marks; /* For each spot, and one more. */
} spot_set;

/* A destination's chance is its weight times exp(-straight-line distance / decay). A table over all pairs would
 * be quadratic, so origins are grouped into small zones, and each zone sees the destinations as a list of
 * districts: small ones nearby, and larger ones far off, where a little more distance matters less. */
typedef struct {
    spot_set origins, destinations;
    index_list first_lot;
    LIST(lot_row) lots;
} demand;

bool make_demand(pool *memory, const wend_map *map, const scenario *settings, demand *trips);

/* Fills in the zones and districts, given the spots. */
bool make_districts(pool *memory, const wend_map *map, double decay_m, demand *trips);

static inline position position_of(point p)
{
    return (position){(int32_t)lround(p.x * 100), (int32_t)lround(p.y * 100)};
}

static inline point point_of(position p)
{
    return (point){p.x_cm / 100.0, p.y_cm / 100.0};
}

#endif
