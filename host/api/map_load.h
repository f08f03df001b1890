/* Loads a map from any file, by taking it through the stages that read and build it, and saves one that is
 * built. */
#ifndef WEND_API_MAP_LOAD_H
#define WEND_API_MAP_LOAD_H

#include "crowd/outcome/record.h"
#include "files/input.h"

bool check_map_options(wend_context *context, const wend_map_options *options);

/* From a file of any format. NULL on failure. */
wend_map *load_map_from(wend_context *context, input *file, const wend_map_options *options);

/* The map of a result folder, which also owns the record. NULL on failure. */
wend_map *load_run(wend_context *context, const char *folder, run_record *run);

#endif
