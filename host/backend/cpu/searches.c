#include "backend/cpu/searches.h"

#include "backend/cpu/kernels.h"
#include "backend/cpu/ladders.h"
#include "backend/cpu/trees.h"
#include "base/context.h"
#include "base/parallel.h"
#include "base/pool.h"

static bool make_sweep(const backend *engine, pool *memory, const sweep_job *job, cpu_sweep *run)
{
    size_t teams = engine->info.threads, rows = teams * job->row.rung_count;
    *run = (cpu_sweep){.job = job};
    return ALLOCATE(memory, run->climbs, rows) && ALLOCATE(memory, run->paths, rows) &&
           ALLOCATE(memory, run->is_climbed, rows) && ALLOCATE(memory, run->distances, rows) &&
           ALLOCATE(memory, run->loads, teams * job->row.link_count);
}

bool cpu_begin_sweep(const backend *engine, pool *memory, sweep_job *job)
{
    cpu_sweep *run = NULL;
    if (!ALLOCATE(memory, run, 1) || !make_sweep(engine, memory, job, run))
        return false;
    run->spare = (team_loop){job->batch_count, ((const cpu_kernels *)engine->own)->sweep, run};
    if (start_spare_work(&engine->context->team, engine->info.threads, &run->spare))
        job->begun = run;
    return true;
}

void cpu_drop_sweep(const backend *engine, const sweep_job *job)
{
    if (job->begun)
        stop_spare_work(engine->context->team, &((cpu_sweep *)job->begun)->spare);
}

bool cpu_sweep_sources(const backend *engine, const sweep_job *job)
{
    const cpu_kernels *kernels = engine->own;
    pool scratch = new_pool(engine->context);
    const cpu_sweep *begun = job->begun;
    uint32_t teams = engine->info.threads,
             done = begun ? stop_spare_work(engine->context->team, &begun->spare) : NONE;
    cpu_sweep run;
    if (begun && done != NONE) {
        run = *begun;
        run.first_batch = done;
    }
    bool swept = ((begun && done != NONE) || make_sweep(engine, &scratch, job, &run)) &&
                 run_in_parallel(engine->context,
                                 (parallel_loop){"measuring betweenness", "batches",
                                                 job->batch_count - run.first_batch, kernels->sweep, &run});
    if (swept) {
        add_slices(job->link_loads, run.loads, job->row.link_count, teams);
        add_slices(job->rung_distances, run.distances, job->row.rung_count, teams);
    }
    pool_free(&scratch);
    return swept;
}

bool cpu_build_fields(const backend *engine, const field_job *job)
{
    if (job->chordal)
        return build_fields_by_ladders(engine->context, job);
    const cpu_kernels *kernels = engine->own;
    pool scratch = new_pool(engine->context);
    size_t builders = engine->info.threads, rows = builders * (job->junction_count + 1);
    cpu_fields run = {.job = job};
    bool built =
        ALLOCATE(&scratch, run.nearness, rows) && ALLOCATE(&scratch, run.lists, rows * FIELD_LISTS) &&
        ALLOCATE(&scratch, run.covered, builders * chapters_for(job->junction_count) * LANES) &&
        run_in_parallel(engine->context, (parallel_loop){"building mental maps", "bundles", job->bundle_count,
                                                         kernels->build_fields, &run});
    pool_free(&scratch);
    return built;
}

static bool seek_all(pool *scratch, const choice_job *job)
{
    wend_context *context = scratch->context;
    uint32_t workers = least_of(context->options.threads, job->row.source_count);
    cpu_choice run = {.job = job, .row = job->row};
    run.row.worker_count = workers;
    run.row.steps = NARROW_CHOICE_STEPS;
    size_t rows = (size_t)workers * job->row.node_count;
    if (!ALLOCATE(scratch, run.labels, rows) || !ALLOCATE(scratch, run.onward, rows) ||
        !ALLOCATE(scratch, run.heap, rows) || !ALLOCATE(scratch, run.lists, rows * CHOICE_LISTS) ||
        !ALLOCATE(scratch, run.sums, rows) ||
        !ALLOCATE(scratch, run.loads, (size_t)workers * job->row.arc_count) ||
        !ALLOCATE(scratch, run.seekers, workers))
        return false;
    for (uint32_t finished = 0; finished < workers;) {
        double begun = finished = 0;
        run_in_parallel(
            context,
            (parallel_loop){.count = workers, .work = IN_SET(context->vectors, kernels)->seek, .job = &run});
        for (uint32_t i = 0; i < workers; i++) {
            begun += run.seekers[i].sources_begun;
            finished += run.seekers[i].phase == PHASE_FINISHED;
        }
        if (!report_choosing(context, &run.row, begun))
            return false;
    }
    add_slices(sums_as_numbers(job), (const uint64_t *)(void *)run.sums, node_sum_count(job), workers);
    add_slices(job->loads, run.loads, job->row.arc_count, workers);
    return true;
}

bool choose_on_host(wend_context *context, const choice_job *job)
{
    if (job->row.is_tree)
        return grow_trees(context, job);
    pool scratch = new_pool(context);
    bool chosen = seek_all(&scratch, job);
    pool_free(&scratch);
    return chosen;
}

bool cpu_look(const backend *engine, const sight_job *job)
{
    const cpu_kernels *kernels = engine->own;
    pool scratch = new_pool(engine->context);
    cpu_sight run = {.job = job, .row = job->row};
    uint32_t workers = run.row.worker_count = engine->info.threads;
    run.row.steps = NARROW_SIGHT_STEPS;
    bool going = ALLOCATE(&scratch, run.scores, (size_t)workers * (run.row.longest + 2)) &&
                 ALLOCATE(&scratch, run.lookers, workers);
    for (bool finished = false; going && !finished;)
        going = run_in_parallel(engine->context,
                                (parallel_loop){.count = workers, .work = kernels->look, .job = &run}) &&
                report_lookers(engine->context, &run.row, run.lookers, &finished);
    pool_free(&scratch);
    return going;
}
