/* The `cpu` back end's searches: each gives its threads their tables, and runs one kernel over them. */
#ifndef WEND_BACKEND_CPU_SEARCHES_H
#define WEND_BACKEND_CPU_SEARCHES_H

#include "backend/backend.h"

bool cpu_sweep_sources(const backend *engine, const sweep_job *job);
bool cpu_begin_sweep(const backend *engine, pool *memory, sweep_job *job);
void cpu_drop_sweep(const backend *engine, const sweep_job *job);
bool cpu_build_fields(const backend *engine, const field_job *job);
bool cpu_look(const backend *engine, const sight_job *job);

/* This one needs no back end to be open: it has no vector work, so one instruction set is as good as another.
 */
bool choose_on_host(wend_context *context, const choice_job *job);

#endif
