/* Flows against real counts, and against each other. What these functions hand out is valid until the next call
 * of any of them with the same context. */
#ifndef WEND_FIT_H
#define WEND_FIT_H

#include "wend/results.h"

/* How to read a file of counts. Start from wend_default_count_options(). */
typedef struct {
    size_t size;
    const char *layer;  /* Of a file that has several. */
    const char *column; /* NULL for "count" or another usual name. */
    const char *crs;    /* If the file names none. */
    const char *period; /* The time that a count covers, such as "15m" or "1d". NULL for an hour. */
    double reach_m;     /* A point gate takes the nearest street within this, 0 to 500... */
    double beside_m;    /* ...and any that run beside it within this, such as pavements, 0 to 100. */
} wend_count_options;

static inline wend_count_options wend_default_count_options(void)
{
    wend_count_options options = {sizeof options, NULL, NULL, NULL, NULL, 40, 0};
    return options;
}

/* docs/validation.md defines the figures. One that cannot be had is NAN. */
typedef struct {
    uint32_t gates, matched;
    double r2_log, spearman, geh_under_5;
    double cv_r2_log, spatial_cv_r2_log; /* From calibrating. */
    const char *json;                    /* All of fit.json. */
} wend_fit;

/* Holds the run in `results` against counts. Unless `folder` is NULL, writes the report there. `options` may be
 * NULL. */
WEND_API wend_status wend_validate(wend_context *context, const char *results, const char *counts,
                                   const wend_count_options *options, const char *folder, const wend_fit **fit);

/* Fits the shares of the scenario's archetypes and trips, its number of people, its background and its
 * corrections. Where it names none, a range of them is tried. Writes the fitted run, with its scenario.ini, to
 * `folder`. It takes one run for each pair of an archetype and a kind of trip. */
WEND_API wend_status wend_calibrate(wend_map *map, const wend_scenario *scenario, const char *counts,
                                    const wend_count_options *options, const char *folder,
                                    const wend_fit **fit);

typedef struct {
    uint32_t busier, quieter; /* By more than noise. */
    uint32_t unchanged, added, removed;
    /* What the change of streets does to the first run's trips. They are NAN if those can no longer be worked
     * out. */
    double minutes_saved_per_hour, residents_gaining, residents_losing;
} wend_comparison;

/* Writes the change in every street between two runs. Their maps may differ. */
WEND_API wend_status wend_compare(wend_context *context, const char *before, const char *after,
                                  const char *folder, const wend_comparison **comparison);

/* The same three, but they hand over the results and write nothing. */
WEND_API wend_status wend_validate_results(wend_context *context, const char *run, const char *counts,
                                           const wend_count_options *options, wend_results **results,
                                           const wend_fit **fit);
WEND_API wend_status wend_calibrate_results(wend_map *map, const wend_scenario *scenario, const char *counts,
                                            const wend_count_options *options, wend_results **results,
                                            const wend_fit **fit);
WEND_API wend_status wend_compare_results(wend_context *context, const char *before, const char *after,
                                          wend_results **results, const wend_comparison **comparison);

#endif
