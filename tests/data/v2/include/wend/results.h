/* Results: a table of streets, and the files of a result folder, which docs/formats.md describes. */
#ifndef WEND_RESULTS_H
#define WEND_RESULTS_H

#include "wend/crowd.h"
#include "wend/route.h"

typedef struct wend_results wend_results;

/* A map's measures and, unless `crowd` is NULL, its flows. Neither may change while the results are in use. */
WEND_API wend_status wend_results_create(wend_map *map, const wend_crowd *crowd, wend_results **results);
WEND_API void wend_results_free(wend_results *results);

/* Checks that results could be written to `folder`, and would replace no file that the context has read, so
 * that a long run need not find out at its end. Creates nothing. */
WEND_API wend_status wend_check_folder(wend_context *context, const char *folder);

/* The folder is created if need be. No file gets its real name until all are complete, so a failure leaves
 * earlier results as they were. */
WEND_API wend_status wend_results_save(wend_results *results, const char *folder);

/* Creates the results, saves them and frees them. */
WEND_API wend_status wend_write_results(wend_map *map, const wend_crowd *crowd, const char *folder);

/* One of the folder's files, such as "summary.json", followed by a zero; or "report.json", which is the data of
 * the report; or, for an analysis, "map.html". Valid until the next call of this function with these results.
 */
WEND_API wend_status wend_results_file(wend_results *results, const char *name, const char **bytes,
                                       size_t *size);

typedef struct {
    uint32_t rows, columns;
    const char *const *column_names; /* Those of streets.csv, but for `id`, `name` and `source_ids`. A row's id
                                        is its number. */
    bool is_on_earth;                /* If so, points are longitudes and latitudes. */
    const char *crs;                 /* That the map's source was in; empty for WGS 84. */
} wend_results_info;

WEND_API const wend_results_info *wend_results_describe(const wend_results *results);

typedef struct {
    const double *values;     /* For each row; NAN where it has none. */
    int decimals;             /* That the files give it. */
    const char *const *words; /* If not NULL, each value is a place in this list, which ends with NULL. */
} wend_column;

/* Any column by its name, such as "flow_per_hour". Valid until the next call of this function with these
 * results. */
WEND_API wend_status wend_results_column(wend_results *results, const char *name, const wend_column **values);

/* The street of one row. Valid until the next call of this function with these results. */
WEND_API wend_status wend_results_street(wend_results *results, uint32_t row, const wend_street **street);

/* Draws the trips that a router has kept beside their shortest paths, and writes them as GeoJSON. */
WEND_API wend_status wend_write_routes(const wend_router *router, const char *folder);

/* Writes the archetypes' mental maps, and the isovists at the junctions of some points, as GeoJSON and as
 * pictures. With no points, the isovists are those of the whole study area. */
WEND_API wend_status wend_write_minds(wend_map *map, const wend_scenario *scenario, const wend_point *points,
                                      uint32_t point_count, const char *folder);

#endif
