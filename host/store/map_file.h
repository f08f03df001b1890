/* .wend files. A result folder keeps its run in one, for validating and comparing. */
#ifndef WEND_STORE_MAP_FILE_H
#define WEND_STORE_MAP_FILE_H

#include "graph/map.h"

#include <stdio.h>

#define RUN_FILE "network.wend"

/* What a run found in one street. */
typedef struct {
    double per_hour; /* The mean over any replicates. */
    double variance; /* Of that, from one seed to another. */
    double density_per_m2;
    uint64_t is_reported; /* It is in the study area. */
} street_outcome;

typedef struct {
    LIST(street_outcome) streets;
    char_list settings; /* The text of scenario.ini, with its terminator. */
} run_record;

bool check_map_options(wend_context *context, const wend_map_options *options);

/* From a file of any format. NULL on failure. */
wend_map *load_map_from(wend_context *context, input *file, const wend_map_options *options);

bool is_map_file(const input *file);

/* Fills an empty map. `run` may be NULL. */
bool load_map_file(wend_map *map, pool *scratch, const input *file, run_record *run);

/* With a run, leaves out the isovists, which are large. Errors stay with the stream. */
void write_map_file(FILE *stream, const wend_map *map, const run_record *run);

/* The map of a result folder, which also owns the record. NULL on failure. */
wend_map *load_run(wend_context *context, const char *folder, run_record *run);

#endif
