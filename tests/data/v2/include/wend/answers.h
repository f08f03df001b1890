/* Questions that need no simulation: what can be reached, and where a link should be built. docs/answers.md
 * explains both. The map must have been given the scenario, and must outlive the results. */
#ifndef WEND_ANSWERS_H
#define WEND_ANSWERS_H

#include "wend/results.h"

enum { WEND_MOST_BANDS = 16 };

/* Start from wend_default_reach_options(). */
typedef struct {
    size_t size;
    bool step_free;
    uint32_t point_count;     /* Up to 1,024. With none, the sums are for every street. */
    const wend_point *points; /* As for wend_map_find_junction(). */
    uint32_t band_count;      /* With none, the bands are of 5, 10 and 15 minutes. */
    const double *minutes;
} wend_reach_options;

static inline wend_reach_options wend_default_reach_options(void)
{
    wend_reach_options options = {sizeof options, false, 0, NULL, 0, NULL};
    return options;
}

/* `options` may be NULL. */
WEND_API wend_status wend_reach(wend_map *map, const wend_scenario *scenario, const wend_reach_options *options,
                                wend_results **results);

typedef struct {
    double minutes;
    double residents, jobs, shops, street_m; /* All that is within them. */
} wend_band;

/* Of a reach from points, shortest first; NULL past the last. Valid until the next call of this function with
 * these results. */
WEND_API const wend_band *wend_results_band(wend_results *results, uint32_t index);

/* Start from wend_default_suggest_options(). */
typedef struct {
    size_t size;
    uint32_t best;          /* How many to keep. With 0, all of the user's, or 20 of wend's own. */
    const char *candidates; /* A file of lines, or NULL for wend to find its own. */
    const char *crs;        /* Of that file, if it names none. */
} wend_suggest_options;

static inline wend_suggest_options wend_default_suggest_options(void)
{
    wend_suggest_options options = {sizeof options, 0, NULL, NULL};
    return options;
}

/* Ranks links by the walking time that each would save, for each metre of it. `options` may be NULL. */
WEND_API wend_status wend_suggest(wend_map *map, const wend_scenario *scenario,
                                  const wend_suggest_options *options, wend_results **results);

typedef struct {
    const char *name;
    wend_point from, to;
    double length_m, flow_per_hour, minutes_saved_per_hour;
} wend_link;

/* Best first; NULL past the last. Valid until the next call of this function with these results. */
WEND_API const wend_link *wend_results_link(wend_results *results, uint32_t index);

#endif
