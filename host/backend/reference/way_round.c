/* Going round a queue. */
#include "backend/reference/reference.h"
#include "kernels/common/random.h"

enum { STREETS_AHEAD = 12, MOST_MET = 64, CM_A_SECOND = 134, LEAST_AVOIDED_S = 10 };

/* How long the queues along a way seem to this person. */
static uint64_t queues_cm(const walker *who, uint32_t way)
{
    uint64_t drawn = luck_of(who->agent->key, LUCK_PATIENCE) / (1U << 24), wait_s = 0;
    for (uint32_t course = way; course != NONE;) {
        wait_s += who->town->conditions[course].wait_s;
        course = who->town->courses[course].flags & GOES_ON ? who->town->courses[course].to : NONE;
    }
    uint64_t in_256ths = 128 + 384 * drawn * drawn / 65536; /* From a half to two. */
    return (wait_s < 65535 ? wait_s : 65535) * (CM_A_SECOND * in_256ths / 256);
}

/* With the agent's whim for the way, and its error in judging the queues there. */
static uint64_t judged_cm(const walker *who, uint32_t way)
{
    uint32_t taste = luck_of(who->agent->key, (uint32_t)LUCK_WAYS + who->town->costs[way].luck);
    return reference_seeming_way_cm(who, way) + random_below(taste, who->kind->whim_cm) +
           queues_cm(who, way) * (128 + taste % 256) / 256;
}

static uint32_t way_down_the_field(const walker *who, uint32_t junction)
{
    uint32_t best = NONE;
    uint64_t least_cm = UINT64_MAX;
    for (uint32_t way = who->town->first_way[junction]; way < who->town->first_way[junction + 1]; way++) {
        uint32_t to = who->town->ways[way].to;
        if (reference_is_barred(who->town, way) ||
            reference_nearness(who, to) <= reference_nearness(who, junction))
            continue;
        uint64_t cost_cm = reference_seeming_way_cm(who, way) + reference_remembered_cm(who, to);
        if (cost_cm < least_cm) {
            least_cm = cost_cm;
            best = way;
        }
    }
    return best;
}

/* The junction after the last queue on the next few streets, or NONE if their queues are not worth avoiding. */
static uint32_t end_of_queues(const walker *who, uint32_t way)
{
    uint32_t end = NONE;
    uint64_t all_cm = 0;
    for (int streets = 0; streets < STREETS_AHEAD && way != NONE; streets++) {
        uint32_t to = who->town->ways[way].to;
        all_cm += queues_cm(who, way);
        if (queues_cm(who, way) > 0)
            end = to;
        way = to == who->agent->target ? NONE : way_down_the_field(who, to);
    }
    return all_cm >= LEAST_AVOIDED_S * CM_A_SECOND ? end : NONE;
}

typedef struct {
    uint32_t junction, first_way;
    uint64_t cost_cm;
    bool is_settled;
} met_junction;

static uint64_t guess_cm(const walker *who, const met_junction *one)
{
    return one->cost_cm + reference_remembered_cm(who, one->junction);
}

static met_junction *least_guess(const walker *who, met_junction *met, uint32_t count)
{
    met_junction *best = NULL;
    for (met_junction *one = met; one < met + count; one++)
        if (!one->is_settled && (!best || guess_cm(who, one) < guess_cm(who, best)))
            best = one;
    return best;
}

/* A*. */
static uint32_t first_step_round(const walker *who, uint32_t start, uint32_t nearness)
{
    met_junction met[MOST_MET] = {{start, NONE, 0, false}};
    uint32_t count = 1;
    for (met_junction *here = met; here; here = least_guess(who, met, count)) {
        if (here->junction == who->agent->target || reference_nearness(who, here->junction) >= nearness)
            return here->first_way;
        here->is_settled = true;
        for (uint32_t way = who->town->first_way[here->junction];
             way < who->town->first_way[here->junction + 1]; way++) {
            const met_junction next = {who->town->ways[way].to, here == met ? way : here->first_way,
                                       here->cost_cm + judged_cm(who, way), false};
            met_junction *known = met;
            while (known < met + count && known->junction != next.junction)
                known++;
            if (reference_is_barred(who->town, way) || next.cost_cm >= FAR_CM || known == met + MOST_MET)
                continue;
            if (known == met + count)
                met[count++] = next;
            else if (!known->is_settled && next.cost_cm < known->cost_cm)
                *known = next;
        }
    }
    return NONE;
}

uint32_t reference_go_round(const walker *who, uint32_t junction, uint32_t usual)
{
    agent_row *agent = who->agent;
    uint32_t end = agent->flags / ONE_STEP_AWAY < MOST_STEPS_AWAY ? end_of_queues(who, usual) : NONE;
    uint32_t way = end == NONE ? NONE : first_step_round(who, junction, reference_nearness(who, end));
    if (way == NONE)
        return usual;
    uint32_t next = who->town->ways[way].to;
    if (reference_nearness(who, next) <= reference_nearness(who, junction))
        agent->flags += ONE_STEP_AWAY;
    while (reference_nearness(who, next) == 0)
        agent->plan.leg =
            who->town->legs[(size_t)agent->target * who->kind->levels + agent->plan.leg.level + 1];
    return way;
}
