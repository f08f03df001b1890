/* The decision of guidance.h, for a batch of agents at once. Most have only one way that comes nearer. Those
 * who must first change to a finer leg, and those who have several ways to weigh, are packed into lists of
 * their own, so that no lane is idle and no branch depends on an agent. */
#ifndef WEND_KERNELS_CROWD_VECTOR_DECISION_H
#define WEND_KERNELS_CROWD_VECTOR_DECISION_H

#include "kernels/crowd/vector_batch.h"

/* Where a batch's agents stand. One who is not at a junction is given its target, which is safe to look up. */
typedef struct {
    batch_column junctions;
    batch_column back_sides, headings;
    field_findings here;
} batch_stance;

static INLINE vector can_refine_each(vector handover_and_level, vector nearness)
{
    return ~is_less(nearness, low_half(handover_and_level)) & ~WHERE(high_half(handover_and_level) == 0U);
}

enum { REFINER_PLACE, REFINER_JUNCTION, REFINER_TARGET, REFINER_LEG, REFINER_COLUMNS };

/* Takes some agents one level down. Returns how many of them can go on. */
static INLINE uint32_t refine_once(const world *town, const archetype_row *kind, agent_batch *batch,
                                   batch_stance *at, batch_column *refiners, uint32_t count)
{
    batch_column fields;
    field_findings found;
    uint32_t kept = 0;
    pad_columns(refiners, REFINER_COLUMNS, count);
    EACH_VECTOR (i, count) {
        const vector_pair leg = fetch_legs(town, kind, load_vector(refiners[REFINER_TARGET] + i),
                                           high_half(load_vector(refiners[REFINER_LEG] + i)) - 1U);
        store_vector(fields + i, leg.a);
        store_vector(refiners[REFINER_LEG] + i, leg.b);
    }
    look_up(town, fields, refiners[REFINER_JUNCTION], count, &found);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t place = refiners[REFINER_PLACE][i];
        batch->of[FIELD][place] = fields[i];
        batch->of[HANDOVER_AND_LEVEL][place] = refiners[REFINER_LEG][i];
        at->here.entries[place] = found.entries[i];
        at->here.bits[place] = found.bits[i];
    }
    EACH_VECTOR (i, count) {
        vector goes_on = can_refine_each(load_vector(refiners[REFINER_LEG] + i), nearness_each(&found, i));
        kept = keep_lanes(refiners, REFINER_COLUMNS, i, lanes_in(goes_on) & lanes_within(i, count), kept);
    }
    return kept;
}

static PASS void refine_legs(const world *town, const archetype_row *kind, agent_batch *batch, batch_stance *at)
{
    batch_column refiners[REFINER_COLUMNS];
    uint32_t count = 0, all = batch->count;
    EACH_VECTOR (i, all) {
        fetch_coming(batch, i, 0);
        vector junction = load_vector(at->junctions + i), target = load_vector(batch->of[TARGET] + i);
        vector leg = load_vector(batch->of[HANDOVER_AND_LEVEL] + i);
        uint32_t lanes = lanes_within(i, all) & lanes_in(can_refine_each(leg, nearness_each(&at->here, i)) &
                                                         ~WHERE(junction == target));
        append_lanes(refiners[REFINER_PLACE], count, counting_from(i), lanes);
        append_lanes(refiners[REFINER_JUNCTION], count, junction, lanes);
        append_lanes(refiners[REFINER_TARGET], count, target, lanes);
        append_lanes(refiners[REFINER_LEG], count, leg, lanes);
        count += count_ones(lanes);
    }
    while (count > 0)
        count = refine_once(town, kind, batch, at, refiners, count);
}

/* An agent who has several ways to weigh. The best so far has the 64 bits of guided_key() in two words. */
enum {
    TORN_PLACE,
    TORN_UNWEIGHED, /* A bit for each way. */
    TORN_FIRST_WAY,
    TORN_FIELD,
    TORN_NEARNESS,
    TORN_BACK_SIDE,
    TORN_HEADING_AND_FLAGS,
    TORN_KEY,
    TORN_BEST_HIGH,
    TORN_BEST_LOW,
    TORN_COLUMNS
};

enum { MOST_TORN_WAYS = 30 };

/* One way of each torn agent. */
typedef struct {
    batch_column places, ends, sides, headings;
    field_findings there;
} way_options;

static INLINE void weigh_vector(const world *town, const archetype_row *kind, batch_column *torn,
                                const way_options *options, uint32_t i)
{
    vector place = load_vector(options->places + i), way = load_vector(torn[TORN_FIRST_WAY] + i) + place;
    vector side = load_vector(options->sides + i), own = load_vector(torn[TORN_HEADING_AND_FLAGS] + i);
    const vector_pair cost = fetch_pairs(town->costs, way * WORDS_OF(cost_row));
    vector density = low_half(fetch_words(town->conditions, way * WORDS_OF(condition_row)));
    vector taste = luck_each(load_vector(torn[TORN_KEY] + i), (uint32_t)LUCK_WAYS + high_half(cost.b));
    vector leftward = low_half(load_vector(options->headings + i) - own);
    vector turn = least_each(leftward, 2U * HALF_TURN - leftward);

    vector sum = seeming_each(town, kind, high_half(own), side / 2U, cost.a) + low_half(cost.b);
    sum += remembered_each(&options->there, i) + high_product(turn << 16, splat(2 * kind->half_turn_cm));
    sum += high_product(taste, splat(kind->whim_cm));
    sum += (density * (uint32_t)kind->crowd_cm + (uint32_t)CROWD_COST_OFFSET) / (uint32_t)UNIT;

    vector high = WHERE(side == load_vector(torn[TORN_BACK_SIDE] + i)) << 31 | sum >> 1;
    vector low = sum % 2U << 30 | taste % (1U << TIE_BITS) << PLACE_BITS | place;
    vector best_high = load_vector(torn[TORN_BEST_HIGH] + i), best_low = load_vector(torn[TORN_BEST_LOW] + i);
    vector is_open = is_less(load_vector(torn[TORN_NEARNESS] + i), nearness_each(&options->there, i)) &
                     ~WHERE(cost.a == FAR_CM);
    vector is_best = is_open & (WHERE(high < best_high) | (WHERE(high == best_high) & is_less(low, best_low)));
    store_vector(torn[TORN_BEST_HIGH] + i, pick(is_best, high, best_high));
    store_vector(torn[TORN_BEST_LOW] + i, pick(is_best, low, best_low));
}

/* Each weighs the first of the ways that it has left. One who has none left weighs some way again. */
static PASS void weigh_next_ways(const world *town, const archetype_row *kind, batch_column *torn,
                                 uint32_t count)
{
    way_options options;
    if (count == 0)
        return;
    EACH_VECTOR (i, count) {
        vector unweighed = load_vector(torn[TORN_UNWEIGHED] + i);
        vector place = lowest_bit_each(unweighed) & ~WHERE(unweighed == 0U);
        const vector_quad way =
            fetch_quads(town->ways, (load_vector(torn[TORN_FIRST_WAY] + i) + place) * WORDS_OF(way_row));
        store_vector(torn[TORN_UNWEIGHED] + i, unweighed & (unweighed - 1U));
        store_vector(options.places + i, place);
        store_vector(options.ends + i, way.a);
        store_vector(options.sides + i, way.b);
        store_vector(options.headings + i, way.d);
    }
    look_up(town, torn[TORN_FIELD], options.ends, count, &options.there);
    EACH_VECTOR (i, count)
        weigh_vector(town, kind, torn, &options, i);
}

static INLINE void weigh_ways(const world *town, const archetype_row *kind, agent_batch *batch,
                              batch_column *torn, uint32_t count)
{
    for (uint32_t rounds = 2; count > 0; rounds = 1) {
        uint32_t kept = 0;
        pad_columns(torn, TORN_COLUMNS, count);
        for (uint32_t round = 0; round < rounds; round++)
            weigh_next_ways(town, kind, torn, count);
        for (uint32_t i = 0; i < count; i++)
            batch->of[NEXT][torn[TORN_PLACE][i]] =
                torn[TORN_FIRST_WAY][i] + torn[TORN_BEST_LOW][i] % MOST_WAYS_OUT;
        EACH_VECTOR (i, count) {
            uint32_t lanes = lanes_in(~WHERE(load_vector(torn[TORN_UNWEIGHED] + i) == 0U));
            kept = keep_lanes(torn, TORN_COLUMNS, i, lanes & lanes_within(i, count), kept);
        }
        count = kept;
    }
}

static INLINE agent_row agent_in(const agent_batch *batch, uint32_t place)
{
    agent_row agent;
    agent.course = batch->of[COURSE][place];
    agent.target = batch->of[TARGET][place];
    agent.goal_side = batch->of[GOAL_SIDE][place];
    agent.goal_cm = batch->of[GOAL_CM][place];
    agent.key = batch->of[KEY][place];
    agent.pace_ms = (uint16_t)batch->of[PACE_AND_FLAGS][place];
    agent.flags = (uint16_t)(batch->of[PACE_AND_FLAGS][place] >> 16);
    agent.plan.leg.field = batch->of[FIELD][place];
    agent.plan.leg.handover = (uint16_t)batch->of[HANDOVER_AND_LEVEL][place];
    agent.plan.leg.level = (uint16_t)(batch->of[HANDOVER_AND_LEVEL][place] >> 16);
    return agent;
}

/* What is left to do, once those with one way have it. */
typedef struct {
    batch_column torn[TORN_COLUMNS];
    uint32_t torn_count;
    word_list at_target, at_hub; /* The second have too many ways for a word's bits. */
} undecided;

static INLINE void add_torn(const agent_batch *batch, const batch_stance *at, uint32_t i, vector ways,
                            vector first_way, uint32_t lanes, undecided *rest)
{
    vector flags = load_vector(batch->of[PACE_AND_FLAGS] + i) & 0xffff0000U;
    uint32_t count = rest->torn_count;
    append_lanes(rest->torn[TORN_PLACE], count, counting_from(i), lanes);
    append_lanes(rest->torn[TORN_UNWEIGHED], count, ways, lanes);
    append_lanes(rest->torn[TORN_FIRST_WAY], count, first_way, lanes);
    append_lanes(rest->torn[TORN_FIELD], count, load_vector(batch->of[FIELD] + i), lanes);
    append_lanes(rest->torn[TORN_NEARNESS], count, nearness_each(&at->here, i), lanes);
    append_lanes(rest->torn[TORN_BACK_SIDE], count, load_vector(at->back_sides + i), lanes);
    append_lanes(rest->torn[TORN_HEADING_AND_FLAGS], count, low_half(load_vector(at->headings + i)) | flags,
                 lanes);
    append_lanes(rest->torn[TORN_KEY], count, load_vector(batch->of[KEY] + i), lanes);
    store_vector(rest->torn[TORN_BEST_HIGH] + count, splat(NONE));
    store_vector(rest->torn[TORN_BEST_LOW] + count, splat(0));
    rest->torn_count = count + count_ones(lanes);
}

/* Returns how many stand at junctions. The others go on into the next stretch of their street. */
static PASS uint32_t take_plain_ways(const world *town, agent_batch *batch, const batch_stance *at,
                                     undecided *rest)
{
    uint32_t deciding = 0, count = batch->count;
    rest->torn_count = rest->at_target.count = rest->at_hub.count = 0;
    EACH_VECTOR (i, count) {
        fetch_coming(batch, i, 1);
        vector junction = load_vector(at->junctions + i), way_bits = high_half(load_vector(at->here.bits + i));
        const vector_pair ways = fetch_pairs(town->first_way, junction);
        vector nearer = load_vector(at->here.entries + i) & ((splat(1) << way_bits) - 1U);
        vector goes_on = has_any(high_half(load_vector(at->headings + i)), GOES_ON);
        vector way = ways.a + (nearer >> 1) - (nearer >> 3); /* The place of one bit among four. */
        store_vector(batch->of[NEXT] + i, pick(goes_on, load_vector(batch->of[NEXT] + i), way));

        vector is_unmarked = WHERE(nearer == 0U), degree = ways.b - ways.a;
        uint32_t decides = lanes_within(i, count) & ~lanes_in(goes_on);
        uint32_t at_target = decides & lanes_in(WHERE(junction == load_vector(batch->of[TARGET] + i)));
        uint32_t torn = decides & ~at_target & lanes_in(is_unmarked | ~WHERE((nearer & (nearer - 1U)) == 0U));
        uint32_t at_hub = torn & lanes_in(is_less(splat(MOST_TORN_WAYS), degree));
        deciding += count_ones(decides);
        list_lanes(&rest->at_target, counting_from(i), at_target);
        if (at_hub != 0)
            list_lanes(&rest->at_hub, counting_from(i), at_hub);
        add_torn(batch, at, i, pick(is_unmarked, (splat(1) << degree % 32U) - 1U, nearer), ways.a,
                 torn & ~at_hub, rest);
    }
    return deciding;
}

/* Gives each agent its next move. Returns how many have made a decision. */
static PASS uint32_t decide_batch(const world *town, const archetype_row *kind, agent_batch *batch)
{
    batch_stance at;
    undecided rest;
    uint32_t count = batch->count;
    pad_columns(batch->of, KEPT_COLUMNS, count);
    EACH_VECTOR (i, count) {
        const vector_quad walked =
            fetch_quads(town->courses, load_vector(batch->of[COURSE] + i) * WORDS_OF(course_row));
        vector goes_on = has_any(high_half(walked.c), GOES_ON);
        store_vector(at.junctions + i, pick(goes_on, load_vector(batch->of[TARGET] + i), walked.a));
        store_vector(at.back_sides + i, walked.b ^ 1U);
        store_vector(at.headings + i, walked.c);
        store_vector(batch->of[NEXT] + i, walked.a);
        store_vector(batch->of[FROM_CM] + i, splat(NONE));
    }
    look_up(town, batch->of[FIELD], at.junctions, count, &at.here);
    refine_legs(town, kind, batch, &at);
    uint32_t decisions = take_plain_ways(town, batch, &at, &rest);
    weigh_ways(town, kind, batch, rest.torn, rest.torn_count);
    for (uint32_t i = 0; i < rest.at_target.count; i++) {
        uint32_t place = rest.at_target.items[i];
        batch->of[NEXT][place] = town->way_of_side[batch->of[GOAL_SIDE][place]];
    }
    for (uint32_t i = 0; i < rest.at_hub.count; i++) {
        const agent_row agent = agent_in(batch, rest.at_hub.items[i]);
        batch->of[NEXT][rest.at_hub.items[i]] =
            choose_guided(town, kind, &agent, stance_after(town, town->courses[agent.course]));
    }
    return decisions;
}

#endif
