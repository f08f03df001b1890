/* Space syntax: measures of how each street stands in the network as a whole. Betweenness counts the shortest
 * paths that use a street, and integration says how near it is to all the others. */
#ifndef WEND_SYNTAX_MEASURES_H
#define WEND_SYNTAX_MEASURES_H

#include "backend/backend.h"
#include "base/structures/columns.h"
#include "graph/map.h"

typedef struct {
    measure betweenness, integration; /* By metric distance, with no radius. */
    uint32_t samples;    /* The sources that those two were estimated from, or 0 if they are exact. */
    column_list further; /* For other costs, radii and weights. */
} syntax_measures;

/* Replaces the betweenness and integration in `found`. With `samples` 0 they are exact. */
typedef struct measuring measuring;
measuring *begin_measuring(const backend *engine, const street_map *map, uint32_t samples, uint64_t seed);

/* Threads that are idle between those two may do some of the work. It can be finished only once. */
bool finish_measuring(pool *memory, measuring *work, syntax_measures *found);

/* Takes NULL. */
void measuring_free(measuring *work);

bool check_analysis_options(wend_context *context, const wend_analysis_options *options);

/* Measures the options' other costs, radii and weights. Each replaces any column of its name in `further`. */
bool measure_further(pool *memory, const backend *engine, const street_map *map,
                     const wend_analysis_options *options, column_list *further);

enum { SAMPLING_TEXT_SIZE = 256 };

/* The warning that goes with measures that were sampled. */
void describe_sampling(const street_map *map, uint32_t samples, char text[static SAMPLING_TEXT_SIZE]);

#endif
