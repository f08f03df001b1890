/* Where an agent stands when it decides, and the measures that all strategies take from there, such as how
 * sharp a turn is. */
#ifndef WEND_KERNELS_STANCE_H
#define WEND_KERNELS_STANCE_H

#include "kernels/common/random.h"
#include "kernels/crowd/layout.h"

typedef struct {
    uint32_t junction;
    uint32_t first_way, end_way;
    uint32_t back_side; /* The way back, or NONE for one who did not walk here. */
    uint16_t heading;
} stance;

static INLINE stance stance_at(const world *town, uint32_t junction, uint32_t back_side, uint16_t heading)
{
    stance at = {junction, town->first_way[junction], town->first_way[junction + 1], back_side, heading};
    return at;
}

static INLINE stance stance_after(const world *town, course_row walked)
{
    return stance_at(town, walked.to, walked.side ^ 1, walked.arriving);
}

/* From 0 for straight on to HALF_TURN. */
static INLINE uint32_t turn_onto(stance at, way_row way)
{
    uint32_t leftward = ((uint32_t)way.leaving - at.heading) % (2 * HALF_TURN);
    return at.back_side == NONE ? 0 : least_of(leftward, 2 * HALF_TURN - leftward);
}

static INLINE uint32_t is_known(const world *town, uint32_t street)
{
    return town->known[street / 32] >> street % 32 & 1;
}

static INLINE bool is_barred(const world *town, uint32_t way)
{
    return town->costs[way].effort_cm == FAR_CM;
}

/* What this person makes of this way. */
static INLINE uint32_t taste_for(const world *town, const agent_row *agent, uint32_t way)
{
    return luck_of(agent->key, (uint32_t)LUCK_WAYS + town->costs[way].luck);
}

/* Equal costs are ordered by taste, so that a crowd spreads evenly over a regular grid. */
static INLINE uint64_t with_tie_break(uint64_t cost, uint32_t taste)
{
    return cost << TIE_BITS | taste % (1U << TIE_BITS);
}

/* The straight-line distance, rounded down. A device's square root may be a little off, so it is only a
 * start. */
static INLINE uint32_t crow_flight_cm(position a, position b)
{
    int64_t dx = (int64_t)a.x_cm - b.x_cm, dy = (int64_t)a.y_cm - b.y_cm;
    int64_t squared = dx * dx + dy * dy;
    int64_t root = (int64_t)rough_sqrt((float)squared);
    root -= root * root > squared; /* Mostly that is all, and then the loops are easy to predict. */
    while (root * root > squared)
        root--;
    while ((root + 1) * (root + 1) <= squared)
        root++;
    return (uint32_t)root;
}

#endif
