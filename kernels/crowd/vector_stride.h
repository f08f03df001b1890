/* The stride of stride.h, for a batch of the usual crowd at once. Whoever must queue is handed to the step of
 * step.h, and so is whoever comes near to a queue. */
#ifndef WEND_KERNELS_CROWD_VECTOR_STRIDE_H
#define WEND_KERNELS_CROWD_VECTOR_STRIDE_H

#include "kernels/crowd/vector_decision.h"

/* What becomes of an agent, beside the flags that it has gained in the upper half. */
enum { TAKES_ROOM = 1, PASSES = 2, IS_HELD = 4, MEETS_QUEUES = 8 };

typedef struct {
    batch_column marks;
    batch_column length_cm, passing_cm, slowdowns, start_ms;
    word_list at_signals;
    uint32_t sums[4 * BATCH_ROOM]; /* For each agent: what it adds to the last four words of a tally. */
    batch_column presence, behind;
} batch_strides;

static INLINE vector onward_each(vector is_back, vector from_cm, vector to_cm)
{
    return ((to_cm - from_cm) ^ is_back) - is_back;
}

/* must_queue(), and whether the next decision is near a queue. */
static INLINE vector mark_queues(const world *town, const agent_batch *batch, uint32_t i, vector takes_room)
{
    const uint32_t pressure_at = WORD_AT(condition_row, pressure);
    const vector_pair next =
        fetch_pairs(town->conditions, load_vector(batch->of[NEXT] + i) * WORDS_OF(condition_row) + pressure_at);
    vector pressure = low_half(fetch_words(
        town->conditions, load_vector(batch->of[COURSE] + i) * WORDS_OF(condition_row) + pressure_at));
    pressure &= has_any(high_half(load_vector(batch->of[PACE_AND_FLAGS] + i)), ON_STREET);
    return (takes_room & ~is_less(pressure, high_half(next.a)) & (uint32_t)IS_HELD) |
           (~WHERE(high_half(next.b) == 0U) & (uint32_t)MEETS_QUEUES);
}

/* plan_stride(), and all else that follows from the next course's rows. */
static PASS void plan_strides(const world *town, const cohort_row *cohort, const party *group,
                              const agent_batch *batch, batch_strides *strides)
{
    const uint32_t count = batch->count, may_queue = cohort->queues && !group->is_free;
    strides->at_signals.count = 0;
    EACH_VECTOR (i, count) {
        fetch_coming(batch, i, 2);
        vector next = load_vector(batch->of[NEXT] + i), goal_cm = load_vector(batch->of[GOAL_CM] + i);
        const vector_quad course = fetch_quads(town->courses, next * WORDS_OF(course_row));
        const vector_quad places =
            fetch_quads(town->courses, next * WORDS_OF(course_row) + WORD_AT(course_row, from_cm));
        vector is_back = -(course.b & 1U), from_cm = load_vector(batch->of[FROM_CM] + i);
        from_cm = pick(WHERE(from_cm == NONE), places.a, from_cm);

        vector ends_street = ~has_any(high_half(course.c), GOES_ON);
        vector arrives = WHERE((course.b ^ load_vector(batch->of[GOAL_SIDE] + i)) >> 1 == 0U) &
                         ~is_less(onward_each(is_back, from_cm, goal_cm), splat(0)) &
                         (is_less(splat(0), onward_each(is_back, goal_cm, places.b)) | ends_street);
        vector to_cm = pick(arrives, goal_cm, places.b), length_cm = onward_each(is_back, from_cm, to_cm);
        vector takes_room =
            ~is_less(length_cm, least_each(splat(SHORTEST_WALK_CM), onward_each(is_back, places.a, places.b)));
        vector passes = WHERE(from_cm < places.c) ^ WHERE(to_cm < places.c);
        vector gained = (takes_room & (uint32_t)ON_STREET) | (arrives & (uint32_t)ARRIVING) |
                        (passes & WHERE(course.b / 2U == cohort->through_street) & (uint32_t)HAS_PASSED);
        vector marks = gained << 16 | (takes_room & (uint32_t)TAKES_ROOM) | (passes & (uint32_t)PASSES);
        store_vector(strides->marks + i, may_queue ? marks | mark_queues(town, batch, i, takes_room) : marks);
        store_vector(strides->length_cm + i, length_cm);
        store_vector(strides->passing_cm + i, onward_each(is_back, from_cm, places.c));
        store_vector(strides->slowdowns + i,
                     high_half(fetch_words(town->conditions, next * WORDS_OF(condition_row))));

        vector crosses = WHERE(from_cm == places.a) & ~(arrives & WHERE(length_cm == 0U));
        vector has_no_signals = WHERE(high_half(course.d) == 0U);
        store_vector(strides->start_ms + i,
                     load_vector(batch->of[DUE_MS] + i) +
                         (crosses & has_no_signals & low_half(course.d) * (uint32_t)MS_A_TENTH));
        list_lanes(&strides->at_signals, counting_from(i),
                   lanes_within(i, count) & lanes_in(crosses & ~has_no_signals));
    }
    for (uint32_t i = 0; i < strides->at_signals.count; i++) {
        uint32_t place = strides->at_signals.items[i];
        strides->start_ms[place] += crossing_wait_ms(
            batch->of[KEY][place], town->courses[batch->of[NEXT][place]], strides->start_ms[place]);
    }
}

/* censuses_until(). The quotient by a reciprocal is at most one too small. */
static INLINE vector censuses_until_each(const cohort_row *cohort, uint32_t window_ms, vector at_ms)
{
    vector since_ms = excess_each(least_each(at_ms, splat(cohort->count_until_ms - 1)),
                                  splat(cohort->count_from_ms - window_ms));
    vector windows = high_product(since_ms, splat(NONE / window_ms));
    return windows - ~is_less(since_ms - windows * window_ms, splat(window_ms));
}

/* The rest of take_stride(), but for the tallies. One who is held stays as it was, and adds nothing. */
static PASS void time_strides(const cohort_row *cohort, const party *group, agent_batch *batch,
                              batch_strides *strides)
{
    const cohort_row counted = *cohort;
    const uint32_t count = batch->count, window_ms = group->window_ms, is_free = group->is_free;
    EACH_VECTOR (i, count) {
        fetch_coming(batch, i, 3);
        vector marks = load_vector(strides->marks + i), moves = ~has_any(marks, IS_HELD);
        vector own = load_vector(batch->of[PACE_AND_FLAGS] + i),
               was_due_ms = load_vector(batch->of[DUE_MS] + i);
        vector pace = low_half(own) * load_vector(strides->slowdowns + i),
               start_ms = load_vector(strides->start_ms + i);
        vector walk_ms =
            scaled_product(load_vector(strides->length_cm + i), pace, PACE_BITS + UNIT_BITS, NONE - 1);
        vector due_ms = start_ms + least_each(walk_ms + 1U, ~start_ms - 1U);
        vector pass_ms =
            scaled_product(load_vector(strides->passing_cm + i), pace, PACE_BITS + UNIT_BITS, NONE);
        pass_ms = start_ms + least_each(pass_ms, ~start_ms);
        vector counts = has_any(marks, PASSES) & moves &
                        WHERE(pass_ms - counted.count_from_ms < counted.count_until_ms - counted.count_from_ms);

        vector key = load_vector(batch->of[KEY] + i), signs = counts & (uint32_t)SIGNATURE_BITS;
        const vector_quad sums = {marks & moves & (uint32_t)TAKES_ROOM, counts & 1U, key & signs,
                                  key >> 1 & signs};
        store_quads(strides->sums + 4 * i, sums);
        vector course = load_vector(batch->of[COURSE] + i), left = has_any(high_half(own), ON_STREET) & moves;
        own |= marks & moves & 0xffff0000U;
        vector stay = is_free ? censuses_until_each(&counted, window_ms, due_ms) -
                                    censuses_until_each(&counted, window_ms, was_due_ms)
                              : splat(1);
        store_vector(strides->presence + i, has_any(high_half(own), ON_STREET) & moves & stay);
        store_vector(strides->behind + i, course << 1 | (left & 1U));
        store_vector(batch->of[PACE_AND_FLAGS] + i, own);
        store_vector(batch->of[COURSE] + i, pick(moves, load_vector(batch->of[NEXT] + i), course));
        store_vector(batch->of[DUE_MS] + i, pick(moves, due_ms, was_due_ms));
    }
}

static PASS void tally_strides(const party *group, const agent_batch *batch, const batch_strides *strides)
{
    GLOBAL tally_row *tallies = group->tallies;
    const uint32_t count = batch->count;
    for (uint32_t i = 0; i < count; i++) {
        GLOBAL tally_row *tally = tallies + batch->of[NEXT][i];
        tally->counts.present += strides->presence[i];
        add_four_words((GLOBAL any_word *)tally + WORD_AT(count_row, joined), strides->sums + 4 * i);
    }
    for (uint32_t i = 0; i < (group->is_free ? 0 : count); i++)
        tallies[strides->behind[i] / 2].counts.present -= strides->behind[i] % 2;
}

static INLINE void store_agent(const party *group, const agent_batch *batch, uint32_t place)
{
    uint32_t index = batch->of[INDEX][place];
    GLOBAL any_word *words = (GLOBAL any_word *)(group->agents + index);
    words[COURSE] = batch->of[COURSE][place];
    words[PACE_AND_FLAGS] = batch->of[PACE_AND_FLAGS][place];
    words[FIELD] = batch->of[FIELD][place];
    words[HANDOVER_AND_LEVEL] = batch->of[HANDOVER_AND_LEVEL][place];
    group->due_ms[index] = batch->of[DUE_MS][place];
}

/* Takes one agent to the end of the window by the step of step.h. */
static PASS void step_to_the_end(const world *town, const cohort_row *shared, const party *group,
                                 uint32_t index, step_counts *counts)
{
    cohort_row cohort = *shared;
    cohort.archetype.strategy = GUIDED;
    while (step_agent(town, &cohort, group, index, counts))
        continue;
}

static INLINE void see_off(const world *town, const cohort_row *cohort, const party *group,
                           const agent_batch *batch, uint32_t place, uint32_t marks, step_counts *counts)
{
    uint32_t index = batch->of[INDEX][place];
    agent_row agent = agent_in(batch, place);
    if (marks & IS_HELD)
        ask_to_enter(town, cohort, group, index, &agent,
                     plan_stride(town, &agent, batch->of[NEXT][place], batch->of[FROM_CM][place]), counts);
    else
        step_to_the_end(town, cohort, group, index, counts);
}

/* Keeps in the batch those who decide again in this window, and stores the others. */
static PASS void part_ways(const world *town, const cohort_row *cohort, const party *group, agent_batch *batch,
                           const batch_strides *strides, step_counts *counts)
{
    word_list leavers, arrivers, others;
    uint16_t staying[BATCH / WIDTH + 1];
    const uint32_t count = batch->count, until_ms = group->until_ms;
    uint32_t kept = 0;
    leavers.count = arrivers.count = others.count = 0;
    EACH_VECTOR (i, count) {
        vector marks = load_vector(strides->marks + i);
        uint32_t all = lanes_within(i, count), held = all & lanes_in(has_any(marks, IS_HELD));
        uint32_t due = all & ~held & lanes_in(WHERE(load_vector(batch->of[DUE_MS] + i) < until_ms));
        uint32_t arriving = due & lanes_in(has_any(high_half(marks), ARRIVING));
        uint32_t unusual = held | (due & ~arriving & lanes_in(has_any(marks, MEETS_QUEUES)));
        staying[i / WIDTH] = (uint16_t)(due & ~arriving & ~unusual);
        list_lanes(&leavers, counting_from(i), all & ~(uint32_t)staying[i / WIDTH]);
        list_lanes(&arrivers, load_vector(batch->of[INDEX] + i), arriving);
        if (unusual != 0)
            list_lanes(&others, counting_from(i), unusual);
    }
    for (uint32_t i = 0; i < leavers.count; i++)
        store_agent(group, batch, leavers.items[i]);
    for (uint32_t i = 0; i < arrivers.count; i++)
        go_indoors(group, arrivers.items[i]);
    counts->arrived += arrivers.count;
    for (uint32_t i = 0; i < others.count; i++)
        see_off(town, cohort, group, batch, others.items[i], strides->marks[others.items[i]], counts);
    EACH_VECTOR (i, count)
        kept = keep_lanes(batch->of, KEPT_COLUMNS, i, staying[i / WIDTH], kept);
    batch->count = kept;
}

/* Every agent in the batch makes its move. */
static INLINE void move_batch(const world *town, const cohort_row *cohort, const party *group,
                              agent_batch *batch, step_counts *counts)
{
    batch_strides strides;
    pad_columns(batch->of, BATCH_COLUMNS, batch->count);
    plan_strides(town, cohort, group, batch, &strides);
    time_strides(cohort, group, batch, &strides);
    tally_strides(group, batch, &strides);
    part_ways(town, cohort, group, batch, &strides, counts);
}

#endif
