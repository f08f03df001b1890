/* The `cpu` back end: the kernels as C, a worker to a thread. */
#include "backend/cpu/cpu.h"

#include "backend/cpu/kernels.h"
#include "backend/cpu/searches.h"
#include "base/context.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "base/pool.h"
#include "kernels/crowd/census.h"

#include <stdlib.h>

static bool cpu_choose(const backend *engine, const choice_job *job)
{
    return choose_on_host(engine->context, job);
}

static bool cpu_start(const backend *engine, const crowd_plan *plan, ledger *books, void **simulation)
{
    enum { STRETCHES_A_PART = 2048 };
    cpu_simulation *run = allocate_owner(engine->context, sizeof *run);
    *simulation = run;
    if (!run)
        return false;
    uint32_t workers = engine->info.threads;
    run->kernels = engine->own;
    run->plan = plan;
    run->books = books;
    run->census = plan->census;
    run->census.slice_count = workers;
    run->census_parts = divide_up(plan->census.stretch_count, STRETCHES_A_PART);
    if (!ALLOCATE(&run->memory, run->tallies, workers * tally_count(&plan->census)) ||
        !ALLOCATE(&run->memory, run->totals, workers))
        return false;
    memcpy(run->tallies, books->tallies, tally_count(&plan->census) * sizeof *run->tallies);
    memcpy(run->totals->trips, books->trips, sizeof books->trips);
    return true;
}

/* The agents are walked where they lie. The largest parties go first, so that the threads finish together. */
static bool cpu_take_agents(void *simulation, roster *everyone)
{
    cpu_simulation *run = simulation;
    run->everyone = everyone;
    run->parties.count = 0;
    for (uint32_t i = 0; i < everyone->party_count; i++) {
        uint32_t count = everyone->parties[i].count;
        if (count > 0 && !PUSH(&run->memory, run->parties, (keyed_index){NONE - count, i}))
            return false;
    }
    return sort_by_key(&run->memory, run->parties.items, run->parties.count);
}

static bool cpu_return_agents(void *simulation)
{
    ((cpu_simulation *)simulation)->everyone = NULL;
    return true;
}

static bool run_kernel(cpu_simulation *run, cpu_kernel *kernel, uint32_t items)
{
    return run_in_parallel(run->memory.context, (parallel_loop){.count = items, .work = kernel, .job = run});
}

static bool cpu_advance(void *simulation, window_row window)
{
    cpu_simulation *run = simulation;
    run->window = window;
    if (window.phase != FREE_FLOW && !run_kernel(run, run->kernels->count_stretches, run->census_parts))
        return false;
    if (window.phase != FREE_FLOW && counts_views(run->plan) &&
        !run_kernel(run, run->kernels->count_views, run->census_parts))
        return false;
    return run_kernel(run, run->kernels->walk, run->parties.count);
}

static bool cpu_read(void *simulation)
{
    const cpu_simulation *run = simulation;
    sum_tallies(run->books->tallies, run->tallies, tally_count(&run->census), run->census.slice_count);
    sum_trip_totals(run->books, run->totals, run->census.slice_count);
    return true;
}

static bool cpu_count_own(void *simulation, count_row *own)
{
    const cpu_simulation *run = simulation;
    for (uint32_t row = 0; row < tally_count(&run->census); row++)
        own[row] = sum_slices(&run->census, run->tallies, row);
    return true;
}

static bool cpu_set_elsewhere(void *simulation, const count_row *others)
{
    ((cpu_simulation *)simulation)->elsewhere = others;
    return true;
}

static void cpu_stop(void *simulation)
{
    pool_free(&((cpu_simulation *)simulation)->memory);
}

static const cpu_kernels *choose_kernels(wend_context *context)
{
    const char *wanted = getenv("WEND_CPU"), *chosen = name_of_set(context->vectors);
    if (!wanted || !*wanted || strcmp(wanted, chosen) == 0)
        return IN_SET(context->vectors, kernels);
    record_failure(context, WEND_DEVICE_ERROR,
                   "WEND_CPU is \"%.40s\", which this processor lacks; the most that it has is \"%s\"", wanted,
                   chosen);
    return NULL;
}

bool open_cpu(backend *engine)
{
    static const backend_ops OPS = {.sweep = cpu_sweep_sources,
                                    .begin_sweep = cpu_begin_sweep,
                                    .drop_sweep = cpu_drop_sweep,
                                    .choose = cpu_choose,
                                    .look = cpu_look,
                                    .build_fields = cpu_build_fields,
                                    .start = cpu_start,
                                    .take_agents = cpu_take_agents,
                                    .return_agents = cpu_return_agents,
                                    .advance = cpu_advance,
                                    .read = cpu_read,
                                    .count_own = cpu_count_own,
                                    .set_elsewhere = cpu_set_elsewhere,
                                    .stop = cpu_stop};
    const cpu_kernels *kernels = choose_kernels(engine->context);
    engine->ops = &OPS;
    engine->own = kernels;
    engine->on_host = engine;
    engine->sweeps_fields = true;
    engine->info.name = "cpu";
    engine->info.device = name_of_set(engine->context->vectors);
    return kernels != NULL;
}
