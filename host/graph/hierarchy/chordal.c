#include "graph/hierarchy/chordal.h"

#include "base/pool.h"

/* Beyond so many steps for each junction, searching the streets themselves is quicker. */
enum { MOST_STEPS_A_JUNCTION = 1500, MOST_NEIGHBOURS = 1024 };

typedef struct {
    uint32_t first, count, room; /* Among the eliminator's `lists`. */
    uint32_t turn;               /* In which it was taken out, or NONE. */
    uint32_t stamp;
    uint32_t earlier, later; /* Among those that have as many neighbours. */
} node;

typedef struct {
    pool scratch;
    node *nodes;
    index_list lists;
    uint32_t *order;
    uint32_t heads[MOST_NEIGHBOURS + 1], fewest;
    uint32_t stamp;
    uint64_t steps;
} eliminator;

static void enqueue(eliminator *job, uint32_t j)
{
    uint32_t degree = least_of(job->nodes[j].count, MOST_NEIGHBOURS), head = job->heads[degree];
    job->nodes[j].earlier = NONE;
    job->nodes[j].later = head;
    if (head != NONE)
        job->nodes[head].earlier = j;
    job->heads[degree] = j;
    job->fewest = least_of(job->fewest, degree);
}

static void dequeue(eliminator *job, uint32_t j)
{
    const node own = job->nodes[j];
    *(own.earlier == NONE ? &job->heads[least_of(own.count, MOST_NEIGHBOURS)]
                          : &job->nodes[own.earlier].later) = own.later;
    if (own.later != NONE)
        job->nodes[own.later].earlier = own.earlier;
}

static bool list_neighbours(eliminator *job, const network *net)
{
    enum { SPARE = 3 };
    memset(job->heads, 0xff, sizeof job->heads);
    if (!ALLOCATE(&job->scratch, job->nodes, net->junction_count) ||
        !ALLOCATE(&job->scratch, job->order, net->junction_count) ||
        !RESERVE(&job->scratch, job->lists,
                 4 * (2 * (size_t)net->street_count + SPARE * (size_t)net->junction_count)))
        return false;
    for (uint32_t j = net->junction_count; j-- > 0;) {
        node *own = &job->nodes[j];
        *own = (node){
            .first = job->lists.count, .room = ways_out(net, j) + SPARE, .turn = NONE, .stamp = ++job->stamp};
        job->lists.count += own->room;
        for (const way_row *way = net->ways + net->first_way[j]; way < net->ways + net->first_way[j + 1];
             way++) {
            job->lists.items[own->first + own->count] = way->to;
            own->count += job->nodes[way->to].stamp != job->stamp;
            job->nodes[way->to].stamp = job->stamp;
        }
        enqueue(job, j);
    }
    return true;
}

/* Gives a neighbour of `gone` all the others in its place. */
static bool inherit(eliminator *job, uint32_t heir, uint32_t gone)
{
    node *own = &job->nodes[heir];
    const node from = job->nodes[gone];
    uint32_t first = own->first, kept = 0, stamp = own->stamp = ++job->stamp;
    dequeue(job, heir);
    if (own->count + from.count > own->room) {
        own->room = 2 * (own->count + from.count);
        own->first = job->lists.count;
        if (!RESERVE(&job->scratch, job->lists, own->room))
            return false;
        job->lists.count += own->room;
    }
    uint32_t *lists = job->lists.items, *list = lists + own->first;
    for (uint32_t i = 0; i < own->count; i++) {
        uint32_t other = list[kept] = lists[first + i];
        job->nodes[other].stamp = stamp;
        kept += other != gone;
    }
    for (uint32_t i = 0; i < from.count; i++) {
        uint32_t other = list[kept] = lists[from.first + i];
        kept += job->nodes[other].stamp != stamp;
    }
    job->steps += own->count + from.count;
    own->count = kept;
    enqueue(job, heir);
    return true;
}

/* Each junction is left with the neighbours that it had as it was taken out. `*taken` says how many were. */
static bool eliminate(eliminator *job, uint32_t count, uint32_t *taken)
{
    for (*taken = 0; *taken < count && job->steps <= (uint64_t)MOST_STEPS_A_JUNCTION * count; ++*taken) {
        while (job->heads[job->fewest] == NONE)
            job->fewest++;
        uint32_t j = job->order[*taken] = job->heads[job->fewest];
        dequeue(job, j);
        job->nodes[j].turn = *taken;
        for (uint32_t i = 0; i < job->nodes[j].count; i++)
            if (!inherit(job, job->lists.items[job->nodes[j].first + i], j))
                return false;
    }
    return true;
}

/* A junction's parent is the first of its last neighbours to have been taken out. Each is given a run of rungs
 * for all below it, and has the highest of those. */
static bool number_rungs(eliminator *job, chordal_graph *made)
{
    uint32_t count = made->rung_count, *parents = NULL, *sizes = NULL, *unused = NULL, roots_end = count;
    if (!ALLOCATE(&job->scratch, parents, count) || !ALLOCATE(&job->scratch, sizes, count) ||
        !ALLOCATE(&job->scratch, unused, count))
        return false;
    for (uint32_t turn = 0; turn < count; turn++) {
        const node own = job->nodes[job->order[turn]];
        parents[turn] = NONE;
        for (uint32_t i = 0; i < own.count; i++)
            parents[turn] = least_of(parents[turn], job->nodes[job->lists.items[own.first + i]].turn);
        sizes[turn]++;
        if (parents[turn] != NONE)
            sizes[parents[turn]] += sizes[turn];
    }
    for (uint32_t turn = count; turn-- > 0;) {
        uint32_t *end = parents[turn] == NONE ? &roots_end : &unused[parents[turn]];
        unused[turn] = made->rung_of[job->order[turn]] = *end - 1;
        made->junction_at[*end - 1] = job->order[turn];
        *end -= sizes[turn];
    }
    return true;
}

static bool link_rungs(pool *memory, const eliminator *job, chordal_graph *made)
{
    for (uint32_t rung = 0; rung < made->rung_count; rung++)
        made->first_link[rung + 1] = made->first_link[rung] + job->nodes[made->junction_at[rung]].count;
    if (!ALLOCATE(memory, made->links, made->first_link[made->rung_count]))
        return false;
    for (uint32_t rung = 0; rung < made->rung_count; rung++) {
        const node own = job->nodes[made->junction_at[rung]];
        uint32_t *links = made->links + made->first_link[rung];
        for (uint32_t i = 0; i < own.count; i++) {
            uint32_t higher = made->rung_of[job->lists.items[own.first + i]], place = i;
            for (; place > 0 && links[place - 1] > higher; place--)
                links[place] = links[place - 1];
            links[place] = higher;
        }
    }
    return true;
}

bool make_chordal_graph(pool *memory, const network *net, chordal_graph *made)
{
    eliminator job = {.scratch = new_pool(memory->context)};
    uint32_t count = net->junction_count, taken = 0;
    *made = (chordal_graph){0};
    bool is_made = list_neighbours(&job, net) && eliminate(&job, count, &taken);
    if (is_made && taken == count) {
        made->rung_count = count;
        is_made = ALLOCATE(memory, made->rung_of, count) && ALLOCATE(memory, made->junction_at, count) &&
                  ALLOCATE(memory, made->first_link, (size_t)count + 1) && number_rungs(&job, made) &&
                  link_rungs(memory, &job, made);
    }
    pool_free(&job.scratch);
    return is_made;
}
