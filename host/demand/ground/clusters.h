/* Groups the spots where trips start, or those where they end, by the patches of ground that they lie in. */
#ifndef WEND_DEMAND_GROUND_CLUSTERS_H
#define WEND_DEMAND_GROUND_CLUSTERS_H

#include "demand/ground/spots.h"

/* A cluster lies in a larger patch of each of these sizes, each twice as wide as the one before. */
enum { WIDTHS = 4 };

/* The spots of one patch that have a weight. */
typedef struct {
    uint32_t first, end; /* In its side's list. */
    float weight;        /* Against the mean of its side's spots. */
    float spread_m2;     /* The mean square of their distances from the middle. */
    point middle;
    uint32_t luck;     /* It belongs to its place on the ground. */
    uint32_t spot;     /* That stands for it... */
    street_point door; /* ...the middle of that... */
    uint32_t from, to; /* ...the ends of that street... */
    uint32_t from_cm,
        to_cm; /* ...and the costs of walking to them from an origin, or from them to a destination. */
    uint32_t within[WIDTHS]; /* The larger patch of each width that it lies in. The first is its own. */
} cluster;

/* The origins, or the destinations. */
typedef struct {
    index_list spots; /* Of the ground. */
    LIST(double) weights;
    LIST(cluster) clusters;
    double mean_weight;
    index_list patch_keys; /* For each patch of every width: a key that no edit changes. */
} trip_side;

/* `weights` is for each spot of the ground, and `size` is that of the clusters' patches. */
bool gather_side(pool *memory, const ground *town, const double *weights, uint32_t size, bool is_of_origins,
                 trip_side *side);

/* Puts a cluster's door where its spot lies on a map. */
void place_door(const street_map *map, spot_row spot, bool is_of_origins, cluster *group);

/* FAR_CM unless their doors are on one street. */
static inline uint32_t along_one_street_cm(const street_map *map, const cluster *origin, const cluster *goal)
{
    return origin->door.street == goal->door.street
               ? walk_along(map, goal->door.street, origin->door.along_cm, goal->door.along_cm)
               : FAR_CM;
}

#endif
