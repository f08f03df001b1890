/* Repeats a run with the following seeds, for each street's mean flow and its interval. */
#include "crowd/crowd.h"

#include "base/numbers.h"

double student_t_975(uint32_t freedom)
{
    static const double FEW[] = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622};
    if (freedom <= COUNT_OF(FEW))
        return FEW[freedom - 1];
    /* Fisher's expansion about the normal quantile, good to three decimals from here on. */
    double z = 1.959964, n = freedom;
    return z + (pow(z, 3) + z) / (4 * n) + (5 * pow(z, 5) + 16 * pow(z, 3) + 3 * z) / (96 * n * n) +
           (3 * pow(z, 7) + 19 * pow(z, 5) + 17 * pow(z, 3) - 15 * z) / (384 * n * n * n);
}

double flow_margin(const wend_crowd *crowd, uint32_t street)
{
    uint32_t count = crowd->info.replicates;
    return student_t_975(count - 1) * sqrt(crowd->spreads[street].squares / (count - 1) / count);
}

/* Welford's running mean and sum of squared deviations. */
static void add_replicate(wend_crowd *crowd, const uint64_t *flows)
{
    crowd->info.replicates++;
    for (uint32_t id = 0; id < crowd->map->streets.count; id++) {
        flow_spread *spread = &crowd->spreads[id];
        double before = (double)flows[id] - spread->mean;
        spread->mean += before / crowd->info.replicates;
        spread->squares += before * ((double)flows[id] - spread->mean);
    }
}

wend_crowd *make_twin(const wend_crowd *crowd)
{
    wend_crowd *twin = allocate_owner(crowd->memory.context, sizeof *twin);
    if (twin) {
        twin->map = crowd->map;
        twin->engine = crowd->engine;
        twin->settings = crowd->settings;
        twin->plan = crowd->plan;
        twin->info = (wend_crowd_info){.replicates = crowd->info.replicates};
    }
    return twin;
}

bool run_twin(wend_crowd *twin)
{
    twin->info.agents = (uint32_t)twin->settings.agents;
    twin->info.people = (uint32_t)twin->settings.people;
    return start_walking(twin) && walk_until(twin, twin->plan.count_until_ms);
}

bool run_replicates(wend_crowd *crowd)
{
    if (crowd->info.replicates == 0) {
        if (!ALLOCATE(&crowd->memory, crowd->spreads, crowd->map->streets.count))
            return false;
        add_replicate(crowd, crowd->flows);
    }
    bool going = true;
    while (going && crowd->info.replicates < crowd->settings.replicates) {
        wend_crowd *twin = make_twin(crowd);
        if (twin)
            twin->settings.seed += crowd->info.replicates;
        going = twin && run_twin(twin);
        if (going)
            add_replicate(crowd, twin->flows);
        wend_crowd_free(twin);
        going = going && save_checkpoint_if_due(crowd);
    }
    return going;
}
