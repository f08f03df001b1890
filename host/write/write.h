/* The files of a result folder. Each writer may run on a thread of its own, and allocates only from `scratch`.
 */
#ifndef WEND_WRITE_WRITE_H
#define WEND_WRITE_WRITE_H

#include "crowd/crowd.h"

typedef struct {
    const char *name;
    const double *values; /* For each street. */
    int decimals;
} column;

typedef struct {
    const wend_map *map;
    const wend_crowd *crowd; /* NULL without a simulation. */
    LIST(column) measures;   /* The columns that follow a street's identity. */
    warning_list warnings;   /* About the folder. */
    double began_s;          /* When writing did. */
} results;

typedef bool writer(FILE *stream, pool *scratch, const results *what);

writer write_streets_csv, write_streets_geojson, write_summary, write_flows_png;

#endif
