/* The choice kernel for GPUs: a search to each work-group, whose work-items each take one node in a round.
 *
 * A node works out its label afresh from those of the nodes that lead to it, and if that has changed, it queues
 * those that it leads to. Every arc costs something, so this ends with the very labels that Dijkstra's
 * algorithm gives. A horizon keeps the search from running far ahead on paths that will be bettered. Then each
 * node counts the arcs by which cheapest paths leave it, and passes its weight back once all of those have. */
#ifndef WEND_KERNELS_SYNTAX_CHOICE_WIDE_H
#define WEND_KERNELS_SYNTAX_CHOICE_WIDE_H

#include "kernels/syntax/seeker.h"

enum { IS_QUEUED = 1, IS_LISTED = 2 }; /* Marks, until the nodes count their arcs. */

typedef struct {
    seeker own; /* This work-group's tables. */
    GLOBAL const uint32_t *first_entrance;
    GLOBAL const entrance_row *entrances;
    GLOBAL const uint32_t *lucks;
    GLOBAL uint32_t *marks, *listed, *queues;
    __local seeker_row *at;
    choice_row job;
} shared_search;

static INLINE source_row source_of(const shared_search *search)
{
    return search->own
        .sources[source_number(&search->job, (uint32_t)get_group_id(0), search->at->sources_begun - 1)];
}

static INLINE GLOBAL uint32_t *place_in_ring(const shared_search *search, uint32_t place)
{
    return search->queues + search->at->ring * search->job.node_count + place % search->job.node_count;
}

static INLINE void add_to_ring(const shared_search *search, uint32_t node)
{
    *place_in_ring(search, atomic_inc(&search->at->queued)) = node;
}

static INLINE void queue_node(const shared_search *search, uint32_t node)
{
    uint32_t marks = atomic_or(search->marks + node, IS_QUEUED | IS_LISTED);
    if (!(marks & IS_LISTED))
        search->listed[atomic_inc(&search->at->settled)] = node;
    if (!(marks & IS_QUEUED))
        add_to_ring(search, node);
}

static INLINE void begin_next_source(const shared_search *search)
{
    __local seeker_row *at = search->at;
    bool has_one =
        source_number(&search->job, (uint32_t)get_group_id(0), at->sources_begun) < search->job.source_count;
    at->phase = has_one ? PHASE_SEARCH : PHASE_FINISHED;
    at->sources_begun += has_one;
    at->first = at->queued = at->settled = 0;
    at->horizon = search->job.band;
    at->least_waiting = NONE;
    for (uint32_t side = 0; has_one && side <= search->job.pair_bit; side++)
        queue_node(search, source_of(search).junction ^ side);
}

/* One work-item says what the next round is to take: from `first` in the ring, or from `cursor` in the list. */
static INLINE void plan_round(const shared_search *search)
{
    __local seeker_row *at = search->at;
    bool takes_the_list = at->phase == PHASE_CLEAR || at->phase == PHASE_COUNT;
    at->cursor += takes_the_list ? at->taken : 0;
    at->first += takes_the_list ? 0 : at->taken;
    if (takes_the_list && at->cursor == at->settled) {
        if (at->phase == PHASE_CLEAR)
            begin_next_source(search);
        else
            at->phase = PHASE_LOAD;
    } else if (at->phase == PHASE_SEARCH && at->first == at->queued && at->waiting > 0) {
        at->ring ^= 1;
        at->first = 0;
        at->queued = at->waiting;
        at->waiting = 0;
        at->horizon = at->least_waiting + search->job.band;
        at->least_waiting = NONE;
    } else if (!takes_the_list && at->phase != PHASE_FINISHED && at->first == at->queued) {
        at->phase = at->phase == PHASE_SEARCH ? PHASE_COUNT : PHASE_CLEAR;
        at->cursor = 0;
    }
    takes_the_list = at->phase == PHASE_CLEAR || at->phase == PHASE_COUNT;
    at->taken = least_of(takes_the_list ? at->settled - at->cursor : at->queued - at->first,
                         (uint32_t)get_local_size(0));
}

static INLINE label_row find_label(const shared_search *search, uint32_t node)
{
    const choice_row *job = &search->job;
    uint32_t source = source_of(search).junction;
    label_row best = {0, 0, 0, 0};
    uint64_t best_tie = 0;
    if ((node | job->pair_bit) == (source | job->pair_bit)) {
        const label_row start = {1, 0, 1, job->is_tree ? -1 : 0};
        return start;
    }
    for (uint32_t e = search->first_entrance[node]; e < search->first_entrance[node + 1]; e++) {
        entrance_row way_in = search->entrances[e];
        label_row there = search->own.labels[way_in.from];
        arc_row arc = search->own.arcs[way_in.arc];
        bool is_reached = there.cost != 0;
        there.cost += arc.cost;
        there.length_cm += arc.length_cm;
        if (!is_reached || there.length_cm > job->radius_cm || there.cost >= FAR_CM ||
            there.cost - 1 > best.cost - 1)
            continue;
        if (!job->is_tree) {
            best = there.cost == best.cost ? with_more_paths(best, there) : there;
            continue;
        }
        uint64_t tie = key_of_tie(search->lucks, source, way_in);
        if (there.cost != best.cost || there.length_cm < best.length_cm ||
            (there.length_cm == best.length_cm && tie < best_tie)) {
            best = there;
            best.arc = way_in.arc;
            best_tie = tie;
        }
    }
    return best;
}

/* Reads only. Returns whether the node has a new label. */
static INLINE bool relabel(const shared_search *search, uint32_t node, label_row *label)
{
    __local seeker_row *at = search->at;
    label_row was = search->own.labels[node];
    *label = find_label(search, node);
    if (was.cost == 0 && label->cost > at->horizon) {
        search->queues[(at->ring ^ 1) * search->job.node_count + atomic_inc(&at->waiting)] = node;
        atomic_min(&at->least_waiting, label->cost);
        return false;
    }
    search->marks[node] = IS_LISTED;
    return label->cost != was.cost || label->length_cm != was.length_cm || label->paths != was.paths ||
           label->scale != was.scale;
}

/* Whether cheapest paths take an arc. */
static INLINE bool is_taken(const shared_search *search, label_row from, uint32_t a)
{
    arc_row arc = search->own.arcs[a];
    label_row to = search->own.labels[arc.to];
    return from.cost != 0 && to.cost == from.cost + arc.cost &&
           from.length_cm + arc.length_cm <= search->job.radius_cm && (!search->job.is_tree || to.arc == a);
}

static INLINE void count_arcs_taken(const shared_search *search, uint32_t node)
{
    label_row here = search->own.labels[node];
    uint32_t count = 0;
    for (uint32_t a = search->own.first_arc[node]; a < search->own.first_arc[node + 1]; a++)
        count += is_taken(search, here, a);
    search->marks[node] = count;
    if (here.cost != 0 && count == 0)
        add_to_ring(search, node);
}

/* In a tree, `onward` holds the bits of whole numbers. */
static INLINE void pass_back_shares(const shared_search *search, uint32_t node)
{
    const seeker *own = &search->own;
    GLOBAL uint32_t *shares = (GLOBAL uint32_t *)own->onward;
    label_row here = own->labels[node];
    uint32_t sum = share_of_target(own->weights[node], here.cost, own->labels[node ^ 1].cost, here.length_cm);
    for (uint32_t a = own->first_arc[node]; a < own->first_arc[node + 1]; a++)
        if (is_taken(search, here, a)) {
            add_to_sum(own->loads + a,
                       load_of_branch(source_of(search).weight, here.length_cm, shares[own->arcs[a].to]));
            sum += shares[own->arcs[a].to];
        }
    shares[node] = sum;
}

static INLINE void load_node(const shared_search *search, uint32_t node)
{
    if (search->job.is_tree)
        pass_back_shares(search, node);
    else
        pass_back(&search->own, &search->job, node, source_of(search).weight);
    for (uint32_t e = search->first_entrance[node]; e < search->first_entrance[node + 1]; e++) {
        entrance_row way_in = search->entrances[e];
        if (is_taken(search, search->own.labels[way_in.from], way_in.arc) &&
            atomic_dec(search->marks + way_in.from) == 1)
            add_to_ring(search, way_in.from);
    }
}

static INLINE void work_on(const shared_search *search, uint32_t phase, uint32_t node, label_row label)
{
    if (phase == PHASE_SEARCH || phase == PHASE_CLEAR)
        search->own.labels[node] = label;
    for (uint32_t a = search->own.first_arc[node]; phase == PHASE_SEARCH && a < search->own.first_arc[node + 1];
         a++)
        queue_node(search, search->own.arcs[a].to);
    if (phase == PHASE_COUNT)
        count_arcs_taken(search, node);
    if (phase == PHASE_LOAD)
        load_node(search, node);
}

/* Every work-item comes to every barrier. In a round all read, and then all write. */
static INLINE void seek_together(const shared_search *search)
{
    __local seeker_row *at = search->at;
    uint32_t item = (uint32_t)get_local_id(0);
    for (uint32_t round = 0, phase = PHASE_CLEAR; round < search->job.steps && phase != PHASE_FINISHED;
         round++) {
        if (item == 0)
            plan_round(search);
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
        label_row label = {0, 0, 0, 0};
        uint32_t node = NONE;
        phase = at->phase;
        if (item < at->taken)
            node = phase == PHASE_CLEAR || phase == PHASE_COUNT ? search->listed[at->cursor + item]
                                                                : *place_in_ring(search, at->first + item);
        if (node != NONE && phase == PHASE_SEARCH && !relabel(search, node, &label))
            node = NONE;
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
        if (node != NONE)
            work_on(search, phase, node, label);
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
    }
}

#endif
