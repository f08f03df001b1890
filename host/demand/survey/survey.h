/* Searches the streets around a few neighbouring zones at once, and sums the chances of the destinations that
 * it finds by district. */
#ifndef WEND_DEMAND_SURVEY_SURVEY_H
#define WEND_DEMAND_SURVEY_SURVEY_H

#include "base/parallel.h"
#include "demand/drawing/zones.h"
#include "demand/ground/clusters.h"
#include "kernels/common/lane_search.h"

/* The destinations, as all surveys see them. */
typedef struct {
    const street_map *map;
    const passage_row *passages;
    const trip_side *goals;
    const uint32_t *first_near, *near; /* For each junction: the clusters on its streets. */
    uint32_t first_destination;        /* Among the demand's. */
    double decay_m;
    double widest_m;          /* No two joined places are farther apart. */
    bool ignores_the_streets; /* Each zone is a whole component, since distance does not matter. */
} survey_ground;

typedef struct {
    uint32_t count; /* Up to LANES. */
    box bounds;     /* Round the middles of its zones, before any edit. */
    const cluster *zones[LANES];
    double nearest_m[LANES], horizon_m[LANES];
} zone_bundle;

typedef struct {
    float lanes[LANES];
} lane_sums;

/* One thread's tables, and what its latest survey found. A chance is against that of a spot of the mean weight
 * that is as near as the zone's nearest. */
typedef struct {
    OWN_CACHE_LINES pool memory;
    lane_search search;
    uint32_t surveys;
    uint32_t *met_in;      /* For each cluster: the latest survey that has reached it. */
    uint32_t *district_of; /* For each patch: its place among the districts, plus one. */
    index_list patches;    /* Beside the districts. */
    LIST(district_row) districts;
    LIST(lane_sums) chances;  /* Beside the districts. */
    lane_sums total, total_m; /* Of the chances, and of each times its distance. */
    district_tree tree;
    pool table_memory; /* Of the rows that it has made, which outlast it. */
    zone_tables tables;
} surveyor;

typedef bool zone_surveyor(const survey_ground *town, const zone_bundle *bundle, surveyor *own);
zone_surveyor IN_EVERY_SET(survey_zones);

#endif
