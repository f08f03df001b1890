/* Ranks streets by betweenness, for the mental maps.
 *
 * The ranking feeds decisions, so it must come out the same on every back end, which sums of floats do not. It
 * is therefore a count of its own, in whole numbers, on the shortest-path trees of a fixed sample of sources.
 */
#include "base/numbers.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "syntax/core.h"
#include "syntax/syntax.h"

enum { SAMPLES = 384, SHARE_BITS = 32, PAIR_BITS = 8 };
static const uint64_t SEED = 1; /* Not the scenario's: what people know of a town does not vary between runs. */

typedef struct {
    OWN_CACHE_LINES path_search search;
    uint64_t *beyond; /* For each junction, while a tree is summed. */
    uint64_t *pairs;  /* For each core street. */
} tree_counter;

typedef struct {
    core folded;
    source_list sources;
    tree_counter *counters;
} ranking_job;

/* A pair credits a street in proportion to how far along the path the street lies, so that streets beside a
 * sampled source do not stand out. The credits from a pair's two ends add up to one (linear scaling). */
static bool count_tree(void *shared, uint32_t worker, uint32_t item)
{
    const ranking_job *job = shared;
    source_row source = job->sources.items[item];
    if (source.junction == NONE)
        return true;
    tree_counter *own = &job->counters[worker];
    const path_search *tree = &own->search;
    search_around(&own->search, source.junction, FAR_CM);
    for (uint32_t i = tree->reached_count - 1; i > 0; i--) {
        uint32_t j = tree->reached[i];
        const way_row *way = &tree->net->ways[tree->came_by[j]];
        uint64_t beyond =
            own->beyond[j] + ((uint64_t)job->folded.weights[j] << SHARE_BITS) / tree->distance_cm[j];
        uint64_t middle_cm = tree->distance_cm[j] - way->length_cm / 2;
        own->pairs[way->side / 2] += (beyond * middle_cm >> (SHARE_BITS - PAIR_BITS)) * (uint64_t)source.weight;
        own->beyond[tree->came_from[j]] += beyond;
        own->beyond[j] = 0;
    }
    own->beyond[source.junction] = 0;
    return true;
}

static bool count_pairs(const wend_map *map, pool *scratch, uint64_t *pairs)
{
    uint32_t threads = scratch->context->options.threads;
    ranking_job job;
    const network *net = &job.folded.net;
    bool sampled = false;
    if (!find_core(scratch, map, &job.folded) ||
        !pick_sources(scratch, &job.folded, SAMPLES, SEED, &job.sources, &sampled) ||
        !ALLOCATE(scratch, job.counters, threads))
        return false;
    for (tree_counter *own = job.counters; own < job.counters + threads; own++)
        if (!make_search(scratch, net, &own->search) || !ALLOCATE(scratch, own->beyond, net->junction_count) ||
            !ALLOCATE(scratch, own->pairs, net->street_count))
            return false;
    if (!run_in_parallel(scratch->context,
                         (parallel_loop){"ranking streets", "sources", job.sources.count, count_tree, &job}))
        return false;

    for (uint32_t worker = 0; worker < threads; worker++)
        for (uint32_t s = 0; s < net->street_count; s++)
            pairs[job.folded.map_street[s]] += job.counters[worker].pairs[s];
    for (uint32_t i = 0; i < job.folded.twigs.count; i++)
        pairs[job.folded.twigs.items[i].street] = twig_pairs(&job.folded, job.folded.twigs.items[i])
                                                  << PAIR_BITS;
    return true;
}

static bool rank_streets(wend_map *map, pool *scratch)
{
    uint32_t count = map->streets.count;
    uint64_t *pairs = NULL;
    keyed_index *order = NULL;
    if (!ALLOCATE(scratch, pairs, count) || !ALLOCATE(scratch, order, count) ||
        !count_pairs(map, scratch, pairs))
        return false;
    /* Ties go by a hash: by id, one side of town would win them all. */
    for (uint32_t id = 0; id < count; id++)
        order[id] = (keyed_index){(uint32_t)scramble(id), id};
    if (!sort_by_key(scratch, order, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        order[i].key = ~pairs[order[i].index];
    if (!sort_by_key(scratch, order, count) || !RESERVE(&map->memory, map->ranking, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        map->ranking.items[map->ranking.count++] = order[i].index;
    return true;
}

bool need_ranking(wend_map *map)
{
    if (map->ranking.count > 0)
        return true;
    double began_s = clock_s();
    pool scratch = new_pool(map->memory.context);
    bool ranked = rank_streets(map, &scratch);
    pool_free(&scratch);
    map->seconds.build += clock_s() - began_s;
    return ranked;
}
