/* The choices of `landmark` (in het Veld, section 4) and `fine-to-coarse` (Dubey et al., section 5). Both keep
 * a plan where the thesis's strategies keep their trail, and walk some or all of the way by guidance fields. */
#ifndef WEND_KERNELS_WAYPOINTS_H
#define WEND_KERNELS_WAYPOINTS_H

#include "kernels/crowd/guidance.h"

static INLINE void start_plan(GLOBAL plan_row *plan)
{
    plan->waypoint = NONE;
    plan->stage = SEEKING;
}

/* As `guided` would go, were the waypoint its target. */
static INLINE uint32_t head_for(const world *town, const archetype_row *kind, agent_row agent,
                                GLOBAL plan_row *plan, uint32_t waypoint, stance at)
{
    agent.target = waypoint;
    agent.plan.leg = plan->waypoint == waypoint ? plan->leg : first_leg(town, kind, waypoint, at.junction);
    refine_leg(town, kind, &agent, at.junction);
    plan->waypoint = waypoint;
    plan->leg = agent.plan.leg;
    return choose_guided(town, kind, &agent, at);
}

/* Algorithm 2: the landmarks that are seen from the goal, and if those are too few, the nearest to it. */
static INLINE bool is_goal_landmark(const world *town, uint32_t target, uint32_t junction)
{
    GLOBAL const sighting_row *near = town->sightings + (uint64_t)target * SIGHTINGS;
    bool is_one = false;
    for (int i = 0; i < SIGHTINGS; i++)
        is_one |= (near[i].junction == junction) & ((near[i].flags & IS_GOAL_LANDMARK) != 0);
    return is_one;
}

/* Algorithm 3, for each candidate of algorithm 1; NONE for the other sightings. Returns the n-th least. */
static INLINE uint32_t cost_landmarks(const world *town, const archetype_row *kind, uint32_t junction,
                                      uint32_t target, uint32_t *costs)
{
    GLOBAL const sighting_row *near = town->sightings + (uint64_t)junction * SIGHTINGS;
    position goal = town->junctions[target];
    uint32_t left_cm = crow_flight_cm(town->junctions[junction], goal), unseen = 0, count = 0,
             least[MOST_BEST] = {NONE};
    for (int i = 0; i < SIGHTINGS; i++) {
        costs[i] = NONE;
        bool is_seen = near[i].flags & IS_SEEN;
        if (near[i].away_dm * 10U >= left_cm || near[i].junction == NONE ||
            (!is_seen && unseen == kind->unseen_landmarks))
            continue;
        uint32_t to_goal_cm = crow_flight_cm(town->junctions[near[i].junction], goal);
        if (to_goal_cm >= left_cm)
            continue;
        unseen += !is_seen;
        uint64_t cost =
            (uint64_t)near[i].away_dm * 10 * kind->agent_weight + (uint64_t)to_goal_cm * kind->goal_weight;
        cost = cost * (is_seen ? kind->seen_factor : UNIT) / UNIT / UNIT + 1;
        costs[i] = cost < FAR_CM ? (uint32_t)cost : FAR_CM;
        uint32_t rising = costs[i];
        for (uint32_t k = 0; k < count; k++) {
            uint32_t kept = least[k];
            least[k] = least_of(kept, rising);
            rising = most_of(kept, rising);
        }
        if (count < kind->best_landmarks)
            least[count++] = rising;
    }
    return count > 0 ? least[count - 1] : NONE;
}

/* Section 4.3: among those within twice the n-th cost, by chances of (1 / cost)^p. With none, the target. */
static INLINE uint32_t next_landmark(const world *town, const archetype_row *kind, uint32_t junction,
                                     uint32_t target, uint32_t word)
{
    uint32_t costs[SIGHTINGS], least = NONE, total = 0,
                               nth = cost_landmarks(town, kind, junction, target, costs);
    if (nth == NONE)
        return target;
    for (int i = 0; i < SIGHTINGS; i++)
        least = least_of(least, costs[i]);
    for (int i = 0; i < SIGHTINGS; i++) {
        if (costs[i] <= 2 * nth)
            total += town->chances[(uint64_t)least * UNIT / costs[i]];
        costs[i] = total;
    }
    uint32_t drawn = random_below(word, total), place = 0;
    for (int i = 0; i < SIGHTINGS; i++)
        place += costs[i] <= drawn;
    return town->sightings[(uint64_t)junction * SIGHTINGS + place].junction;
}

static INLINE uint32_t choose_by_landmarks(const world *town, const archetype_row *kind, const agent_row *agent,
                                           GLOBAL plan_row *plan, stance at)
{
    uint32_t waypoint = plan->waypoint;
    if (waypoint == NONE || waypoint == at.junction)
        waypoint =
            is_goal_landmark(town, agent->target, at.junction)
                ? agent->target
                : next_landmark(town, kind, at.junction, agent->target,
                                luck_of(agent->key, (uint32_t)LUCK_LANDMARKS + town->costs[at.first_way].luck));
    return head_for(town, kind, *agent, plan, waypoint, at);
}

static INLINE uint32_t memory_of(const archetype_row *kind, uint32_t key)
{
    return random_below(luck_of(key, LUCK_MEMORY), kind->memories);
}

/* The agent goes as `guided` until it comes upon a junction that it remembers. If it also remembers one that is
 * over half way to its target, it goes there by the steps that were planned on its memory: first to the
 * recalled centre of that place's region, unless it is in that already. Then it goes on as before. A memory has
 * no one-way rules, so the agent also gives up its plan if it comes upon one. */
static INLINE uint32_t choose_by_memory(const world *town, const archetype_row *kind, const agent_row *agent,
                                        GLOBAL plan_row *plan, stance at)
{
    GLOBAL const recall_row *memory =
        town->recalls + (uint64_t)memory_of(kind, agent->key) * kind->junction_count;
    recall_row here = memory[at.junction];
    uint32_t anchor = memory[agent->target].anchor;
    if (plan->stage == SEEKING && here.members_at > 0 &&
        2 * (uint64_t)crow_flight_cm(town->junctions[anchor], town->junctions[agent->target]) <
            crow_flight_cm(town->junctions[at.junction], town->junctions[agent->target]))
        plan->stage = here.centre == memory[anchor].centre ? TO_PLACE : TO_REGION;
    if (plan->stage == TO_REGION && at.junction == memory[anchor].centre)
        plan->stage = TO_PLACE;
    if (plan->stage == TO_REGION || plan->stage == TO_PLACE) {
        recall_row there = memory[plan->stage == TO_REGION ? memory[anchor].centre : anchor];
        uint32_t step = here.district != there.district ? there.district
                        : here.region != there.region   ? (uint32_t)here.regions_at + there.region
                                                        : (uint32_t)here.members_at + there.member;
        uint32_t way = at.junction == anchor ? NONE : at.first_way + town->steps[here.first_step + step];
        if (way != NONE && !is_barred(town, way))
            return way;
        plan->stage = FINISHING;
        plan->waypoint = NONE;
    }
    return head_for(town, kind, *agent, plan, agent->target, at);
}

#endif
