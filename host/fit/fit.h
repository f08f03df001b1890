/* What validating and calibrating find. */
#ifndef WEND_FIT_FIT_H
#define WEND_FIT_FIT_H

#include "fit/gates.h"
#include "fit/statistics.h"
#include "scenario/scenario.h"

typedef struct {
    const char *name; /* That of its column. */
    agreement fit;
    bool is_sampled;
} baseline;

typedef struct {
    gate_set gates;
    double *flows; /* For each matched gate. */
    agreement fit;
    LIST(baseline) baselines;
    const scenario *fitted; /* NULL unless calibrated. */
    double cv_r2_log, spatial_cv_r2_log;
    warning_list warnings;
    const char *json;
} validation;

/* Holds a run against gates that are already read, and makes the text of fit.json. */
bool assess_run(pool *memory, const wend_map *map, const run_record *run, validation *check);

/* Copies the figures to where the caller can have them. */
bool hand_out_fit(wend_context *context, const validation *check, const wend_fit **fit);

#endif
