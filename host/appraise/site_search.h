/* The tables of a site survey, and its search. Unlike that of kernels/common/lane_search.h, it keeps every
 * centimetre, so that a walk which an edit leaves alone saves exactly nothing. */
#ifndef WEND_APPRAISE_SITE_SEARCH_H
#define WEND_APPRAISE_SITE_SEARCH_H

#include "base/instruction_sets.h"
#include "base/parallel.h"
#include "graph/walking/walks.h"

/* The sites as they lie on one map. */
typedef struct {
    walk_network walks;
    const street_point *sites;
    approach_row *approaches; /* For each site. */
    uint32_t site_count;
    street_index by_street;
} sited_map;

typedef struct {
    uint32_t lanes[LANES];
} distance_row;

/* How far every site is from each of a few points, which are searched from at once. That is quickest if they
 * are near each other. A thread needs its own. */
typedef struct {
    OWN_CACHE_LINES pool memory;
    const sited_map *town;
    street_point sources[LANES];
    uint32_t source_count, radius_cm;
    distance_row *junctions_cm; /* FAR_CM beyond the radius. */
    uint8_t *states;            /* For each junction. */
    uint64_t *heap;
    index_list junctions; /* Those that any lane has reached. */
    uint64_t *is_near;    /* A bit for each site on their streets. */

    /* Of the lane that was last taken. */
    uint32_t lane;
    street_point from;
    index_list reached; /* Sites, in order. */
    uint32_t *away_cm;  /* For each site; FAR_CM beyond the radius. */
} site_survey;

enum { NOT_MET, AT_REST, ON_THE_HEAP };

/* Fills in the survey's distances and junctions, which are empty, from its sources. */
typedef void source_searcher(site_survey *survey);
source_searcher IN_EVERY_SET(search_from_sources);

#endif
