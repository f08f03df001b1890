/* A value for each street, and the name and form that it has in a table of results. */
#ifndef WEND_BASE_STRUCTURES_COLUMNS_H
#define WEND_BASE_STRUCTURES_COLUMNS_H

#include "base/pool.h"

typedef LIST(double) measure;

typedef struct {
    const char *name;
    const double *values; /* For each street; NAN where it has none. */
    int decimals;
    const char *const *words; /* If not NULL, each value is a place in this list, which ends with NULL. */
} column;

typedef LIST(column) column_list;

/* Adds a column, and returns its values to be filled in. NULL on failure. */
static inline double *add_column(pool *memory, column_list *columns, column form, size_t street_count)
{
    double *values = NULL;
    bool has_room = form.name && ALLOCATE(memory, values, street_count);
    form.values = values;
    return has_room && PUSH(memory, *columns, form) ? values : NULL;
}

#endif
