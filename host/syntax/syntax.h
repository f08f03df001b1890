/* Space syntax: how the streets stand in the network as a whole. */
#ifndef WEND_SYNTAX_SYNTAX_H
#define WEND_SYNTAX_SYNTAX_H

#include "graph/map.h"

/* Makes sure that the map has betweenness and integration, which on a large map may be sampled. */
bool need_some_measures(wend_map *map);

enum { SAMPLING_TEXT_SIZE = 256 };

/* The warning that goes with measures that were sampled. */
void describe_sampling(const wend_map *map, char text[static SAMPLING_TEXT_SIZE]);

/* Makes sure that the map has its streets ranked by prominence (thesis IV.4.4). */
bool need_ranking(wend_map *map);

#endif
