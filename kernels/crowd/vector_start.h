/* The start of trip.h, for many trips at once: their traits, their goals, their first legs and their first
 * courses. */
#ifndef WEND_KERNELS_CROWD_VECTOR_START_H
#define WEND_KERNELS_CROWD_VECTOR_START_H

#include "kernels/crowd/vector_batch.h"

/* One end of some trips. Pairs are for the two directions of its street, of which the first is forward. */
typedef struct {
    batch_column streets, along_cm, length_cm;
    batch_column ways[2], ends[2], effort_cm[2];
} trip_ends;

/* The starters are the batch's rows from `first` on. */
typedef struct {
    uint32_t first, count;
    trip_ends origins, goals;
    batch_column x_cm, y_cm; /* The middles of the origins' spots. */
    field_findings by_end[2];
} batch_start;

#define STARTERS(column) (batch->of[column] + start->first)

/* A float gives the root to within one, and the square is then near enough to be checked in 32 bits. */
static INLINE vector crow_flight_each(vector_pair from, vector_pair to)
{
    enum { LONGEST_QUICK_CM = 1 << 20 };
    vector dx = from.a - to.a, dy = from.b - to.b;
    float_vector x = TO_FLOATS(dx >> 1 | (dx & 0x80000000U)), y = TO_FLOATS(dy >> 1 | (dy & 0x80000000U));
    if (lanes_in(WHERE(x * x + y * y > (float)LONGEST_QUICK_CM * (float)LONGEST_QUICK_CM / 4)) != 0) {
        const lane_words ends[4] = {words_of(from.a), words_of(from.b), words_of(to.a), words_of(to.b)};
        lane_words found;
        for (uint32_t lane = 0; lane < WIDTH; lane++) {
            const position one = {(int32_t)ends[0].at[lane], (int32_t)ends[1].at[lane]};
            const position other = {(int32_t)ends[2].at[lane], (int32_t)ends[3].at[lane]};
            found.at[lane] = crow_flight_cm(one, other);
        }
        return load_vector(found.at);
    }
    vector root = TO_WORDS(rough_roots(TO_FLOATS(dx) * TO_FLOATS(dx) + TO_FLOATS(dy) * TO_FLOATS(dy)));
    vector spare = dx * dx + dy * dy - root * root;
    return root + is_less(spare, splat(0)) - is_less(2U * root, spare);
}

static INLINE vector_pair places_of(const world *town, vector junctions)
{
    return fetch_pairs(town->junctions, junctions * WORDS_OF(position));
}

static INLINE vector draw_traits_each(const archetype_row *kind, vector keys)
{
    const uint32_t pace_times_speed = PACE_CM * 10000;
    vector dice = luck_each(keys, splat(LUCK_SPEED));
    vector speed = kind->slowest_mm_s + ((high_half(dice) + low_half(dice)) * kind->speed_range_mm_s >> 17);
    vector pace = TO_WORDS((float)pace_times_speed / TO_FLOATS(speed)), spare = pace_times_speed - pace * speed;
    pace += is_less(spare, splat(0)) - ~is_less(spare, speed); /* A device's quotient may be a little off. */
    vector explores =
        is_less(luck_each(keys, splat(LUCK_EXPLORING)) >> (32 - UNIT_BITS), splat(kind->exploring));
    return low_half(pace) | ((uint32_t)STARTED | (explores & (uint32_t)EXPLORING)) << 16;
}

static PASS void find_streets(const world *town, trip_ends *ends, uint32_t count)
{
    EACH_VECTOR (i, count) {
        const vector_pair ways = fetch_pairs(town->way_of_side, 2U * load_vector(ends->streets + i));
        store_vector(ends->ways[0] + i, ways.a);
        store_vector(ends->ways[1] + i, ways.b);
    }
    for (uint32_t is_back = 0; is_back < 2; is_back++)
        EACH_VECTOR (i, count) {
            vector way = load_vector(ends->ways[is_back] + i);
            const vector_quad row = fetch_quads(town->ways, way * WORDS_OF(way_row));
            store_vector(ends->ends[is_back] + i, row.a);
            store_vector(ends->length_cm + i, row.c);
            store_vector(ends->effort_cm[is_back] + i, fetch_words(town->costs, way * WORDS_OF(cost_row)));
        }
}

static INLINE vector_quad step_onto_spots(const world *town, vector spots, vector luck, trip_ends *ends,
                                          uint32_t i)
{
    const vector_quad spot = fetch_quads(town->spots, spots * WORDS_OF(spot_row));
    store_vector(ends->streets + i, spot.a);
    store_vector(ends->along_cm + i, spot.b + high_product(luck, spot.c));
    return spot;
}

/* Until then, their courses and their goals' sides are spots. */
static INLINE void open_doors(const world *town, const archetype_row *kind, agent_batch *batch,
                              batch_start *start)
{
    EACH_VECTOR (i, start->count) {
        vector key = load_vector(STARTERS(KEY) + i), spot = load_vector(STARTERS(COURSE) + i);
        store_vector(STARTERS(PACE_AND_FLAGS) + i, draw_traits_each(kind, key));
        step_onto_spots(town, load_vector(STARTERS(GOAL_SIDE) + i), luck_each(key, splat(LUCK_GOAL)),
                        &start->goals, i);
        const vector_quad origin =
            step_onto_spots(town, spot, luck_each(key, splat(LUCK_ORIGIN)), &start->origins, i);
        store_vector(start->x_cm + i, origin.d);
        store_vector(start->y_cm + i,
                     fetch_words(town->spots, spot * WORDS_OF(spot_row) + WORD_AT(spot_row, centre.y_cm)));
    }
    find_streets(town, &start->origins, start->count);
    find_streets(town, &start->goals, start->count);
}

static INLINE vector is_barred_each(const trip_ends *ends, uint32_t is_back, uint32_t i)
{
    return WHERE(load_vector(ends->effort_cm[is_back] + i) == FAR_CM);
}

/* aim() and likely_level(). */
static INLINE void aim_all(const world *town, const archetype_row *kind, agent_batch *batch,
                           const batch_start *start)
{
    const trip_ends *goals = &start->goals;
    EACH_VECTOR (i, start->count) {
        const vector_pair from = {load_vector(start->x_cm + i), load_vector(start->y_cm + i)};
        vector far_end = load_vector(goals->ends[0] + i), near_end = load_vector(goals->ends[1] + i);
        const vector_pair far = places_of(town, far_end), near = places_of(town, near_end);
        vector goal_cm = load_vector(goals->along_cm + i);
        vector by_far_end = WHERE(crow_flight_each(from, far) + load_vector(goals->length_cm + i) - goal_cm <
                                  crow_flight_each(from, near) + goal_cm);
        by_far_end = (by_far_end | is_barred_each(goals, 0, i)) & ~is_barred_each(goals, 1, i);
        store_vector(STARTERS(TARGET) + i, pick(by_far_end, far_end, near_end));
        store_vector(STARTERS(GOAL_SIDE) + i, 2U * load_vector(goals->streets + i) - by_far_end);
        store_vector(STARTERS(GOAL_CM) + i, goal_cm);

        const vector_pair target = {pick(by_far_end, far.a, near.a), pick(by_far_end, far.b, near.b)};
        vector walk_cm =
            crow_flight_each(places_of(town, load_vector(start->origins.ends[0] + i)), target) / 2U * 3U;
        vector level = splat(0);
        for (uint32_t below = 0; below < kind->useful_level; below++)
            level -= WHERE(walk_cm >> below >= kind->finest_reach_cm);
        store_vector(STARTERS(HANDOVER_AND_LEVEL) + i, level);
    }
}

enum { CLIMBER_PLACE, CLIMBER_TARGET, CLIMBER_LEVEL, CLIMBER_AHEAD, CLIMBER_BEHIND, CLIMBER_COLUMNS };

/* Some trips' legs of one level each, with what their fields hold for both ends of the first street. */
typedef struct {
    const uint32_t *places, *targets, *levels, *ends[2];
    uint32_t count;
    uint32_t *fields, *legs;
    field_findings *by_end;
} leg_trial;

/* Lists those who must try the next level, and returns how many they are. */
static PASS uint32_t try_legs(const world *town, const archetype_row *kind, leg_trial trial,
                              batch_column *climbers)
{
    uint32_t count = 0;
    EACH_VECTOR (i, trial.count) {
        const vector_pair leg =
            fetch_legs(town, kind, load_vector(trial.targets + i), load_vector(trial.levels + i));
        store_vector(trial.fields + i, leg.a);
        store_vector(trial.legs + i, leg.b);
    }
    look_up(town, trial.fields, trial.ends[0], trial.count, trial.by_end);
    look_up(town, trial.fields, trial.ends[1], trial.count, trial.by_end + 1);
    EACH_VECTOR (i, trial.count) {
        vector above = high_half(load_vector(trial.legs + i)) + 1U;
        vector least =
            least_each(load_vector(trial.by_end[0].entries + i), load_vector(trial.by_end[1].entries + i));
        uint32_t lanes =
            lanes_within(i, trial.count) & lanes_in(WHERE(least == 0U) & is_less(above, splat(kind->levels)));
        append_lanes(climbers[CLIMBER_PLACE], count,
                     trial.places ? load_vector(trial.places + i) : counting_from(i), lanes);
        append_lanes(climbers[CLIMBER_TARGET], count, load_vector(trial.targets + i), lanes);
        append_lanes(climbers[CLIMBER_LEVEL], count, above, lanes);
        append_lanes(climbers[CLIMBER_AHEAD], count, load_vector(trial.ends[0] + i), lanes);
        append_lanes(climbers[CLIMBER_BEHIND], count, load_vector(trial.ends[1] + i), lanes);
        count += count_ones(lanes);
    }
    return count;
}

/* covering_leg(), a level at a time. */
static INLINE void take_first_legs(const world *town, const archetype_row *kind, agent_batch *batch,
                                   batch_start *start)
{
    batch_column lists[2][CLIMBER_COLUMNS], fields, legs;
    field_findings by_end[2];
    const leg_trial first = {0,
                             STARTERS(TARGET),
                             STARTERS(HANDOVER_AND_LEVEL),
                             {start->origins.ends[0], start->origins.ends[1]},
                             start->count,
                             STARTERS(FIELD),
                             STARTERS(HANDOVER_AND_LEVEL),
                             start->by_end};
    for (uint32_t count = try_legs(town, kind, first, lists[0]), turn = 0; count > 0; turn ^= 1) {
        batch_column *own = lists[turn];
        const leg_trial next = {own[CLIMBER_PLACE],
                                own[CLIMBER_TARGET],
                                own[CLIMBER_LEVEL],
                                {own[CLIMBER_AHEAD], own[CLIMBER_BEHIND]},
                                count,
                                fields,
                                legs,
                                by_end};
        pad_columns(own, CLIMBER_COLUMNS, count);
        count = try_legs(town, kind, next, lists[turn ^ 1]);
        for (uint32_t i = 0; i < next.count; i++) {
            uint32_t place = own[CLIMBER_PLACE][i];
            STARTERS(FIELD)[place] = fields[i];
            STARTERS(HANDOVER_AND_LEVEL)[place] = legs[i];
            start->by_end[0].entries[place] = by_end[0].entries[i];
            start->by_end[1].entries[place] = by_end[1].entries[i];
            start->by_end[0].bits[place] = start->by_end[1].bits[place] = by_end[0].bits[i];
        }
    }
}

static INLINE vector seeming_by_end_each(const world *town, const archetype_row *kind, const batch_start *start,
                                         vector flags, uint32_t is_back, uint32_t i)
{
    const trip_ends *origins = &start->origins;
    vector length_cm = load_vector(origins->length_cm + i), along_cm = load_vector(origins->along_cm + i);
    vector ahead_cm = is_back ? along_cm : length_cm - along_cm;
    uint32_t uneven = lanes_in(~WHERE(load_vector(origins->effort_cm[is_back] + i) == length_cm));
    if (uneven != 0) {
        lane_words ahead = words_of(ahead_cm);
        for (; uneven != 0; uneven &= uneven - 1) {
            uint32_t lane = trailing_zeros(uneven);
            ahead.at[lane] = share_of_effort(ahead.at[lane], origins->effort_cm[is_back][i + lane],
                                             origins->length_cm[i + lane]);
        }
        ahead_cm = load_vector(ahead.at);
    }
    return seeming_each(town, kind, flags, load_vector(origins->streets + i), ahead_cm) +
           remembered_each(start->by_end + is_back, i);
}

/* sets_off_backward() and set_off(). */
static INLINE void set_off_all(const world *town, const archetype_row *kind, agent_batch *batch,
                               const batch_start *start)
{
    const trip_ends *origins = &start->origins;
    EACH_VECTOR (i, start->count) {
        vector flags = high_half(load_vector(STARTERS(PACE_AND_FLAGS) + i)),
               along_cm = load_vector(origins->along_cm + i);
        vector goes_back = WHERE(seeming_by_end_each(town, kind, start, flags, 1, i) <
                                 seeming_by_end_each(town, kind, start, flags, 0, i));
        vector has_goal = WHERE(load_vector(origins->streets + i) == load_vector(start->goals.streets + i));
        goes_back = pick(has_goal, is_less(load_vector(STARTERS(GOAL_CM) + i), along_cm), goes_back);
        goes_back = is_barred_each(origins, 0, i) | (goes_back & ~is_barred_each(origins, 1, i));
        vector course = pick(goes_back, load_vector(origins->ways[1] + i), load_vector(origins->ways[0] + i));
        for (uint32_t moving = 1; moving != 0;) {
            const vector_quad row = fetch_quads(town->courses, course * WORDS_OF(course_row));
            vector moves = has_any(high_half(row.c), GOES_ON);
            if (lanes_in(moves) != 0) {
                vector to_cm =
                    fetch_words(town->courses, course * WORDS_OF(course_row) + WORD_AT(course_row, to_cm));
                moves &= pick(goes_back, is_less(along_cm, to_cm), is_less(to_cm, along_cm));
                course = pick(moves, row.a, course);
            }
            moving = lanes_in(moves);
        }
        store_vector(STARTERS(COURSE) + i, course);
        store_vector(STARTERS(NEXT) + i, course);
        store_vector(STARTERS(FROM_CM) + i, along_cm);
    }
}

/* Gives starters who have their keys and spots their traits, their targets and their first legs. */
static PASS void plan_trips(const world *town, const archetype_row *kind, agent_batch *batch,
                            batch_start *start)
{
    pad_list(STARTERS(KEY), start->count);
    pad_list(STARTERS(COURSE), start->count);
    pad_list(STARTERS(GOAL_SIDE), start->count);
    open_doors(town, kind, batch, start);
    aim_all(town, kind, batch, start);
    take_first_legs(town, kind, batch, start);
}

/* Adds `count` agents who have yet to start to the batch, each with its first move. `indices` is padded. Of
 * their own rows, this stores the words that never change again. */
static PASS void start_batch(const world *town, const archetype_row *kind, const party *group,
                             const uint32_t *indices, uint32_t count, agent_batch *batch)
{
    batch_start own, *start = &own;
    own.first = batch->count;
    own.count = count;
    EACH_VECTOR (i, count) {
        vector index = load_vector(indices + i);
        const vector_quad agent = fetch_quads(group->agents, index * WORDS_OF(agent_row));
        store_vector(STARTERS(INDEX) + i, index);
        store_vector(STARTERS(COURSE) + i, agent.a);
        store_vector(STARTERS(GOAL_SIDE) + i, agent.c);
        store_vector(STARTERS(KEY) + i,
                     fetch_words(group->agents, index * WORDS_OF(agent_row) + WORD_AT(agent_row, key)));
        store_vector(STARTERS(DUE_MS) + i, fetch_words(group->due_ms, index));
    }
    plan_trips(town, kind, batch, start);
    for (uint32_t is_back = 0; is_back < 2; is_back++)
        pad_list(own.by_end[is_back].bits, count);
    set_off_all(town, kind, batch, start);
    for (uint32_t i = 0; i < count; i++) {
        GLOBAL agent_row *agent = group->agents + STARTERS(INDEX)[i];
        agent->target = STARTERS(TARGET)[i];
        agent->goal_side = STARTERS(GOAL_SIDE)[i];
        agent->goal_cm = STARTERS(GOAL_CM)[i];
    }
    batch->count += count;
}

#endif
