/* The rules of `landmark` and `fine-to-coarse`: where to head for next. */
#include "backend/reference/reference.h"
#include "base/numbers.h"
#include "kernels/common/random.h"

#include <stdlib.h>

static uint32_t apart_cm(const world *town, uint32_t one, uint32_t other)
{
    return reference_distance_cm(town->junctions[one], town->junctions[other]);
}

static int compare_costs(const void *one, const void *other)
{
    return COMPARE(*(const uint64_t *)one, *(const uint64_t *)other);
}

/* Algorithms 1 and 3 of in het Veld: all that are seen and the nearest few that are not, if they are closer to
 * the goal than the agent is, and closer to the agent than the goal is. */
static uint32_t list_candidates(const walker *who, uint32_t junction, uint32_t *candidates, uint64_t *costs)
{
    const world *town = who->town;
    uint32_t count = 0, unseen = 0, goal_cm = apart_cm(town, junction, who->agent->target);
    const sighting_row *first = &town->sightings[(size_t)junction * SIGHTINGS];
    for (const sighting_row *s = first; s < first + SIGHTINGS && s->junction != NONE; s++) {
        uint64_t from_agent_cm = 10 * (uint64_t)s->away_dm,
                 to_goal_cm = apart_cm(town, s->junction, who->agent->target);
        if (to_goal_cm >= goal_cm || from_agent_cm >= goal_cm ||
            (!(s->flags & IS_SEEN) && unseen++ >= who->kind->unseen_landmarks))
            continue;
        uint64_t cost = from_agent_cm * who->kind->agent_weight + to_goal_cm * who->kind->goal_weight;
        if (s->flags & IS_SEEN)
            cost = cost * who->kind->seen_factor / UNIT;
        costs[count] = cost / UNIT + 1 < FAR_CM ? cost / UNIT + 1 : FAR_CM;
        candidates[count++] = s->junction;
    }
    return count;
}

static uint32_t draw_landmark(const walker *who, uint32_t junction)
{
    const sighting_row *near_goal = &who->town->sightings[(size_t)who->agent->target * SIGHTINGS];
    for (int i = 0; i < SIGHTINGS; i++)
        if (near_goal[i].junction == junction && near_goal[i].flags & IS_GOAL_LANDMARK)
            return who->agent->target;
    uint32_t candidates[SIGHTINGS], chances[SIGHTINGS], total = 0;
    uint64_t costs[SIGHTINGS], sorted[SIGHTINGS];
    uint32_t count = list_candidates(who, junction, candidates, costs);
    if (count == 0)
        return who->agent->target;
    memcpy(sorted, costs, count * sizeof *costs);
    qsort(sorted, count, sizeof *sorted, compare_costs);
    uint64_t limit = 2 * sorted[least_of(count, who->kind->best_landmarks) - 1];
    for (uint32_t i = 0; i < count; i++)
        total += chances[i] = costs[i] <= limit ? who->town->chances[sorted[0] * UNIT / costs[i]] : 0;
    uint32_t place_luck = who->town->costs[who->town->first_way[junction]].luck;
    uint32_t left = random_below(luck_of(who->agent->key, LUCK_LANDMARKS + place_luck), total), drawn = 0;
    while (drawn + 1 < count && left >= chances[drawn])
        left -= chances[drawn++];
    return candidates[drawn];
}

/* The way that the agent's memory gives, or NONE where it goes as `guided`. */
static uint32_t recall_way(const walker *who, uint32_t junction)
{
    plan_row *plan = &who->trail->plan;
    size_t own = random_below(luck_of(who->agent->key, LUCK_MEMORY), who->kind->memories);
    const recall_row *memory = &who->town->recalls[own * who->kind->junction_count];
    uint32_t target = who->agent->target, anchor = memory[target].anchor;
    bool was_seeking = plan->stage == SEEKING;
    if (was_seeking && memory[junction].members_at != 0 &&
        2.0 * apart_cm(who->town, anchor, target) < apart_cm(who->town, junction, target))
        plan->stage = TO_REGION;
    if (plan->stage == SEEKING || plan->stage == FINISHING)
        return NONE;
    uint32_t centre = memory[anchor].centre;
    if (junction == centre || (was_seeking && memory[junction].centre == centre))
        plan->stage = TO_PLACE;
    plan->waypoint = NONE;
    if (junction == anchor) {
        plan->stage = FINISHING;
        return NONE;
    }
    const recall_row *here = &memory[junction], *there = &memory[plan->stage == TO_PLACE ? anchor : centre];
    const uint16_t *steps = &who->town->steps[here->first_step];
    if (here->district != there->district)
        return who->town->first_way[junction] + steps[there->district];
    if (here->region != there->region)
        return who->town->first_way[junction] + steps[here->regions_at + there->region];
    return who->town->first_way[junction] + steps[here->members_at + there->member];
}

uint32_t reference_follow_plan(const walker *who, uint32_t junction, const way_row *arrival, uint32_t *choices)
{
    plan_row *plan = &who->trail->plan;
    uint32_t waypoint = who->agent->target,
             way = who->kind->strategy == FINE_TO_COARSE ? recall_way(who, junction) : NONE;
    if (way != NONE && !reference_is_barred(who->town, way))
        return way;
    if (way != NONE)
        plan->stage = FINISHING;
    if (who->kind->strategy == LANDMARK)
        waypoint = plan->waypoint == NONE || plan->waypoint == junction ? draw_landmark(who, junction)
                                                                        : plan->waypoint;

    archetype_row guided = *who->kind;
    agent_row stand_in = *who->agent;
    guided.strategy = GUIDED;
    stand_in.target = waypoint;
    stand_in.plan.leg = plan->leg;
    const walker guide = {who->town, &guided, &stand_in, NULL};
    if (waypoint != plan->waypoint)
        reference_take_first_leg(&guide, junction, junction);
    way = reference_apply_rules(&guide, junction, arrival, choices);
    plan->waypoint = waypoint;
    plan->leg = stand_in.plan.leg;
    return way;
}
