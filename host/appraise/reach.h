/* What can be reached on foot in some minutes: from given points, or from the middle of every street. */
#ifndef WEND_APPRAISE_REACH_H
#define WEND_APPRAISE_REACH_H

#include "appraise/isochrone.h"
#include "base/structures/columns.h"

enum { COUNTED_USES = 3 }; /* The first of the land uses. */
extern const char *const COUNTED_NAMES[COUNTED_USES];

/* All that lies within some minutes of the points. */
typedef struct {
    double minutes;
    double amounts[COUNTED_USES], street_m;
    isochrone shape;
} reach_band;

typedef struct {
    const street_map *map;  /* The map itself, or a step-free view of it. */
    point_list from;        /* In local metres. */
    LIST(reach_band) bands; /* The caller gives their minutes, rising. */
} reach_survey;

/* With points, it fills in the bands and adds the column `minutes`. Without, it adds columns for each band. */
bool survey_reach(pool *memory, reach_survey *survey, column_list *columns, account *told);

#endif
