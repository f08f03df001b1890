#include "fit/validate.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "site/venues.h"
#include "syntax/moves.h"

static bool add_baseline(pool *memory, validation *check, const char *name, const double *values,
                         bool is_sampled)
{
    baseline added = {.name = name, .is_sampled = is_sampled};
    const double *sums = name ? sum_at_gates(memory, &check->gates, values) : NULL;
    return sums &&
           measure_agreement(memory, check->gates.counts, sums, check->gates.matched.count, &added.fit) &&
           PUSH(memory, check->baselines, added);
}

/* Only paths that start within the radius of a gate can pass one. */
static bool add_baselines_of(pool *memory, const street_map *map, cost_kind cost, validation *check)
{
    enum { SAMPLES = 800 };
    static const double RADII_M[] = {INFINITY, 800, 2000};
    box around = EMPTY_BOX;
    for (uint32_t i = 0; i < check->gates.streets.count; i++)
        for (uint32_t k = 0, id = check->gates.streets.items[i].street; k < map->streets.items[id].point_count;
             k++)
            around = box_with(around, street_line(map, id)[k]);
    move_graph moves;
    bool going = find_moves(memory, map, cost, NULL, &moves);
    for (int r = cost == METRIC; going && r < (cost == MIXED ? 1 : 3); r++) {
        box sources = box_grown(around, RADII_M[r]);
        choice_request request = {
            .radius_m = RADII_M[r], .samples = SAMPLES, .seed = 1, .is_scaled = true, .sources = &sources};
        choice_result found;
        going = measure_choice(memory, NULL, &moves, request, &found) &&
                add_baseline(memory, check, name_measure(memory, "betweenness", cost, request), found.choice,
                             found.is_sampled);
    }
    return going;
}

/* The weight of one land use within a radius of each gate, as the crow flies. */
static bool add_land_use_baselines(pool *memory, const street_map *map, venue_role role, validation *check)
{
    static const char *const NAMES[LAND_USES] = {"homes", "work", "shops", "stations"};
    static const double RADII_M[] = {200, 400};
    const gate_set *gates = &check->gates;
    double *sums = NULL, total = 0;
    if (!ALLOCATE(memory, sums, COUNT_OF(RADII_M) * gates->matched.count))
        return false;
    for (const venue *v = map->venues.items; v < map->venues.items + map->venues.count; v++)
        for (size_t i = role_of_kind(map->text.items + v->kind) == role ? 0 : gates->matched.count;
             i < gates->matched.count; i++) {
            double away_m = distance(v->at, gates->all.items[gates->matched.items[i]].at);
            for (size_t r = 0; r < COUNT_OF(RADII_M); r++)
                if (away_m <= RADII_M[r])
                    sums[r * gates->matched.count + i] += v->weight, total += v->weight;
        }
    for (size_t r = 0; total > 0 && r < COUNT_OF(RADII_M); r++) {
        baseline added = {.name = format_text(memory, "land_use_%s_r%g", NAMES[role], RADII_M[r]),
                          .is_land_use = true};
        if (!added.name ||
            !measure_agreement(memory, gates->counts, sums + r * gates->matched.count, gates->matched.count,
                               &added.fit) ||
            !PUSH(memory, check->baselines, added))
            return false;
    }
    return true;
}

static double flow_in_hour(const gate_set *gates, const gate *g, const run_record *run, size_t hour)
{
    double flow = 0;
    for (uint32_t k = g->first_street; k < g->first_street + g->street_count; k++)
        flow += gates->streets.items[k].share *
                run->by_hour.items[hour * run->streets.count + gates->streets.items[k].street];
    return flow;
}

/* With the whole day run, each gate's flow is that of the hours in which it was counted. */
static bool assess_hours(pool *memory, const run_record *run, validation *check)
{
    enum { LEAST_PROFILE_HOURS = 6 };
    const gate_set *gates = &check->gates;
    measure counts = {0}, flows = {0}, correlations = {0};
    for (uint32_t i = 0; i < gates->matched.count; i++) {
        const gate *g = &gates->all.items[gates->matched.items[i]];
        uint32_t first = counts.count;
        double in_counted = 0, in_all = 0;
        for (size_t hour = 0; hour < DAY_HOURS; hour++) {
            double flow = flow_in_hour(gates, g, run, hour);
            in_all += flow;
            in_counted += isnan(g->by_hour[hour]) ? 0 : flow;
            if (!isnan(g->by_hour[hour]) &&
                (!PUSH(memory, counts, g->by_hour[hour]) || !PUSH(memory, flows, flow)))
                return false;
        }
        uint32_t hours = counts.count - first;
        check->flows[i] = hours > 0                  ? in_counted / hours
                          : gates->period_s >= 86400 ? in_all / DAY_HOURS
                                                     : check->flows[i];
        double own =
            hours >= LEAST_PROFILE_HOURS ? correlation(counts.items + first, flows.items + first, hours) : NAN;
        if (!isnan(own) && !PUSH(memory, correlations, own))
            return false;
    }
    check->hourly = (hourly_agreement){
        .pairs = counts.count, .profile_correlation = quantile(correlations.items, correlations.count, 0.5)};
    return counts.count == 0 ||
           measure_agreement(memory, counts.items, flows.items, counts.count, &check->hourly.fit);
}

bool assess_run(pool *memory, const street_map *map, const syntax_measures *measures, const run_record *run,
                validation *check)
{
    double *hourly = NULL;
    if (!ALLOCATE(memory, hourly, map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        hourly[id] = run->streets.items[id].per_hour;
    check->flows = sum_at_gates(memory, &check->gates, hourly);
    bool going =
        check->flows && (run->by_hour.count == 0 || assess_hours(memory, run, check)) &&
        measure_agreement(memory, check->gates.counts, check->flows, check->gates.matched.count, &check->fit) &&
        add_baseline(memory, check, "betweenness", measures->betweenness.items, measures->samples > 0);
    for (cost_kind cost = METRIC; going && cost < COST_KINDS; cost++)
        going = add_baselines_of(memory, map, cost, check);
    for (venue_role role = ROLE_HOMES; going && role < LAND_USES; role++)
        going = add_land_use_baselines(memory, map, role, check);
    return going;
}
