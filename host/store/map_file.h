/* Reads and writes .wend files, which hold a map that is already built. A result folder keeps its run in one,
 * for validating and comparing. docs/formats.md describes the format. */
#ifndef WEND_STORE_MAP_FILE_H
#define WEND_STORE_MAP_FILE_H

#include "crowd/outcome/record.h"
#include "files/input.h"
#include "store/map_check.h"

#include <stdio.h>

#define RUN_FILE "network.wend"

bool is_map_file(const input *file);

/* Fills an empty map, whose pool then owns the rest. `run` may be NULL. */
bool load_map_file(pool *scratch, const input *file, stored_map stored, run_record *run);

/* The same, from a result folder. */
bool load_run_file(pool *scratch, const char *folder, stored_map stored, run_record *run);

/* With a run, leaves out the isovists, which are large. Errors stay with the stream. */
void write_map_file(FILE *stream, stored_map stored, const run_record *run);

#endif
