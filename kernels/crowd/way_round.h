/* How an agent who uses fields goes round a queue, where that is quicker.
 *
 * The fields know nothing of queues. So near to one, the agent first follows its field in thought for a few
 * streets, and adds up the waits on them. If those are worth avoiding, it searches by A* over walks and waits,
 * with the field as its estimate, for the best way to any junction that is as near to the goal as the far end
 * of the last queue. It takes the first step of that way, and thinks again at the next junction, so it has no
 * path to remember. It takes only so many steps that lead away from its goal, so it always arrives. */
#ifndef WEND_KERNELS_CROWD_WAY_ROUND_H
#define WEND_KERNELS_CROWD_WAY_ROUND_H

#include "kernels/crowd/guidance.h"

enum {
    STREETS_AHEAD = 12,
    MOST_SEARCHED = 64, /* Junctions. */
    SEARCH_SLOTS = 2 * MOST_SEARCHED,
    WAITED_CM_A_SECOND = 134,
    LEAST_AVOIDED_CM = 10 * WAITED_CM_A_SECOND
};

/* To each person, waits seem from half to twice as long as they are. So some go round before others do, and a
 * crowd does not swing from one queue to another. */
static INLINE uint32_t cm_for_a_second(const agent_row *agent)
{
    uint32_t drawn = luck_of(agent->key, LUCK_PATIENCE) >> 24;
    return WAITED_CM_A_SECOND * (128 + drawn * drawn * 384 / 65536) / 256;
}

static INLINE uint32_t queues_along_s(const world *town, uint32_t way)
{
    uint32_t wait_s = town->conditions[way].wait_s;
    for (uint32_t course = way; town->courses[course].flags & GOES_ON;) {
        course = town->courses[course].to;
        wait_s += town->conditions[course].wait_s;
    }
    return least_of(wait_s, 0xffff);
}

/* A way with its queues. Each person misjudges each queue by up to a half, so that all who decide in one window
 * do not rush to the one that is a little shorter. */
static INLINE uint64_t judged_cm(const world *town, const archetype_row *kind, const agent_row *agent,
                                 uint32_t way)
{
    uint32_t taste = taste_for(town, agent, way);
    return seeming_way_cm(town, kind, agent, way) + random_below(taste, kind->whim_cm) +
           (uint64_t)queues_along_s(town, way) * cm_for_a_second(agent) * (128 + taste % 256) / 256;
}

/* The way by which the field was measured, or NONE at its hub. */
static INLINE uint32_t quickest_way(const world *town, const archetype_row *kind, const agent_row *agent,
                                    field_row field, uint32_t junction)
{
    uint32_t entry = *field_entry(town, field, junction), nearer = nearer_ways(field, entry), best = NONE;
    if (count_ones(nearer) == 1)
        return town->first_way[junction] + trailing_zeros(nearer);
    uint64_t least_cm = ~(uint64_t)0;
    for (uint32_t w = town->first_way[junction]; w < town->first_way[junction + 1]; w++) {
        uint32_t nearness = nearness_at(town, field, town->ways[w].to);
        uint64_t cost_cm = seeming_way_cm(town, kind, agent, w) + remembered_cm(field, nearness);
        if (nearness > entry >> field.way_bits && !is_barred(town, w) && cost_cm < least_cm) {
            least_cm = cost_cm;
            best = w;
        }
    }
    return best;
}

/* The nearness at the far end of the last queue that lies ahead, or 0 if there is none worth avoiding. */
static INLINE uint32_t look_ahead(const world *town, const archetype_row *kind, const agent_row *agent,
                                  field_row field, uint32_t way)
{
    uint32_t waits_s = 0, beyond = NONE;
    for (uint32_t streets = 1; way != NONE; streets++) {
        uint32_t wait_s = queues_along_s(town, way), junction = town->ways[way].to;
        waits_s += wait_s;
        beyond = wait_s > 0 ? junction : beyond;
        bool is_last = streets == STREETS_AHEAD || junction == agent->target;
        way = is_last ? NONE : quickest_way(town, kind, agent, field, junction);
    }
    return waits_s * cm_for_a_second(agent) >= LEAST_AVOIDED_CM ? nearness_at(town, field, beyond) : 0;
}

/* The junctions that a search has met, in that order. */
typedef struct {
    uint32_t junctions[MOST_SEARCHED];
    uint32_t costs_cm[MOST_SEARCHED];
    uint32_t guesses_cm[MOST_SEARCHED]; /* The cost plus the estimate, or NONE once it is settled. */
    uint32_t first_ways[MOST_SEARCHED];
    uint8_t slots[SEARCH_SLOTS]; /* A hash table of places in those lists, plus one. */
    uint32_t count;
} way_search;

static INLINE uint32_t slot_of(const way_search *search, uint32_t junction)
{
    uint32_t slot = random_below(junction * 0x9e3779b9U, SEARCH_SLOTS);
    while (search->slots[slot] != 0 && search->junctions[search->slots[slot] - 1] != junction)
        slot = (slot + 1) % SEARCH_SLOTS;
    return slot;
}

static INLINE void reach_junction(const world *town, field_row field, way_search *search, uint32_t junction,
                                  uint32_t cost_cm, uint32_t first_way)
{
    uint32_t slot = slot_of(search, junction), place = search->slots[slot] - 1U;
    if (search->slots[slot] == 0) {
        if (search->count == MOST_SEARCHED)
            return;
        place = search->count++;
        search->slots[slot] = (uint8_t)search->count;
        search->junctions[place] = junction;
    } else if (search->guesses_cm[place] == NONE || cost_cm >= search->costs_cm[place]) {
        return;
    }
    search->costs_cm[place] = cost_cm;
    search->guesses_cm[place] =
        cost_cm + least_of(remembered_cm(field, nearness_at(town, field, junction)), 2 * FAR_CM);
    search->first_ways[place] = first_way;
}

/* The earliest of the least guesses, or NONE if all are settled. */
static INLINE uint32_t most_promising(const way_search *search)
{
    uint32_t best = NONE, least_cm = NONE;
    for (uint32_t place = 0; place < search->count; place++) {
        best = search->guesses_cm[place] < least_cm ? place : best;
        least_cm = least_of(least_cm, search->guesses_cm[place]);
    }
    return best;
}

/* The first step of the best way to the target or to a nearness of `beyond`. NONE if none is found. */
static INLINE uint32_t search_way_round(const world *town, const archetype_row *kind, const agent_row *agent,
                                        field_row field, uint32_t start, uint32_t beyond)
{
    way_search search;
    search.count = 0;
    for (uint32_t slot = 0; slot < SEARCH_SLOTS; slot++)
        search.slots[slot] = 0;
    reach_junction(town, field, &search, start, 0, NONE);
    for (uint32_t best = 0; best != NONE; best = most_promising(&search)) {
        uint32_t junction = search.junctions[best];
        if (junction == agent->target || nearness_at(town, field, junction) >= beyond)
            return search.first_ways[best];
        search.guesses_cm[best] = NONE;
        for (uint32_t w = town->first_way[junction]; w < town->first_way[junction + 1]; w++) {
            uint64_t cost_cm = search.costs_cm[best] + judged_cm(town, kind, agent, w);
            if (cost_cm < FAR_CM && !is_barred(town, w))
                reach_junction(town, field, &search, town->ways[w].to, (uint32_t)cost_cm,
                               best == 0 ? w : search.first_ways[best]);
        }
    }
    return NONE;
}

/* The way to take, for an agent who would take `usual` if there were no queues. */
static INLINE uint32_t avoid_queues(const world *town, const archetype_row *kind, agent_row *agent,
                                    uint32_t junction, uint32_t usual)
{
    if (junction == agent->target || agent->flags / ONE_STEP_AWAY == MOST_STEPS_AWAY)
        return usual;
    field_row field = town->fields[agent->plan.leg.field];
    uint32_t beyond = look_ahead(town, kind, agent, field, usual);
    uint32_t way = beyond > 0 ? search_way_round(town, kind, agent, field, junction, beyond) : NONE;
    if (way == NONE)
        return usual;
    uint32_t next = town->ways[way].to, nearness = nearness_at(town, field, next);
    if (nearness <= nearness_at(town, field, junction))
        agent->flags += ONE_STEP_AWAY;
    if (nearness == 0)
        agent->plan.leg = covering_leg(town, kind, agent->target, agent->plan.leg.level, next, next);
    return way;
}

#endif
