#include "syntax/prominence.h"

#include "base/parallel.h"
#include "base/pool.h"
#include "graph/local/anchor.h"
#include "graph/local/dead_ends.h"
#include "graph/local/neighbourhood.h"
#include "graph/locator.h"
#include "syntax/moves.h"

/* Walks of each length start from one street in each square of a grid. Short ones need closer squares, and cost
 * less each. */
static const struct {
    double radius_m, square_m, weight;
} WALKS[] = {{500, 70, 4}, {2000, 280, 1}};

static const double WEIGHT_UNIT_M = 100;
static const double DEAD_END_SHARE =
    0.15; /* Of a usual town's street length. They have no prominence, and rank last. */

/* People know a street, not a pavement: what runs side by side within this shares one prominence. */
static const double STREET_HALF_WIDTH_M = 20;

typedef struct {
    pool *scratch;
    const backend *engine;
    const street_map *map;
    const point *anchors;
    const bool *is_dead_end;
    float *weights;
    uint32_t *lucks;
    move_graph moves;
    double *choice;
    locator finder;
    double *prominence;
} prominence_job;

/* One street in each square, drawn by its length and the luck of its place, stands for them all. */
static bool add_walks(prominence_job *job, size_t length)
{
    LIST(keyed_index) order = {0};
    LIST(source_row) sources = {0};
    for (uint32_t id = 0; id < job->map->streets.count; id++)
        if (!job->is_dead_end[id] &&
            !PUSH(job->scratch, order, (keyed_index){square_key(job->anchors[id], WALKS[length].square_m), id}))
            return false;
    if (!sort_by_key(job->scratch, order.items, order.count))
        return false;
    for (uint32_t first = 0, end = 0; first < order.count; first = end) {
        double soonest = INFINITY, total = 0;
        uint32_t drawn = NONE;
        for (; end < order.count && order.items[end].key == order.items[first].key; end++) {
            uint32_t id = order.items[end].index;
            double wait = -log(ldexp((double)(luck_at(job->anchors[id]) >> 12) + 0.5, -52)) / job->weights[id];
            drawn = wait < soonest ? id : drawn;
            soonest = fmin(soonest, wait);
            total += job->weights[id];
        }
        if (!PUSH(job->scratch, sources, (source_row){2 * drawn, (float)total}))
            return false;
    }
    choice_request request = {.radius_m = WALKS[length].radius_m,
                              .is_scaled = true,
                              .street_weights = job->weights,
                              .given_sources = sources.items,
                              .given_count = sources.count,
                              .street_lucks = job->lucks};
    choice_result found;
    if (sources.count > 0 && !measure_choice(job->scratch, job->engine, &job->moves, request, &found))
        return false;
    for (uint32_t id = 0; sources.count > 0 && id < job->map->streets.count; id++)
        job->choice[id] += WALKS[length].weight * found.choice[id];
    return true;
}

enum { STREETS_AN_ITEM = 2048 };

static bool sum_abreast(void *shared, uint32_t worker, uint32_t item)
{
    const prominence_job *job = shared;
    pool scratch = new_pool(job->scratch->context);
    index_list abreast = {0};
    bool going = true;
    (void)worker;
    for (uint32_t id = item * STREETS_AN_ITEM;
         going && id < least_of((item + 1) * STREETS_AN_ITEM, job->map->streets.count); id++) {
        abreast.count = 0;
        going = job->is_dead_end[id] || find_abreast(&scratch, &job->finder, foothold_along(job->map, id, 0.5),
                                                     STREET_HALF_WIDTH_M, &abreast);
        job->prominence[id] = 0;
        for (uint32_t i = 0; i < abreast.count; i++)
            job->prominence[id] += job->choice[abreast.items[i]];
    }
    pool_free(&scratch);
    return going;
}

static bool sum_choice_abreast(pool *memory, pool *scratch, const backend *engine, const street_map *map,
                               measure *prominence)
{
    prominence_job job = {.scratch = scratch,
                          .engine = engine,
                          .map = map,
                          .anchors = anchor_streets(scratch, map),
                          .is_dead_end = find_dead_ends(scratch, map)};
    if (!job.anchors || !job.is_dead_end || !ALLOCATE(scratch, job.weights, map->streets.count) ||
        !ALLOCATE(scratch, job.lucks, map->streets.count) ||
        !ALLOCATE(scratch, job.choice, map->streets.count) ||
        !make_locator(scratch, map, map->streets.count, &job.finder) ||
        !RESERVE(memory, *prominence, map->streets.count))
        return false;
    bool has_through_streets = false;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        job.weights[id] = job.is_dead_end[id] ? 0 : (float)(map->length_m[id] / WEIGHT_UNIT_M);
        job.lucks[id] = (uint32_t)luck_at(job.anchors[id]);
        has_through_streets |= !job.is_dead_end[id];
    }
    if (has_through_streets && !find_moves(scratch, map, MIXED, job.is_dead_end, &job.moves))
        return false;
    for (size_t length = 0; length < COUNT_OF(WALKS); length++)
        if (!add_walks(&job, length))
            return false;
    job.prominence = prominence->items;
    if (!run_in_parallel(scratch->context,
                         (parallel_loop){"ranking streets", "blocks",
                                         divide_up(map->streets.count, STREETS_AN_ITEM), sum_abreast, &job}))
        return false;
    prominence->count = map->streets.count;
    return true;
}

bool find_prominence(pool *memory, const backend *engine, const street_map *map, measure *prominence)
{
    pool scratch = new_pool(memory->context);
    bool found = sum_choice_abreast(memory, &scratch, engine, map, prominence);
    pool_free(&scratch);
    return found;
}

/* Ranks come from a histogram of each neighbourhood, with four bins to each doubling of prominence. */
enum { BINS = 112, RANK_REACH = 3 };

static double renown_of(street_traits traits, ranking_rules rules)
{
    return traits.kind == KIND_MAIN_ROAD      ? rules.main_road
           : traits.kind == KIND_SERVICE_ROAD ? rules.service_road
                                              : 1;
}

static double bin_of(double prominence)
{
    return fmin(fmax(4 * (log2(prominence + 1e-9) + 4), 0), BINS - 0.001);
}

static bool rank_by_histograms(pool *scratch, const street_map *map, const double *prominence,
                               ranking_rules rules, double *ranks)
{
    const point *anchors = anchor_streets(scratch, map);
    neighbourhoods around;
    double *lengths_m = NULL;
    if (!anchors || !make_neighbourhoods(scratch, anchors, map->streets.count, &around) ||
        !ALLOCATE(scratch, lengths_m, (size_t)around.squares.count * BINS))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        lengths_m[(size_t)around.square_of[id] * BINS +
                  (size_t)bin_of(prominence[id] * renown_of(map->streets.items[id].traits, rules))] +=
            prominence[id] == 0 ? 0 : map->length_m[id];
    double *at_least_m =
        sum_around(scratch, &around, lengths_m, BINS, rules.is_of_whole_map ? WHOLE_MAP : RANK_REACH);
    for (size_t i = (size_t)around.squares.count * BINS; at_least_m && i-- > 0;)
        at_least_m[i] += i % BINS == BINS - 1 ? 0 : at_least_m[i + 1];

    for (uint32_t id = 0; at_least_m && id < map->streets.count; id++) {
        const double *own = at_least_m + (size_t)around.square_of[id] * BINS;
        double place = bin_of(prominence[id] * renown_of(map->streets.items[id].traits, rules)),
               luck = ldexp((double)(luck_at(anchors[id]) >> 12), -52);
        size_t bin = (size_t)place;
        double above_m = bin + 1 < BINS ? own[bin + 1] : 0, within = place > 0 ? place - (double)bin : luck;
        ranks[id] = prominence[id] == 0
                        ? 1 - DEAD_END_SHARE * luck
                        : (1 - DEAD_END_SHARE) * (own[bin] + within * (above_m - own[bin])) / own[0];
    }
    return at_least_m != NULL;
}

double *rank_among_neighbours(pool *memory, const street_map *map, const double *prominence,
                              ranking_rules rules)
{
    pool scratch = new_pool(memory->context);
    double *ranks = NULL;
    bool is_ranked = ALLOCATE(memory, ranks, map->streets.count) &&
                     rank_by_histograms(&scratch, map, prominence, rules, ranks);
    pool_free(&scratch);
    return is_ranked ? ranks : NULL;
}
