#include "backend/backend.h"

#include "base/cluster.h"
#include "base/numbers.h"
#include "base/pool.h"

#include <stdio.h>
#include <string.h>

bool walk_to_the_end(const backend *engine, void *simulation, roster *rows)
{
    return engine->ops->take_agents(simulation, rows) &&
           engine->ops->advance(simulation, (window_row){.until_ms = NONE, .phase = FREE_FLOW}) &&
           engine->ops->return_agents(simulation);
}

void add_slices(uint64_t *sums, const uint64_t *slices, size_t count, uint32_t slice_count)
{
    for (uint32_t slice = 0; slice < slice_count; slice++)
        for (size_t i = 0; i < count; i++)
            sums[i] += *slices++;
}

bool choose_on_backend(const backend *engine, const choice_job *job)
{
    wend_context *context = engine->context;
    choice_job own = *job;
    uint32_t first = 0;
    own.row.source_count = own_share(context, job->row.source_count, &first);
    own.sources += first;
    return check_ranks_agree(context,
                             hash_bytes(job->row.radius_cm + job->row.source_count, job->arcs,
                                        job->row.arc_count * sizeof(arc_row)),
                             "map or measures") &&
           (own.row.source_count == 0 || engine->ops->choose(engine, &own)) &&
           sum_over_ranks(context, job->loads, job->row.arc_count, sizeof *job->loads) &&
           sum_over_ranks(context, job->sums, node_sum_count(job), sizeof(uint64_t));
}

bool report_choosing(wend_context *context, const choice_row *row, double sources_begun)
{
    return report_progress(context, row->is_scaled ? "ranking streets" : "measuring choice", "sources",
                           sources_begun, row->source_count);
}

bool report_lookers(wend_context *context, const sight_row *row, const looker_row *lookers, bool *finished)
{
    double done = 0;
    for (uint32_t i = 0; i < row->worker_count; i++)
        done += lookers[i].sources_done;
    *finished = done == row->source_count;
    return report_progress(context, "looking around", "cells", done, row->source_count);
}
