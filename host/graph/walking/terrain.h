/* What slopes and steps mean to someone on foot: how much longer a street takes, and which streets are closed
 * to those who need a step-free way. */
#ifndef WEND_GRAPH_WALKING_TERRAIN_H
#define WEND_GRAPH_WALKING_TERRAIN_H

#include "graph/map.h"

#include <stdlib.h>

/* How many times as long a walk takes at this rise for each metre, by Tobler's hiking function. Nobody is taken
 * to go faster than on the flat. */
double slope_time_factor(double rise);

bool has_slopes(const street_map *map);

/* Adds the points at which the height of the ground must be known, street by street. */
bool list_height_points(pool *memory, const street_map *map, point_list *points);

/* Gives the streets, or only the new links, their slopes, from the heights at those points. Returns the share
 * of the length on the ground whose heights are all NAN, and which stays flat. */
double set_slopes(street_map *map, const double *heights_m, bool only_links);

static inline bool has_measured_incline(street_traits traits)
{
    return traits.slope_per_mille != 0 && abs(traits.slope_per_mille) != UNMEASURED_SLOPE;
}

/* The steepest slope that is known, from the ground or from the street's own tag. */
uint32_t steepest_per_mille(street_traits traits);

/* The same map as someone has it who cannot use steps, escalators or slopes over `steepest_percent`. Streets
 * keep their numbers, but those are barred both ways and FAR_CM long in its network. It shares the map's
 * memory. Its base is the same view of the map's base. */
bool make_step_free_view(pool *memory, const street_map *map, double steepest_percent, street_map *view);

#endif
