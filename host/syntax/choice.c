/* Has the choice kernel search a graph of moves, and turns its sums into values for each street. */
#include "backend/cpu/searches.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/structures/sort.h"
#include "kernels/syntax/tree.h"
#include "syntax/moves.h"

typedef LIST(source_row) source_list;

/* Scaled to a mean of 1, which keeps the kernel's whole-number sums in range. Returns the scale. */
static double weigh_nodes(const move_graph *moves, bool by_length, float *weights)
{
    const street_map *map = moves->map;
    uint32_t nodes = moves->first_arc.count - 1;
    double mean_m = map->info.total_length_m / (moves->cost == METRIC ? nodes : map->streets.count);
    for (uint32_t node = 0; node < nodes; node++) {
        double length_m = moves->cost == METRIC ? 0 : map->length_m[node / 2];
        for (uint32_t a = moves->first_arc.items[node];
             moves->cost == METRIC && a < moves->first_arc.items[node + 1]; a++)
            length_m += moves->arcs.items[a].length_cm / 200.0;
        weights[node] = by_length ? (float)(length_m / mean_m) : 1;
    }
    return by_length ? mean_m : 1;
}

static point place_of(const move_graph *moves, uint32_t node)
{
    const street_map *map = moves->map;
    if (moves->cost == METRIC)
        return map->junctions.items[node].at;
    const street *s = &map->streets.items[node / 2];
    return middle_of((box){map->junctions.items[s->from].at, map->junctions.items[s->to].at});
}

static uint64_t square_of(point at, double side_m)
{
    return (uint64_t)(int64_t)floor(at.x / side_m) << 32 ^ (uint32_t)(int64_t)floor(at.y / side_m);
}

/* Sorts the sources by the squares of a grid, the coarsest that has `wanted` with a source in them. With a
 * radius, a square is at most a quarter of that across, however large the map. */
static bool find_squares(pool *memory, const move_graph *moves, choice_request request,
                         const source_list *sources, keyed_index *order)
{
    enum { MOST_TRIES = 80 };
    double side_m = fmin(request.radius_m / 4, 1 << 13);
    for (uint32_t squares = 0, tries = 0; squares < request.samples && tries < MOST_TRIES;
         tries++, side_m *= 0.84) {
        for (uint32_t i = 0; i < sources->count; i++)
            order[i] = (keyed_index){square_of(place_of(moves, sources->items[i].junction), side_m), i};
        if (!sort_by_key(memory, order, sources->count))
            return false;
        squares = 1;
        for (uint32_t i = 1; i < sources->count; i++)
            squares += order[i].key != order[i - 1].key;
        for (uint64_t expected = 2 * (uint64_t)squares; expected < request.samples; expected *= 2)
            side_m *= M_SQRT1_2;
    }
    return true;
}

/* One source in each square, drawn by weight, stands for them all. The draw depends on where they are and not
 * on their numbers, so an edit to the map changes the sample only where it is made. */
static bool sample_sources(pool *memory, const move_graph *moves, choice_request request, source_list *sources)
{
    keyed_index *order = NULL;
    source_list all = *sources;
    *sources = (source_list){0};
    if (!ALLOCATE(memory, order, all.count) || !find_squares(memory, moves, request, &all, order))
        return false;
    for (uint32_t first = 0, end = 0; first < all.count; first = end) {
        source_row drawn = {0};
        double soonest = INFINITY;
        for (; end < all.count && order[end].key == order[first].key; end++) {
            source_row one = all.items[order[end].index];
            uint64_t luck = scramble(square_of(place_of(moves, one.junction), 1) + scramble(request.seed));
            double wait = -log(ldexp((double)(luck >> 12) + 0.5, -52)) / one.weight;
            drawn = (source_row){wait < soonest ? one.junction : drawn.junction, drawn.weight + one.weight};
            soonest = fmin(soonest, wait);
        }
        if (!PUSH(memory, *sources, drawn))
            return false;
    }
    return true;
}

static bool pick_places(pool *memory, const move_graph *moves, const float *weights, choice_request request,
                        source_list *sources, bool *is_sampled)
{
    for (uint32_t node = 0; node + 1 < moves->first_arc.count; node += moves->cost == METRIC ? 1 : 2)
        if ((!request.sources || is_in_box(*request.sources, place_of(moves, node))) &&
            !PUSH(memory, *sources, (source_row){node, weights[node]}))
            return false;
    *is_sampled = request.samples > 0 && request.samples < sources->count;
    return !*is_sampled || sample_sources(memory, moves, request, sources);
}

static void gather(const move_graph *moves, const choice_job *job, double scale, choice_result *found)
{
    static const double DEPTH_UNITS[COST_KINDS] = {[METRIC] = 100, [ANGULAR] = 180, [MIXED] = 2};
    const street_map *map = moves->map;
    double pair = scale * scale / 2 / (1 << LOAD_BITS); /* Each pair was met from both its ends. */
    for (uint32_t a = 0; a < moves->arcs.count; a++)
        for (uint32_t i = moves->first_passed.items[a]; i < moves->first_passed.items[a + 1]; i++)
            found->choice[moves->passed.items[i]] += pair * (double)job->loads[a];
    for (uint32_t id = 0; id < map->streets.count; id++) {
        bool by_ends = moves->cost == METRIC;
        const node_sums *both[] = {&job->sums[by_ends ? map->streets.items[id].from : 2 * id],
                                   &job->sums[by_ends ? map->streets.items[id].to : 2 * id + 1]};
        for (int k = 0; k < 2; k++) {
            double reached = scale * (double)both[k]->reached / (1 << LOAD_BITS);
            double depth = scale * (double)both[k]->depth / (1 << DEPTH_BITS) / DEPTH_UNITS[moves->cost];
            found->choice[id] += by_ends ? 0 : pair * (double)both[k]->through;
            found->reached[id] += by_ends ? reached / 2 : reached;
            found->depth[id] += by_ends ? depth / 2 : depth;
            found->closeness[id] += depth > 0 ? reached / depth / 2 : 0;
        }
        if (!by_ends)
            found->closeness[id] = found->depth[id] > 0 ? found->reached[id] / found->depth[id] : 0;
    }
}

/* What passes a node is what its arcs carry on. */
static void gather_trees(const move_graph *moves, const choice_job *job, choice_result *found)
{
    for (uint32_t node = 0; node < job->row.node_count; node++)
        for (uint32_t a = job->first_arc[node]; a < job->first_arc[node + 1]; a++) {
            double pairs = (double)job->loads[a] / (2 << TREE_BITS); /* Each pair was met from both its ends. */
            found->choice[node / 2] += pairs;
            for (uint32_t i = moves->first_passed.items[a]; i < moves->first_passed.items[a + 1]; i++)
                found->choice[moves->passed.items[i]] += pairs;
        }
}

static bool search_moves(pool *scratch, const backend *engine, const move_graph *moves, choice_request request,
                         choice_result *found)
{
    uint32_t nodes = moves->first_arc.count - 1;
    float *weights = NULL;
    source_list sources = {0};
    choice_job job = {.row = {.node_count = nodes,
                              .arc_count = moves->arcs.count,
                              .pair_bit = moves->cost != METRIC,
                              .radius_cm = (uint32_t)fmin(round(request.radius_m * 100), FAR_CM),
                              .depth_bits = moves->cost == ANGULAR ? ANGLE_BITS : 0,
                              .is_scaled = request.is_scaled,
                              .is_tree = request.street_lucks != NULL},
                      .lucks = request.street_lucks,
                      .first_arc = moves->first_arc.items,
                      .arcs = moves->arcs.items};
    if (!ALLOCATE(scratch, weights, nodes) || !ALLOCATE(scratch, job.sums, nodes) ||
        !ALLOCATE(scratch, job.loads, moves->arcs.count))
        return false;
    double scale = weigh_nodes(moves, request.by_length, weights);
    job.weights = weights;
    for (uint32_t node = 0; request.street_weights && node < nodes; node++)
        weights[node] = request.street_weights[node / 2];
    if (!request.street_weights && !pick_places(scratch, moves, weights, request, &sources, &found->is_sampled))
        return false;
    job.sources = request.street_weights ? request.given_sources : sources.items;
    job.row.source_count = request.street_weights ? request.given_count : sources.count;
    if (!(!engine             ? choose_on_host(scratch->context, &job)
          : request.is_scaled ? engine->ops->choose(engine, &job)
                              : choose_on_backend(engine, &job)))
        return false;
    if (job.row.is_tree)
        gather_trees(moves, &job, found);
    else
        gather(moves, &job, scale, found);
    return true;
}

bool measure_choice(pool *memory, const backend *engine, const move_graph *moves, choice_request request,
                    choice_result *found)
{
    uint32_t count = moves->map->streets.count;
    pool scratch = new_pool(memory->context);
    bool measured = ALLOCATE(memory, found->choice, count) && ALLOCATE(memory, found->reached, count) &&
                    ALLOCATE(memory, found->depth, count) && ALLOCATE(memory, found->closeness, count) &&
                    search_moves(&scratch, engine, moves, request, found);
    pool_free(&scratch);
    return measured;
}
