/* Lays a map's table of costs out as the flat arrays that agents walk and the census counts. */
#ifndef WEND_MIND_TOWN_TABLES_H
#define WEND_MIND_TOWN_TABLES_H

#include "backend/simulation.h"
#include "graph/map.h"
#include "scenario/scenario.h"

/* Fills in the tables of the town among a cohort's, and the plan's census and stretches. */
bool flatten_town(pool *memory, const street_map *map, const scenario *settings, table *tables,
                  crowd_plan *plan);

/* The costs of the ways in a step-free view, from those of the map itself. */
bool flatten_view(pool *memory, const street_map *view, table costs, table *own_costs);

/* The share of its free speed that a crowd of this density keeps. */
double speed_share(double density_per_m2);

/* A weight or a share as the kernels have it. */
static inline uint32_t in_units(double value)
{
    return (uint32_t)lround(value * UNIT);
}

#endif
