/* Makes and advances a crowd, for the other files of the API. */
#ifndef WEND_API_CROWD_H
#define WEND_API_CROWD_H

#include "api/crowd_handle.h"

/* What the public functions of these names do. */
wend_crowd *create_crowd(wend_map *map, const scenario *settings);
bool advance_crowd(wend_crowd *crowd, double seconds);

#endif
