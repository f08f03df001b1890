#include "crowd/outcome/outcome.h"

#include "base/numbers.h"
#include "graph/walking/costs.h"

static double correction_of(const run_outcome *run, uint32_t street)
{
    return run->corrections ? run->corrections[street] : 1;
}

double guest_scale(const run_outcome *run)
{
    return run->info.duration_s > 0 ? 3600 / run->info.duration_s : 0;
}

double hourly_scale(const run_outcome *run, uint32_t street)
{
    return run->people_per_agent * correction_of(run, street) * guest_scale(run);
}

double event_flow_per_hour(const run_outcome *run, uint32_t street)
{
    return (double)passes_of(run, street, GUESTS) * guest_scale(run);
}

/* A part that an edit has cut off still has its people. */
static double unsimulated_per_hour(const run_outcome *run, uint32_t street)
{
    const street_map *map = run->map;
    uint32_t base_id = map->base ? map->origins.items[street].street : NONE;
    bool has_people = run->settings->islands || (base_id != NONE ? street_component(map->base, base_id)
                                                                 : street_component(map, street)) == 0;
    return has_people ? run->settings->background_per_hour * correction_of(run, street) : 0;
}

double background_of(const run_outcome *run, uint32_t street)
{
    return unsimulated_per_hour(run, street) + event_flow_per_hour(run, street);
}

double flow_per_hour(const run_outcome *run, uint32_t street)
{
    return (double)passes_of(run, street, CROWD) * hourly_scale(run, street) + background_of(run, street);
}

double one_way_per_hour(const run_outcome *run, uint32_t street, uint32_t way)
{
    const street_passes *passed = run->streets[street].passed;
    double own_share = is_barred_side(run->map, 2 * street + way)    ? 0
                       : is_barred_side(run->map, 2 * street + !way) ? 1
                                                                     : 0.5;
    return (double)passed[CROWD].passes[way] * hourly_scale(run, street) +
           (double)passed[GUESTS].passes[way] * guest_scale(run) +
           own_share * unsimulated_per_hour(run, street);
}

/* A very short street borrows room from its ends, so by its own area alone it could seem fuller than any can
 * be. */
static double density_in(const run_outcome *run, uint32_t street, double people)
{
    return fmin(people / (run->map->streets.items[street].area_dm2 / 100.0), MOST_DENSITY / 1000.0);
}

double mean_density(const run_outcome *run, uint32_t street)
{
    const uint64_t *present = run->streets[street].present;
    double people =
        (double)present[CROWD] * run->people_per_agent * correction_of(run, street) + (double)present[GUESTS];
    return density_in(run, street, people / most_of(run->counted_windows, 1));
}

double peak_density(const run_outcome *run, uint32_t street)
{
    return fmax(density_in(run, street, run->streets[street].queues.most_people), mean_density(run, street));
}

double mean_wait_s(const run_outcome *run, uint32_t street)
{
    const uint32_t *wait_cm = run->map->costs.wait_cm + 2 * (size_t)street;
    double all = flow_per_hour(run, street), forward = all > 0 ? one_way_per_hour(run, street, 0) / all : 0.5;
    return (forward * wait_cm[0] + (1 - forward) * wait_cm[1]) / 100 / WALKING_M_S +
           run->streets[street].queues.mean_wait_s;
}

bool has_queues(const run_outcome *run)
{
    bool has_any = run->settings->events.count > 0;
    for (uint32_t id = 0; id < run->map->streets.count && !has_any; id++)
        has_any = run->streets[id].queues.standing_windows > 0;
    return has_any;
}

/* Welford's running mean and sum of squared deviations. */
void add_replicate(run_outcome *all, const run_outcome *one)
{
    all->info.replicates++;
    for (uint32_t id = 0; id < all->map->streets.count; id++) {
        flow_spread *spread = &all->spreads[id];
        const street_passes *passed = &one->streets[id].passed[CROWD];
        double flow = (double)passes_of(one, id, CROWD), before = flow - spread->mean;
        spread->mean += before / all->info.replicates;
        spread->squares += before * (flow - spread->mean);
        for (int way = 0; way < 2; way++) {
            spread->all.passes[way] += passed->passes[way];
            for (int word = 0; word < SIGNATURE_WORDS; word++)
                spread->all.signatures[way][word] += passed->signatures[way][word];
        }
    }
}

/* The 97.5th percentile of Student's t distribution. */
static double student_t_975(uint32_t freedom)
{
    static const double FEW[] = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622};
    if (freedom <= COUNT_OF(FEW))
        return FEW[freedom - 1];
    /* Fisher's expansion about the normal quantile, good to three decimals from here on. */
    double z = 1.959964, n = freedom;
    return z + (pow(z, 3) + z) / (4 * n) + (5 * pow(z, 5) + 16 * pow(z, 3) + 3 * z) / (96 * n * n) +
           (3 * pow(z, 7) + 19 * pow(z, 5) + 17 * pow(z, 3) - 15 * z) / (384 * n * n * n);
}

double flow_margin(flow_spread spread, uint32_t replicates)
{
    return student_t_975(replicates - 1) * sqrt(spread.squares / (replicates - 1) / replicates);
}
