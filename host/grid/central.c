/* Path counting (Goldstein et al., algorithms 1 and 2). The paper orders vertices by a priority queue and keeps
 * logarithms. A depth-first walk gives an order for nothing, and a second exponent needs no logarithms. */
#include "grid/search.h"

static const double SCALE_STEP = 0x1p256;

static INLINE double scaled_to(path_count count, int32_t scale)
{
    return count.scale == scale ? count.value : count.scale + 1 == scale ? count.value / SCALE_STEP : 0;
}

static INLINE void add_paths(path_count *sum, path_count more)
{
    if (sum->scale == more.scale && sum->value + more.value < SCALE_STEP) {
        sum->value += more.value;
        return;
    }
    int32_t scale = sum->scale > more.scale ? sum->scale : more.scale;
    double value = scaled_to(*sum, scale) + scaled_to(more, scale);
    *sum = value < SCALE_STEP ? (path_count){value, scale} : (path_count){value / SCALE_STEP, scale + 1};
}

static INLINE uint32_t vertex_before(const lattice *net, uint32_t vertex, uint64_t arrivals)
{
    return after_move(net, vertex, reverse_of(net, (uint32_t)__builtin_ctzll(arrivals)));
}

static INLINE uint32_t start_tally(grid_search *search, uint32_t vertex, uint32_t *count)
{
    grid_label *label = &search->labels[vertex];
    search->tallies[*count] = (path_tally){vertex, label->arrivals, {label->arrivals == 0, 0}, {0, 0}};
    return label->tally = (*count)++;
}

/* Walks back from the goal. A vertex is finished, and put in order, once all before it are. Returns how many.
 */
static uint32_t count_from_start(grid_search *search, uint32_t goal)
{
    uint32_t count = 0, finished = 0, depth = 0;
    search->stack[depth++] = start_tally(search, goal, &count);
    while (depth > 0) {
        path_tally *here = &search->tallies[search->stack[depth - 1]];
        if (here->unvisited == 0) {
            search->order[finished++] = search->stack[--depth];
            continue;
        }
        uint32_t before = vertex_before(search->net, here->vertex, here->unvisited),
                 tally = search->labels[before].tally;
        if (tally == NONE) {
            search->stack[depth++] = start_tally(search, before, &count);
        } else {
            add_paths(&here->from_start, search->tallies[tally].from_start);
            here->unvisited &= here->unvisited - 1;
        }
    }
    return count;
}

static path_tally *tally_before(const grid_search *search, uint32_t vertex, uint64_t arrivals)
{
    return &search->tallies[search->labels[vertex_before(search->net, vertex, arrivals)].tally];
}

static bool is_passed_more(const path_tally *one, const path_tally *other)
{
    int32_t lead = one->from_start.scale + one->to_goal.scale - other->from_start.scale - other->to_goal.scale;
    double paths = one->from_start.value * one->to_goal.value;
    return (lead == 0 ? paths : ldexp(paths, 256 * lead)) > other->from_start.value * other->to_goal.value;
}

/* From the goal, up to but not including the start. */
void trace_central(grid_search *search, uint32_t from, uint32_t to, grid_spots *path)
{
    uint32_t count = count_from_start(search, to);
    search->tallies[0].to_goal.value = 1;
    while (count-- > 0) {
        const path_tally *here = &search->tallies[search->order[count]];
        for (uint64_t arrivals = search->labels[here->vertex].arrivals; arrivals; arrivals &= arrivals - 1)
            add_paths(&tally_before(search, here->vertex, arrivals)->to_goal, here->to_goal);
    }
    for (uint32_t at = to; at != from;) {
        const path_tally *best = tally_before(search, at, search->labels[at].arrivals);
        for (uint64_t arrivals = search->labels[at].arrivals; (arrivals &= arrivals - 1);)
            best = is_passed_more(tally_before(search, at, arrivals), best) ? tally_before(search, at, arrivals)
                                                                            : best;
        path->items[path->count++] = spot_of(search->net, at);
        at = best->vertex;
    }
}
