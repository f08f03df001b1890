#include "demand/demand.h"

#include "base/pool.h"

bool add_destinations(pool *memory, const uint32_t *spots, const double *weights, uint32_t count, demand *trips)
{
    double total = 0, before = 0;
    for (uint32_t i = 0; i < count; i++)
        total += weights[i];
    for (uint32_t i = 0; i <= count; before += i < count ? weights[i] : 0, i++)
        if (!PUSH(memory, trips->destinations, spots[least_of(i, count - 1)]) ||
            !PUSH(memory, trips->destination_marks, (uint32_t)(before / total * UINT32_MAX)))
            return false;
    return true;
}

bool add_origin(pool *memory, origin_row origin, double mean_m, kind_demand *kind, demand *trips)
{
    kind->weight += origin.weight;
    kind->weighted_m += origin.weight * mean_m;
    kind->end_origin = trips->origins.count + 1;
    return PUSH(memory, trips->origins, origin);
}
