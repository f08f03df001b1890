/* How a processor's thread takes a party of agents through a window.
 *
 * A decision is a chain of reads, each at a place that the one before names, with branches that no processor
 * can predict. So the usual crowd of those who use fields walks in batches, a vector of agents at a time. An
 * agent stays in its batch for as long as it is due, which in free flow is its whole trip. Agents do not affect
 * each other within a window, so the order changes no result. All other cases go through step_agent(). */
#ifndef WEND_KERNELS_WALK_NARROW_H
#define WEND_KERNELS_WALK_NARROW_H

#include "kernels/crowd/vector_start.h"
#include "kernels/crowd/vector_stride.h"

/* A batch leaves room for so many starters, who wait until they are as many. */
enum { FEWEST_STARTERS = 64 };

/* Adds who is due from `first` on, until the list is within a vector of `room`. Returns where it stopped. */
static INLINE uint32_t list_due(const party *group, uint32_t first, uint32_t end, uint32_t room, word_list *due)
{
    uint32_t count = due->count, until_ms = group->until_ms;
    GLOBAL const uint32_t *due_ms = group->due_ms;
    for (; count + WIDTH <= room && first + WIDTH <= end; first += WIDTH) {
        uint32_t lanes = lanes_in(WHERE(load_vector(due_ms + first) < until_ms));
        append_lanes(due->items, count, counting_from(first), lanes);
        count += count_ones(lanes);
    }
    for (; count < room && first < end && first + WIDTH > end; first++) {
        due->items[count] = first;
        count += due_ms[first] < until_ms;
    }
    due->count = count;
    if (count > 0)
        pad_list(due->items, count);
    return first;
}

static INLINE void add_walkers(const party *group, vector index, vector_quad rest, uint32_t lanes,
                               agent_batch *batch)
{
    const vector_quad first = fetch_quads(group->agents, index * WORDS_OF(agent_row));
    const vector columns[KEPT_COLUMNS] = {
        first.a, first.b, first.c, first.d, rest.a,
        rest.b,  rest.c,  rest.d,  index,   fetch_words(group->due_ms, index)};
    UNROLLED for (uint32_t column = 0; column < KEPT_COLUMNS; column++)
        append_lanes(batch->of[column], batch->count, columns[column], lanes);
    batch->count += count_ones(lanes);
}

static INLINE uint32_t lanes_near_a_queue(const world *town, const party *group, vector index,
                                          vector is_walking)
{
    vector course = fetch_words(group->agents, index * WORDS_OF(agent_row)) & is_walking;
    vector word =
        fetch_words(town->conditions, course * WORDS_OF(condition_row) + WORD_AT(condition_row, wait_s));
    return lanes_in(~WHERE(high_half(word) == 0U));
}

/* Sorts those who are due by what they do next. Those who arrive, and the unusual, are dealt with here. */
static PASS void sort_due(const world *town, const cohort_row *cohort, const party *group, const uint32_t *due,
                          uint32_t count, agent_batch *batch, word_list *starters, step_counts *counts)
{
    const uint32_t telling = STARTED | ARRIVING | PARKED | WATCHED | FOLLOWED | BETWEEN_JUNCTIONS;
    word_list arrivers, others;
    arrivers.count = others.count = 0;

    EACH_VECTOR (i, count) {
        vector index = load_vector(due + i);
        const vector_quad rest =
            fetch_quads(group->agents, index * WORDS_OF(agent_row) + WORD_AT(agent_row, key));
        vector flags = high_half(rest.b) & telling, is_walking = WHERE(flags == (uint32_t)STARTED);
        uint32_t all = lanes_within(i, count), starting = all & lanes_in(WHERE(flags == 0U));
        uint32_t arriving = all & lanes_in(WHERE(flags == (uint32_t)(STARTED | ARRIVING)));
        uint32_t walking = all & lanes_in(is_walking);
        if (walking != 0 && cohort->queues && !group->is_free)
            walking &= ~lanes_near_a_queue(town, group, index, is_walking);
        if (walking != 0)
            add_walkers(group, index, rest, walking, batch);
        list_lanes(starters, index, starting);
        list_lanes(&arrivers, index, arriving);
        list_lanes(&others, index, all & ~(starting | arriving | walking));
    }
    for (uint32_t i = 0; i < arrivers.count; i++)
        go_indoors(group, arrivers.items[i]);
    counts->arrived += arrivers.count;
    for (uint32_t i = 0; i < others.count; i++)
        step_to_the_end(town, cohort, group, others.items[i], counts);
}

static INLINE void walk_in_batches(const world *town, const cohort_row *cohort, const party *group,
                                   uint32_t first, uint32_t end, step_counts *counts)
{
    agent_batch batch;
    word_list *due = &batch.coming, starters;
    batch.agents = group->is_free ? NULL : group->agents;
    batch.count = due->count = starters.count = 0;
    first = list_due(group, first, end, BATCH, due);
    while (due->count + batch.count + starters.count > 0) {
        uint32_t room = starters.count < FEWEST_STARTERS ? excess_of(BATCH - FEWEST_STARTERS, batch.count) : 0;
        uint32_t taken = least_of(due->count, room / WIDTH * WIDTH);
        sort_due(town, cohort, group, due->items, taken, &batch, &starters, counts);
        due->count -= taken;
        EACH_VECTOR (i, due->count)
            store_vector(due->items + i, load_vector(due->items + taken + i));
        first = list_due(group, first, end, BATCH, due);
        if (batch.count > 0)
            counts->decisions += decide_batch(town, &cohort->archetype, &batch);
        uint32_t starting = least_of(starters.count, BATCH - batch.count);
        if (starting >= FEWEST_STARTERS || (starting > 0 && due->count == 0)) {
            pad_list(starters.items, starters.count);
            starters.count -= starting;
            start_batch(town, &cohort->archetype, group, starters.items + starters.count, starting, &batch);
            counts->started += starting;
        }
        if (batch.count > 0)
            move_batch(town, cohort, group, &batch, counts);
    }
}

/* Asks memory for a list's rows before it takes each agent in turn. */
static INLINE void walk_one_by_one(const world *town, const cohort_row *cohort, const party *group,
                                   uint32_t first, uint32_t end, step_counts *counts)
{
    enum { LISTED = 64 };
    word_list due;
    while (first < end) {
        due.count = 0;
        first = list_due(group, first, end, LISTED, &due);
        for (uint32_t i = 0; i < due.count; i++) {
            PREFETCH(group->agents + due.items[i]);
            PREFETCH(trail_of(cohort, group, due.items[i]));
        }
        for (uint32_t i = 0; i < due.count; i++)
            if (uses_fields(cohort->archetype.strategy))
                step_to_the_end(town, cohort, group, due.items[i], counts);
            else
                while (step_agent(town, cohort, group, due.items[i], counts))
                    continue;
    }
}

/* `strategy` is a constant wherever this is called, so each is compiled with only its own code. */
static INLINE void walk_party_as(uint32_t strategy, const world *town, cohort_row cohort, const party *group,
                                 uint32_t first, uint32_t end, GLOBAL worker_totals *totals)
{
    step_counts counts = {0, 0, 0, 0};
    cohort.archetype.strategy = strategy;
    if (uses_fields(strategy) && is_of_crowd(&cohort))
        walk_in_batches(town, &cohort, group, first, end, &counts);
    else
        walk_one_by_one(town, &cohort, group, first, end, &counts);
    add_counts(totals->trips + era_of(cohort.count_from_ms, group->from_ms), counts);
}

#endif
