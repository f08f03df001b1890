/* Inputs that are in memory. Each is given a name that starts with "memory:", and that name then serves
 * wherever the context would take a path: for a map, places, counts, buildings, a scenario and so on. The data
 * is copied, and a name that is used again gets the new data. */
#ifndef WEND_MEMORY_H
#define WEND_MEMORY_H

#include "wend/map.h"

typedef enum { WEND_POINT = 0, WEND_LINE = 1, WEND_RING = 2, WEND_HOLE = 3 } wend_shape_kind;

/* One piece of a row's geometry. A ring ends where it starts, and its holes follow it. It is used in arrays,
 * and will never grow. */
typedef struct {
    uint32_t row, first_point, point_count;
    uint32_t kind; /* A wend_shape_kind. */
} wend_shape;

/* What a CSV file or a GIS layer holds. Start from wend_default_table(). */
typedef struct {
    size_t size;
    uint32_t row_count, column_count;
    const char *const *names; /* Of the columns. */
    const char *const *cells; /* Row after row, as UTF-8 text with a decimal point in numbers. NULL is empty. */
    uint32_t shape_count, point_count;
    const wend_shape *shapes; /* In the order of their rows. */
    const wend_point *points;
    const char *crs; /* "EPSG:27700" or WKT; NULL if it is not known. */
} wend_table;

static inline wend_table wend_default_table(void)
{
    wend_table table = {sizeof table, 0, 0, NULL, NULL, 0, 0, NULL, NULL, NULL};
    return table;
}

WEND_API wend_status wend_add_table(wend_context *context, const char *name, const wend_table *table);

/* The bytes of a file. A name such as "memory:before/network.wend" makes "memory:before" a run's folder. */
WEND_API wend_status wend_add_file(wend_context *context, const char *name, const void *bytes, size_t size);

#endif
