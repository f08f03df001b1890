#include "backend/sweep.h"

#include "base/cluster.h"
#include "base/numbers.h"
#include "base/pool.h"

static link_row flatten_link(const shortcut *link, uint32_t to)
{
    int exponent = 1, carry = 1;
    float paths = link->paths == 1 ? 1 : 2 * frexpf(2 * (float)frexpl(link->paths, &exponent), &carry);
    return (link_row){to, link->length_cm, paths, exponent - 1 + carry - 1};
}

/* The links up come first, in the hierarchy's order. `down_of` gets the place of each from its other end. */
static bool flatten_hierarchy(pool *memory, const hierarchy *ranked, sweep_job *job, uint32_t *down_of)
{
    uint32_t count = job->net.junction_count, link_count = ranked->links.count;
    rung_row *rungs = NULL;
    link_row *links = NULL;
    if (!ALLOCATE(memory, rungs, (size_t)count + 2) || !ALLOCATE(memory, links, 2 * (size_t)link_count))
        return false;
    /* Counts go two places up. Summing, then filling, moves each to its own place. */
    rungs[0].first_down = rungs[1].first_down = link_count;
    for (uint32_t i = 0; i < link_count; i++)
        rungs[ranked->links.items[i].higher + 2].first_down++;
    for (uint32_t j = 0; j < count; j++) {
        rungs[j + 2].first_down += rungs[j + 1].first_down;
        rungs[j + 1].first_up = ranked->first_link[j + 1];
        rungs[ranked->rung_of[j]].weight = job->weights[j];
    }
    for (uint32_t i = 0; i < link_count; i++) {
        const shortcut *link = &ranked->links.items[i];
        down_of[i] = rungs[link->higher + 1].first_down++;
        links[down_of[i]] = links[i] = flatten_link(link, link->higher);
        links[down_of[i]].to = link->lower;
    }
    job->row = (sweep_row){count, 2 * link_count};
    job->rungs = rungs;
    job->links = links;
    job->first_rung = ranked->first_rung;
    return ALLOCATE(memory, job->link_loads, job->row.link_count) &&
           ALLOCATE(memory, job->rung_distances, count);
}

static bool make_batches(pool *memory, const hierarchy *ranked, sweep_job *job)
{
    batch_row *batches = NULL;
    if (!ALLOCATE(memory, batches, job->batch_count))
        return false;
    for (uint32_t i = 0; i < job->batch_count * LANES; i++) {
        source_row source = job->sources[i];
        batches[i / LANES].rungs[i % LANES] = source.junction == NONE ? NONE : ranked->rung_of[source.junction];
        batches[i / LANES].weights[i % LANES] = source.weight;
    }
    job->batches = batches;
    return true;
}

static bool unpack_sums(pool *scratch, const hierarchy *ranked, const uint32_t *down_of, const sweep_job *job)
{
    double *link_loads = NULL, *street_loads = NULL;
    if (!ALLOCATE(scratch, link_loads, ranked->links.count) ||
        !ALLOCATE(scratch, street_loads, job->net.street_count))
        return false;
    for (uint32_t i = 0; i < ranked->links.count; i++)
        link_loads[i] = (double)job->link_loads[i] + (double)job->link_loads[down_of[i]];
    if (!unpack_loads(scratch, &job->net, ranked, link_loads, street_loads))
        return false;
    for (uint32_t s = 0; s < job->net.street_count; s++)
        job->loads[s] += (uint64_t)(street_loads[s] + 0.5);
    for (uint32_t j = 0; j < job->net.junction_count; j++)
        job->distances[j] += job->rung_distances[ranked->rung_of[j]];
    return true;
}

static bool sum_results(wend_context *context, const sweep_job *job)
{
    return sum_over_ranks(context, job->loads, job->net.street_count, sizeof(uint64_t)) &&
           sum_over_ranks(context, job->distances, job->net.junction_count, sizeof(uint64_t)) &&
           sum_over_ranks(context, job->link_loads, job->row.link_count, sizeof(uint64_t)) &&
           sum_over_ranks(context, job->rung_distances, job->row.rung_count, sizeof(uint64_t));
}

bool set_up_sweep(pool *memory, const backend *engine, const sweep_job *job, sweep_work *work)
{
    wend_context *context = engine->context;
    sweep_job *own = &work->own;
    uint32_t first = 0;
    *work = (sweep_work){.engine = engine, .own = *job};
    own->batch_count = own_share(context, job->batch_count, &first);
    own->sources += (size_t)first * LANES;
    uint64_t fingerprint =
        hash_bytes(hash_bytes(0, job->sources, (size_t)job->batch_count * LANES * sizeof *job->sources),
                   job->net.ways, 2 * (size_t)job->net.street_count * sizeof(way_row));
    return check_ranks_agree(context, fingerprint, "map or samples") &&
           make_hierarchy(memory, &job->net, strcmp(engine->info.shape, "wide") == 0, &work->ranked) &&
           ALLOCATE(memory, work->down_of, work->ranked.links.count) &&
           flatten_hierarchy(memory, &work->ranked, own, work->down_of) &&
           make_batches(memory, &work->ranked, own);
}

bool finish_sweep(pool *memory, const sweep_work *work)
{
    const backend *engine = work->engine;
    return (work->own.batch_count == 0 || engine->ops->sweep(engine, &work->own)) &&
           sum_results(engine->context, &work->own) &&
           unpack_sums(memory, &work->ranked, work->down_of, &work->own);
}
