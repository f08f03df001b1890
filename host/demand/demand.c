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

void draw_goals(const demand *trips, const uint32_t *zones, const uint32_t *keys, uint32_t count,
                uint32_t *spots)
{
    const uint32_t *marks = trips->destination_marks.items;
    const district_row *districts[MOST_DRAWN];
    draw_districts(&trips->zoning, zones, keys, count, districts);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t low = marks[districts[i]->first], high = marks[districts[i]->end];
        spots[i] = low + random_below(luck_of(keys[i], LUCK_DESTINATION), high - low);
    }
    for (uint32_t i = 0; i < count; i++)
        spots[i] =
            trips->destinations.items[find_mark(marks, districts[i]->first, districts[i]->end, spots[i])];
}
