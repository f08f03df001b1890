/* The table of streets that a result folder reports: which streets are its rows, what they are numbered, and
 * what columns they have. The CSV, GeoJSON and GeoPackage files, the pictures and the report are all made from
 * it. */
#ifndef WEND_WRITE_TABLES_STREET_TABLE_H
#define WEND_WRITE_TABLES_STREET_TABLE_H

#include "fit/validate.h"

typedef struct {
    const street_map *map;
    index_list rows;            /* The streets that are reported. */
    uint32_t *street_numbers;   /* For each street: its id in the files, or NONE. */
    uint32_t *junction_numbers; /* The same, for each junction. */
    column_list columns;        /* Those that follow a street's identity. */
} street_table;

/* Makes a table with no columns yet. Its rows are the streets that `run` reports, or with NULL all of them. */
bool number_rows(pool *memory, const street_map *map, const run_record *run, street_table *table);

/* Where a table's flows come from. With neither a crowd nor a record, it has none. */
typedef struct {
    const run_outcome *crowd;
    const run_record *record; /* Of that crowd, or of a run that was read back. */
} flow_source;

/* Adds the columns that docs/formats.md lists for a run or an analysis. */
bool add_usual_columns(pool *memory, const syntax_measures *measures, flow_source flows, street_table *table);

/* NULL if there is none of that name. */
const column *column_named(const street_table *table, const char *name);

/* The size that all but a little of the reported length stays below, rounded up to two digits. */
bool find_hottest(pool *scratch, const street_table *table, const double *values, double *hottest);

/* Adds the columns `kind` and `level`. They follow those of release 0.1.0, so that those keep their places. */
bool add_trait_columns(pool *memory, street_table *table);

/* Adds the ends of each street's prediction interval, to a table that has the flows of a calibrated run. */
bool add_interval_columns(pool *memory, const validation *check, street_table *table);

#endif
