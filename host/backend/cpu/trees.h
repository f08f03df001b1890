/* The searches of a choice job that keeps one tree of paths from each source. */
#ifndef WEND_BACKEND_CPU_TREES_H
#define WEND_BACKEND_CPU_TREES_H

#include "backend/backend.h"

/* Its costs are small whole numbers, and it has a radius. */
bool grow_trees(wend_context *context, const choice_job *job);

#endif
