/* Gives each archetype of a scenario its mind: all the tables that its agents steer by. Crowds and single trips
 * both start from these. */
#ifndef WEND_MIND_MINDS_H
#define WEND_MIND_MINDS_H

#include "backend/backend.h"
#include "graph/sight/isovists.h"
#include "mind/guidance.h"
#include "mind/town_tables.h"

/* What minds are made from. The prominence and the isovists may be NULL unless the functions below say that
 * they are needed. */
typedef struct {
    const street_map *map;
    const street_map *step_free;   /* A view of it. NULL unless some archetype needs one. */
    const double *prominence;      /* For each street. */
    const double *base_prominence; /* For each street of the map before any edit. */
    const isovist_table *isovists;
    const backend *engine;      /* It builds the fields. */
    double longest_trip_m;      /* That is likely, or INFINITY. */
    earlier_guidance earlier;   /* Zeroed, all the fields are built. */
    const uint32_t *base_known; /* The mental maps before any edit, if those have been made. */
    guidance *fields;           /* Unless it is NULL, it gets them. */
} known_town;

bool minds_need_prominence(const street_map *map, const scenario *settings);
bool minds_need_isovists(const scenario *settings);
bool minds_need_step_free_view(const scenario *settings);

/* Makes a plan that has a cohort for each archetype, with no trips. */
bool plan_minds(pool *memory, known_town town, const scenario *settings, crowd_plan *plan);

#endif
