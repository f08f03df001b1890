#include "crowd/replicates.h"

#include "crowd/groundwork.h"
#include "crowd/pilot.h"

bool has_fixed_destinations(const scenario *settings)
{
    bool has_fixed = false;
    for (uint32_t k = 0; k < settings->trips.count; k++)
        has_fixed |= settings->trips.items[k].destinations > 0;
    return has_fixed;
}

static bool draw_destinations_again(run_plan *plan)
{
    const demand *base_tables[ABILITIES] = {NULL};
    return !has_fixed_destinations(&plan->settings) ||
           (make_trip_tables(&plan->memory, &plan->settings, NULL, &plan->shared, base_tables) &&
            fly_pilot(&plan->shared, base_tables, plan->engine, &plan->settings) &&
            (!plan->shared.map->base || gauge_crowding(&plan->shared, plan->engine, &plan->settings)));
}

bool run_replicate(crowd_run *first)
{
    run_plan *plan = plan_like(first->plan);
    if (!plan)
        return false;
    plan->number = first->outcome.info.replicates;
    plan->settings.seed += plan->number;
    if (!draw_destinations_again(plan)) {
        run_plan_free(plan);
        return false;
    }
    crowd_run *run = run_whole(plan);
    if (run)
        add_replicate(&first->outcome, &run->outcome);
    crowd_run_free(run);
    return run != NULL;
}
