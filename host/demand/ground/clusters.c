#include "demand/ground/clusters.h"

#include "base/pool.h"
#include "geometry/position.h"

void place_door(const street_map *map, spot_row spot, bool is_of_origins, cluster *group)
{
    const street *s = &map->streets.items[spot.street];
    group->door = middle_of_spot(spot);
    group->from = s->from;
    group->to = s->to;
    uint32_t id = spot.street, at_cm = group->door.along_cm;
    group->from_cm = is_of_origins ? walk_along(map, id, at_cm, 0) : walk_along(map, id, 0, at_cm);
    group->to_cm =
        is_of_origins ? walk_along(map, id, at_cm, s->length_cm) : walk_along(map, id, s->length_cm, at_cm);
}

static void find_middle(const ground *town, const trip_side *side, bool is_of_origins, cluster *group)
{
    const spot_row *spots = town->spots.items;
    const double *weights = side->weights.items;
    point sum = {0, 0};
    double total = 0, spread = 0, least_m2 = INFINITY;
    for (uint32_t i = group->first; i < group->end; i++) {
        sum = moved(sum, point_of(spots[side->spots.items[i]].centre), weights[i]);
        total += weights[i];
    }
    const point middle = {sum.x / total, sum.y / total};
    const spot_row *nearest = &spots[side->spots.items[group->first]];
    for (uint32_t i = group->first; i < group->end; i++) {
        point apart = minus(point_of(spots[side->spots.items[i]].centre), middle);
        spread += dot(apart, apart) * weights[i];
        if (dot(apart, apart) < least_m2)
            least_m2 = dot(apart, apart), nearest = &spots[side->spots.items[i]];
    }
    group->weight = (float)(total / side->mean_weight);
    group->spread_m2 = (float)(spread / total);
    group->middle = middle;
    group->spot = (uint32_t)(nearest - spots);
    group->luck = town->lucks[group->spot];
    place_door(town->map, *nearest, is_of_origins, group);
}

bool gather_side(pool *memory, const ground *town, const double *weights, uint32_t size, bool is_of_origins,
                 trip_side *side)
{
    cluster next = {0};
    double total = 0;
    uint32_t starts[PATCH_SIZES] = {0}; /* The rank of the first spot of the present patch of each size. */
    if (!RESERVE(memory, side->spots, town->spots.count) || !RESERVE(memory, side->weights, town->spots.count))
        return false;
    for (uint32_t i = 0, new_patches = 0; i < town->spots.count; i++) {
        uint32_t spot = town->order[i];
        new_patches = most_of(new_patches, town->new_patches[i]);
        for (uint32_t smaller = 0; smaller < town->new_patches[i]; smaller++)
            starts[smaller] = town->ranks ? town->ranks[i] : i;
        if (!(weights[spot] > 0) || town->spots.items[spot].street == NONE)
            continue;
        next.first = side->spots.count;
        for (uint32_t width = 0; width < WIDTHS && new_patches > size; width++) {
            uint32_t own_size = least_of(size + width, most_of(size, PATCH_SIZES - 2));
            if (new_patches <= own_size)
                continue;
            next.within[width] = side->patch_keys.count;
            if (!PUSH(memory, side->patch_keys, starts[own_size] * WIDTHS + width))
                return false;
        }
        if (new_patches > size && !PUSH(memory, side->clusters, next))
            return false;
        side->spots.items[side->spots.count++] = spot;
        total += side->weights.items[side->weights.count++] = weights[spot];
        side->clusters.items[side->clusters.count - 1].end = side->spots.count;
        new_patches = 0;
    }
    side->mean_weight = total / most_of(side->spots.count, 1);
    for (uint32_t c = 0; c < side->clusters.count; c++)
        find_middle(town, side, is_of_origins, &side->clusters.items[c]);
    return true;
}
