/* Creates a context, chooses its back end, and holds what the back ends have in common. */
#include "backend/backend.h"

#include "base/cluster.h"
#include "base/numbers.h"

#include <stdio.h>
#include <string.h>

wend_context *wend_context_create(const wend_context_options *options)
{
    wend_context first = {0}; /* Takes the failure, if the real one cannot be had. */
    wend_context *context = allocate_owner(&first, sizeof *context);
    if (!context)
        return NULL;
    context->memory.context = context->answers.context = context;
    context->options = wend_default_context_options();
    context->cluster = wend_default_cluster();
    bool is_adopted = adopt_options(context, &context->options, options) &&
                      adopt_options(context, &context->cluster, context->options.cluster);
    context->options.backend =
        copy_text(&context->memory, context->options.backend ? context->options.backend : "auto");
    context->host = survey_machine();
    /* Ranks that were not bound to cores of their own must share them out. */
    if (context->options.threads == 0)
        context->options.threads =
            least_of(context->host.usable_threads,
                     most_of(context->host.processors / most_of(context->cluster.local_ranks, 1), 1));
    context->options.threads = least_of(context->options.threads, MOST_THREADS);
    context->plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!is_adopted || !context->options.backend || !context->plain_locale) {
        wend_context_free(context);
        return NULL;
    }
    return context;
}

static void close_backend(backend *engine)
{
    if (engine && engine->ops && engine->ops->close)
        engine->ops->close(engine);
}

void wend_context_free(wend_context *context)
{
    if (!context)
        return;
    close_backend(context->backend);
    machine_free(&context->host);
    if (context->plain_locale)
        freelocale(context->plain_locale);
    pool_free(&context->answers);
    pool_free(&context->memory);
}

/* A GPU where one works, else the processor; a device asked for by number counts as a GPU. */
static bool open_best(backend *engine)
{
    wend_context *context = engine->context;
    bool is_chosen = context->options.device >= 0;
    if (open_opencl(engine, !is_chosen)) {
        engine->info.reason = is_chosen ? "a device was asked for" : "it is a GPU";
        return true;
    }
    if (is_chosen || context->status != WEND_DEVICE_ERROR)
        return false;
    close_backend(engine);
    const char *reason =
        format_text(&context->memory, "%.*s", (int)strcspn(context->message, "\n"), context->message);
    forget_failure(context);
    if (!reason)
        return fail(context, WEND_NO_MEMORY, "out of memory");
    engine->info.reason = reason;
    return open_cpu(engine);
}

static bool open_named(backend *engine, const char *name)
{
    if (strcmp(name, "auto") == 0)
        return open_best(engine);
    if (strcmp(name, "opencl") == 0)
        return open_opencl(engine, false);
    if (strcmp(name, "cpu") != 0 && strcmp(name, "reference") != 0)
        return fail(engine->context, WEND_BAD_ARGUMENT,
                    "the back end is \"%.60s\", but must be one of: auto opencl cpu reference", name);
    if (engine->context->options.device >= 0 &&
        !warn(&engine->context->memory, NULL,
              "the %s back end uses no OpenCL device, so the choice of device does nothing", name))
        return false;
    return name[0] == 'c' ? open_cpu(engine) : open_reference(engine);
}

const backend *need_backend(wend_context *context)
{
    if (context->backend)
        return context->backend;
    const wend_cluster *cluster = &context->cluster;
    if (cluster->rank >= cluster->ranks || (cluster->ranks > 1 && !cluster->sum)) {
        record_failure(context, WEND_BAD_ARGUMENT,
                       "a cluster needs a rank below its %u ranks, and a way to sum", cluster->ranks);
        return NULL;
    }
    backend *engine = NULL;
    if (!ALLOCATE(&context->memory, engine, 1))
        return NULL;
    *engine = (backend){.context = context,
                        .info = {.reason = "", .threads = context->options.threads},
                        .memory_bytes = context->host.memory_bytes};
    if (!open_named(engine, context->options.backend)) {
        close_backend(engine);
        return NULL;
    }
    return context->backend = engine;
}

wend_status wend_open_backend(wend_context *context, const wend_backend_info **info)
{
    context_enter(context);
    const backend *engine = need_backend(context);
    if (engine && info)
        *info = &engine->info;
    return context_leave(context, engine != NULL);
}

bool sweep_on_backend(wend_context *context, const sweep_job *job)
{
    const backend *engine = need_backend(context);
    sweep_job own = *job;
    uint32_t first = 0;
    own.batch_count = own_share(context, job->batch_count, &first);
    own.sources += (size_t)first * LANES;
    uint64_t fingerprint =
        hash_bytes(hash_bytes(0, job->sources, (size_t)job->batch_count * LANES * sizeof *job->sources),
                   job->net.ways, 2 * (size_t)job->net.street_count * sizeof(way_row));
    return engine && check_ranks_agree(context, fingerprint, "map or samples") &&
           (own.batch_count == 0 || engine->ops->sweep(engine, &own)) &&
           sum_over_ranks(context, job->loads, job->net.street_count, sizeof *job->loads) &&
           sum_over_ranks(context, job->distances, job->net.junction_count, sizeof *job->distances);
}

uint32_t agents_in_a_run(const wend_context *context, uint32_t agents, uint32_t workers)
{
    enum { LEAST_RUNS_A_WORKER = 8 };
    uint32_t cached = most_of((uint32_t)(context->host.cache_bytes / 4 / sizeof(agent_row)), 1);
    uint32_t runs = most_of(divide_up(agents / workers, cached), LEAST_RUNS_A_WORKER) * workers;
    return most_of(divide_up(agents, runs), 1);
}

bool note_waypoint(const lone_trip *trip, const trail_row *trail, uint32_t junction, pool *memory)
{
    return !trip->waypoints || !follows_plan(trip->cohort->archetype.strategy) ||
           trail->plan.waypoint != junction || PUSH(memory, *trip->waypoints, junction);
}

void sum_present(const tally_row *tallies, const census_row *census, uint32_t *present)
{
    memset(present, 0, census->street_count * sizeof *present);
    for (uint32_t slice = 0; slice < census->slice_count; slice++)
        for (uint32_t street = 0; street < census->street_count; street++)
            present[street] += tallies++->present;
}

world world_of(const cohort *group, const condition_row *conditions, const uint16_t *seen_density)
{
#define TABLE_ROWS(type, name) group->tables[TABLE_##name].rows,
    return (world){CROWD_TABLES(TABLE_ROWS) conditions, seen_density};
}

void add_trip_totals(trip_totals *sum, const trip_totals *rows, size_t count)
{
    for (const trip_totals *row = rows; row < rows + count; row++) {
        sum->decisions += row->decisions;
        sum->started += row->started;
        sum->arrived += row->arrived;
        sum->abandoned += row->abandoned;
    }
}

void add_team_sums(const sweep_job *job, const uint64_t *loads, const uint64_t *distances, uint32_t team_count)
{
    for (uint32_t team = 0; team < team_count; team++) {
        for (uint32_t s = 0; s < job->net.street_count; s++)
            job->loads[s] += *loads++;
        for (uint32_t j = 0; j < job->net.junction_count; j++)
            job->distances[j] += *distances++;
    }
}

bool report_teams(wend_context *context, const sweep_row *sweep, const team_row *teams, bool *finished)
{
    double begun = 0;
    *finished = true;
    for (uint32_t team = 0; team < sweep->team_count; team++) {
        begun += teams[team].batches_begun;
        *finished &= teams[team].phase == PHASE_FINISHED;
    }
    return report_progress(context, "measuring betweenness", "sources", begun * LANES,
                           (double)sweep->batch_count * LANES);
}
