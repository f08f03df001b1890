/* Betweenness and integration: the back end searches the core, and the folded trees are worked out here. */
#include "syntax/measures.h"

#include "backend/sweep.h"
#include "base/pool.h"
#include "base/text.h"
#include "syntax/core.h"

#include <stdio.h>

static void unfold_betweenness(const core *folded, const sweep_job *job, double *betweenness)
{
    for (uint32_t id = 0; id < folded->map->streets.count; id++)
        betweenness[id] = 0;
    for (uint32_t s = 0; s < folded->net.street_count; s++) /* The search met each pair from both its ends. */
        betweenness[folded->map_street[s]] = ldexp((double)job->loads[s], -LOAD_BITS) / 2;
    for (uint32_t i = 0; i < folded->twigs.count; i++)
        betweenness[folded->twigs.items[i].street] = (double)twig_pairs(folded, folded->twigs.items[i]);
}

/* For each junction, the sum of its distances to the rest of its component. */
static bool unfold_distances(pool *scratch, const core *folded, const sweep_job *job, double *sum_m)
{
    const street_map *map = folded->map;
    double *in_trees_m = NULL; /* For each component: from every folded junction to its root. */
    if (!ALLOCATE(scratch, in_trees_m, map->info.components))
        return false;
    for (uint32_t i = 0; i < folded->twigs.count; i++) {
        twig leaf = folded->twigs.items[i];
        in_trees_m[street_component(map, leaf.street)] +=
            folded->carried[leaf.junction] * map->length_m[leaf.street];
    }
    for (uint32_t j = 0; j < folded->net.junction_count; j++) {
        uint32_t id = folded->map_junction[j];
        sum_m[id] = (double)job->distances[j] / 100 + in_trees_m[map->junctions.items[id].component];
    }
    /* A step out along a twig comes nearer to what it carries, and leaves the rest behind. */
    for (uint32_t i = folded->twigs.count; i-- > 0;) {
        twig leaf = folded->twigs.items[i];
        double all = folded->component_size[street_component(map, leaf.street)];
        sum_m[leaf.junction] =
            sum_m[leaf.parent] + (all - 2.0 * folded->carried[leaf.junction]) * map->length_m[leaf.street];
    }
    return true;
}

static double closeness(double others, double sum_m)
{
    return sum_m > 0 ? others / sum_m : 0;
}

struct measuring {
    pool memory;
    core folded;
    uint32_t samples; /* 0 if every junction is a source. */
    sweep_work sweep;
};

static bool set_up_measuring(const backend *engine, const street_map *map, uint32_t samples, uint64_t seed,
                             measuring *work)
{
    pool *memory = &work->memory;
    const core *folded = &work->folded;
    source_list sources;
    bool sampled = false;
    if (!find_core(memory, map, &work->folded) ||
        !pick_sources(memory, folded, samples, seed, &sources, &sampled))
        return false;
    work->samples = sampled ? samples : 0;
    sweep_job job = {.net = folded->net,
                     .weights = folded->weights,
                     .sources = sources.items,
                     .batch_count = sources.count / LANES};
    return ALLOCATE(memory, job.loads, folded->net.street_count) &&
           ALLOCATE(memory, job.distances, folded->net.junction_count) &&
           set_up_sweep(memory, engine, &job, &work->sweep);
}

measuring *begin_measuring(const backend *engine, const street_map *map, uint32_t samples, uint64_t seed)
{
    measuring *work = allocate_owner(engine->context, sizeof *work);
    if (work && set_up_measuring(engine, map, samples, seed, work) &&
        (!engine->ops->begin_sweep || work->sweep.own.batch_count == 0 ||
         engine->ops->begin_sweep(engine, &work->memory, &work->sweep.own)))
        return work;
    measuring_free(work);
    return NULL;
}

void measuring_free(measuring *work)
{
    if (work && work->sweep.own.begun)
        work->sweep.engine->ops->drop_sweep(work->sweep.engine, &work->sweep.own);
    if (work)
        pool_free(&work->memory);
}

bool finish_measuring(pool *memory, measuring *work, syntax_measures *found)
{
    const core folded = work->folded;
    const street_map *map = folded.map;
    const sweep_job *job = &work->sweep.own;
    uint32_t count = map->streets.count;
    double *sum_m = NULL;
    if (!finish_sweep(&work->memory, &work->sweep) || !ALLOCATE(&work->memory, sum_m, map->junctions.count) ||
        !unfold_distances(&work->memory, &folded, job, sum_m))
        return false;

    found->betweenness.count = found->integration.count = 0;
    if (!RESERVE(memory, found->integration, count) || !RESERVE(memory, found->betweenness, count))
        return false;
    unfold_betweenness(&folded, job, found->betweenness.items);
    for (uint32_t id = 0; id < count; id++) {
        const street *s = &map->streets.items[id];
        double others = folded.component_size[street_component(map, id)] - 1;
        found->integration.items[id] =
            (closeness(others, sum_m[s->from]) + closeness(others, sum_m[s->to])) / 2;
    }
    found->betweenness.count = found->integration.count = count;
    found->samples = work->samples;
    return true;
}

void describe_sampling(const street_map *map, uint32_t samples, char text[static SAMPLING_TEXT_SIZE])
{
    snprintf(text, SAMPLING_TEXT_SIZE,
             "betweenness and integration are estimates, sampled from %s of the %s junctions; "
             "\"wend analyze\" without --samples gives exact ones",
             grouped(samples).text, grouped(map->junctions.count).text);
}
