/* Cuts the streets into spots, which are the short stretches where trips start and end, and groups the spots
 * into patches of several sizes.
 *
 * A patch is the part of a square of ground that is joined up within that square. So the two banks of a river
 * are never one patch, and no patch depends on anything outside its square. */
#ifndef WEND_DEMAND_GROUND_SPOTS_H
#define WEND_DEMAND_GROUND_SPOTS_H

#include "graph/approach.h"
#include "graph/walking/overlay.h"
#include "kernels/crowd/layout.h"

typedef LIST(spot_row) spot_list;

/* Each size of square is twice the one before. The last stands for a whole component. */
enum { PATCH_SIZES = 9, SMALLEST_PATCH_M = 25 };

/* Every street that has trips, cut into spots. Its memory is that of the pool given to make_ground(). */
typedef struct {
    pool *memory;
    const street_map *map;
    uint32_t street_count;
    const bool *is_peopled; /* For each street; NULL if all up to that count have trips. */
    spot_list spots;        /* By street. */
    uint32_t *first_spot;   /* For each street, and one more. */
    point *anchors;         /* For each spot. */
    uint32_t *lucks;        /* For each spot: a random number that belongs to its place. */
    uint32_t *order;        /* The spots, so that each patch is a run. */
    uint8_t *new_patches;   /* Beside `order`: a new patch starts here in each size below this. */
    uint32_t *ranks;        /* Only after an edit, beside `order`: where each spot stood in the base's. */
    approaches ways_in;     /* Made when first needed. */
    bool is_all_joined;     /* In a step-free view, find_spot() then keeps to the largest piece. */
} ground;

/* Which streets have trips. Zeroed, they are those of the largest component. */
typedef struct {
    bool has_islands;
    const street_map *edited; /* If not NULL, so have those that this edit of the map joins to that. */
} ground_extent;

bool make_ground(pool *memory, const street_map *map, ground_extent extent, ground *town);

/* Whether an edit gives people to an island that had none, which changes the base's ground too. */
bool find_if_islands_join(const street_map *edited, bool *do_join);

/* The ground as an edit leaves it. Each spot keeps its number, but lies on the edited streets, and its street
 * is NONE if it has no way out. A patch that the edit cuts in two becomes two. Places cannot be found in it. */
bool carry_ground(const ground *town, const overlay *edit, ground *edited);

/* Where a spot of the base lies after an edit. */
spot_row carry_spot(const overlay *edit, spot_row spot);

static inline uint32_t piece_of_spot(const street_map *map, spot_row spot)
{
    return spot.street == NONE ? NONE : piece_at(map, map->streets.items[spot.street].from);
}

/* After this, find_spot() changes nothing, so several threads may call it. */
bool need_approaches(ground *town);

/* The spot that someone at a point would step onto, or NONE if no street is within FARTHEST_VENUE_M. */
bool find_spot(ground *town, point p, int level, uint32_t *spot);

/* For a foothold on a street that has spots. */
uint32_t spot_under(const ground *town, foothold on);

static inline street_point middle_of_spot(spot_row spot)
{
    return (street_point){spot.street, spot.start_cm + spot.span_cm / 2};
}

position position_along(const street_map *map, uint32_t id, double along_cm);

#endif
