/* The files of a result folder. Each writer may run on a thread of its own, and allocates only from `scratch`.
 */
#ifndef WEND_WRITE_WRITE_H
#define WEND_WRITE_WRITE_H

#include "crowd/track_points.h"
#include "wend/route.h"

typedef struct {
    const char *name;
    const double *values; /* For each street. */
    int decimals;
} column;

typedef struct {
    const wend_map *map;
    const wend_crowd *crowd;   /* NULL without a simulation. */
    const wend_router *router; /* NULL unless these are routes. */
    track_list tracks;
    LIST(column) measures; /* The columns that follow a street's identity. */
    warning_list warnings; /* About the folder. */
    double began_s;        /* When writing did. */
} results;

typedef bool writer(FILE *stream, pool *scratch, const results *what);

writer write_streets_csv, write_streets_geojson, write_summary, write_flows_png, write_trajectories;
writer write_routes_png, write_routes_geojson, write_buckets_png;

/* Each writes `before`, then the value. A number has at most 12 decimals. */
void put_after(FILE *stream, const char *before, double value, int decimals);
bool put_json_text(FILE *stream, pool *scratch, const char *before, const char *text);

/* Up to the first feature. */
bool start_geojson(FILE *stream, pool *scratch, const wend_map *map);

/* For the map's source coordinates. */
int place_decimals(const wend_map *map);

#endif
