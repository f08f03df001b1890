/* Reads a file of counts as gates, which are the places where people were counted, and matches each to the
 * streets that it covers. */
#ifndef WEND_FIT_GATES_H
#define WEND_FIT_GATES_H

#include "base/numbers.h"
#include "crowd/outcome/record.h"
#include "fit/coverage.h"
#include "wend/fit.h"

typedef struct {
    const char *id, *name;
    const char *fault;         /* Why it is unmatched; NULL if it is matched. */
    point at;                  /* NAN if it has no position. */
    double count;              /* People an hour; NAN if it is missing. */
    double by_hour[DAY_HOURS]; /* NAN for each hour of the day that has no count of its own. */
    double away_m;             /* From its street. */
    uint32_t first_street, street_count;
    bool is_near_edge;
} gate;

typedef struct {
    LIST(gate) all;
    coverage streets;   /* Each gate has a run of these. */
    index_list matched; /* Places in `all`. */
    double period_s;    /* That one count of the file covers. */
    double *counts;     /* Beside `matched`. */
} gate_set;

/* `run` says which streets are in the study area. Having no matched gate is an error. */
bool read_gates(pool *memory, const street_map *map, const run_record *run, const char *path,
                const wend_count_options *options, account *told, gate_set *gates);

/* For each matched gate, the sum of its streets' values. NULL on failure. */
double *sum_at_gates(pool *memory, const gate_set *gates, const double *values);

#endif
