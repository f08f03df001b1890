#include "api/crowd.h"
#include "api/map.h"
#include "api/scenario.h"
#include "crowd/plan/departures.h"
#include "kernels/crowd/trip.h"
#include "mind/town_tables.h"
#include "support/all_pairs.h"
#include "support/scene.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    wend_context *context;
    wend_map *map;
    wend_crowd *crowd;
} simulation;

/* With no drawing, on a random town. */
static simulation start(const char *backend_name, uint32_t threads, const char *drawing, const char *settings)
{
    simulation run = {.context = context_for(backend_name, threads)};
    wend_scenario *chosen = scenario_with(run.context, settings);
    run.map = drawing
                  ? draw_map(run.context, drawing)
                  : random_map(run.context, 6 + (uint32_t)chosen->settings.seed % 20, chosen->settings.seed);
    cr_assert_eq(wend_crowd_create(run.map, chosen, &run.crowd), WEND_OK, "%s",
                 wend_context_error(run.context));
    wend_scenario_free(chosen);
    return run;
}

static wend_crowd_info finish(simulation run)
{
    cr_assert_eq(wend_crowd_advance(run.crowd, INFINITY), WEND_OK);
    wend_crowd_info info = *wend_crowd_describe(run.crowd);
    wend_crowd_free(run.crowd);
    wend_map_free(run.map);
    wend_context_free(run.context);
    return info;
}

Test(crowd, agent_takes_48_bytes_and_28_more_for_a_trail)
{
    cr_expect(AGENT_BYTES == 48 && sizeof(trail_row) == 28);
}

Test(crowd, slows_as_weidmann_says)
{
    cr_expect_eq(speed_share(0), 1);
    cr_expect_float_eq(1.34 * speed_share(1), 1.058, 0.001); /* 1.34 (1 - exp(-1.913 (1 - 1 / 5.4))) */
    cr_expect_float_eq(1.34 * speed_share(2), 0.606, 0.001);
    cr_expect_float_eq(speed_share(5.4), 0, 1e-9);
}

Test(crowd, on_one_street_flows_as_arithmetic_says)
{
    /* Between two points at random, half the trips pass the middle, and they average a third of the street. So
     * each walker passes it 1.5 x speed / length times a second. The street passes 100 with ease. */
    const struct {
        const char *settings;
        double people, speed_m_s;
    } cases[] = {{"crowd people 4;", 4, 1.34}, {"crowd people 100;", 100, 1.339}};
    for (size_t i = 0; i < 2; i++) {
        char settings[256];
        snprintf(settings, sizeof settings,
                 "%s crowd agents 5000; trips decay_m none; archetype speed_spread 0", cases[i].settings);
        simulation run = start("cpu", 2, "a 0,0 100,0", settings);
        cr_assert_eq(wend_crowd_advance(run.crowd, INFINITY), WEND_OK);
        double expected = cases[i].people * 3600 * 1.5 * cases[i].speed_m_s / 100;
        cr_expect_float_eq(flow_per_hour(&run.crowd->run->outcome, 0), expected, 0.01 * expected, "%g, not %g",
                           flow_per_hour(&run.crowd->run->outcome, 0), expected);
        cr_expect_float_eq(mean_density(&run.crowd->run->outcome, 0), cases[i].people / 400,
                           0.01 * cases[i].people / 400);
        finish(run);
    }
}

typedef struct {
    uint32_t from_spot, to_spot;
} departure;

typedef LIST(departure) departure_list;

static bool keep_trips(void *user, const departures *trips)
{
    for (uint32_t i = 0; i < trips->count; i++)
        cr_assert(
            PUSH(test_pool(), *(departure_list *)user, (departure){trips->from_spots[i], trips->to_spots[i]}));
    return true;
}

/* At least so many of a run's trips. */
static departure_list draw_trips(const run_plan *plan, uint32_t count)
{
    departure_list trips = {0};
    for (uint32_t from_ms = 0; trips.count < count; from_ms += PERIOD_MS)
        for (uint32_t block = 0; block < plan->block_count; block++)
            cr_assert(draw_departures(plan, block, from_ms, from_ms + PERIOD_MS, keep_trips, &trips));
    return trips;
}

/* Between the middles of two spots. */
static double walk_between(const street_map *map, const double *apart_m, spot_row one, spot_row other)
{
    const street *s = &map->streets.items[one.street], *t = &map->streets.items[other.street];
    double here_m = (one.start_cm + one.span_cm / 2.0) / 100,
           there_m = (other.start_cm + other.span_cm / 2.0) / 100;
    double least_m = s == t ? fabs(here_m - there_m) : INFINITY;
    for (int ends = 0; ends < 4; ends++)
        least_m = fmin(least_m, (ends / 2 ? s->length_cm / 100.0 - here_m : here_m) +
                                    (ends % 2 ? t->length_cm / 100.0 - there_m : there_m) +
                                    apart_m[(size_t)(ends / 2 ? s->to : s->from) * map->junctions.count +
                                            (ends % 2 ? t->to : t->from)]);
    return least_m;
}

Test(crowd, draws_the_trips_that_a_table_of_all_pairs_would_on_random_towns)
{
    enum { TRIPS = 300000, BANDS = 8, BAND_M = 150, MOST_STREETS = 400 };
    const char *const settings[] = {"crowd seed 4; trips decay_m 300; trips to streets",
                                    "crowd seed 6; trips decay_m 300; trips to streets"};
    for (int i = 0; i < 2; i++) {
        simulation run = start("cpu", 1, NULL, settings[i]);
        const cohort *group = run.crowd->run->plan->flat.cohorts;
        const world town = world_of(group, NULL);
        const departure_list trips = draw_trips(run.crowd->run->plan, TRIPS);
        const street_map *map = &run.map->town;
        const double *apart_m = all_distances(map, NULL);
        /* The shares of the trips by their length, then by their goal's street, less those that were drawn. */
        double missing[BANDS + MOST_STREETS] = {0}, total = 0, by_length = 0, by_goal = 0;
        size_t spots = group->tables[TABLE_spots].bytes / sizeof(spot_row);
        for (size_t pair = 0; pair < spots * spots; pair++) {
            spot_row from = town.spots[pair / spots], to = town.spots[pair % spots];
            double walk_m = walk_between(map, apart_m, from, to),
                   weight = exp(-walk_m / 300) * from.span_cm * to.span_cm;
            missing[(int)fmin(walk_m / BAND_M, BANDS - 1)] += weight;
            missing[BANDS + to.street] += weight;
            total += weight;
        }
        for (const departure *trip = trips.items; trip < trips.items + trips.count; trip++) {
            double walk_m = walk_between(map, apart_m, town.spots[trip->from_spot], town.spots[trip->to_spot]);
            missing[(int)fmin(walk_m / BAND_M, BANDS - 1)] -= total / trips.count;
            missing[BANDS + town.spots[trip->to_spot].street] -= total / trips.count;
        }
        for (int k = 0; k < BANDS + MOST_STREETS; k++)
            *(k < BANDS ? &by_length : &by_goal) += fabs(missing[k]) / total / 2;
        cr_expect(by_length < 0.03 && by_goal < 0.04, "%g and %g of the trips are misplaced", by_length,
                  by_goal);
        finish(run);
    }
}

Test(crowd, draws_destinations_whose_chance_falls_exponentially)
{
    /* Along a line, far from its ends, a share exp(-k) of the trips are over k decays long. */
    enum { TRIPS = 200000 };
    simulation run = start("cpu", 1, "a 0,0 40000,0", "crowd agents 300; trips decay_m 600; trips to streets");
    const world town = world_of(run.crowd->run->plan->flat.cohorts, NULL);
    const departure_list trips = draw_trips(run.crowd->run->plan, TRIPS);
    double beyond[3] = {0}, counted = 0;
    for (const departure *trip = trips.items; trip < trips.items + trips.count; trip++) {
        if (abs(town.spots[trip->from_spot].centre.x_cm - 2000000) > 1500000)
            continue;
        counted++;
        for (uint32_t k = 1; k <= 3; k++)
            beyond[k - 1] += crow_flight_cm(town.spots[trip->from_spot].centre,
                                            town.spots[trip->to_spot].centre) > k * 60000;
    }
    for (int k = 1; k <= 3; k++)
        cr_expect_float_eq(beyond[k - 1] / counted, exp(-k), 0.015, "%g beyond %d decays",
                           beyond[k - 1] / counted, k);
    finish(run);
}

Test(crowd, keeps_off_islands_unless_the_scenario_says_otherwise)
{
    for (int allowed = 0; allowed <= 1; allowed++) {
        simulation run = start("cpu", 2, "a 0,0 300,0; b 0,50 100,50", allowed ? "study islands yes" : "");
        cr_assert_eq(wend_crowd_advance(run.crowd, INFINITY), WEND_OK);
        cr_expect_eq(wend_crowd_flows(run.crowd)[street_named(run.map, 'b')] > 0, allowed);
        finish(run);
    }
}

Test(crowd, heads_for_the_fixed_number_of_destinations)
{
    simulation run = start("cpu", 2, NULL, "trips destinations 3; crowd duration 1m");
    cr_expect_eq(run.crowd->run->plan->shared.tables[TAKES_STEPS]->destinations.count, 3 + 1);
    cr_expect_gt(finish(run).trips_arrived, 0);
}

static const char MIXED[] =
    "crowd agents 3000; crowd people 40000; crowd duration 5m; crowd warm_up 1m; archetype exploring 0.3;"
    "archetype.a strategy guided; archetype.b strategy familiar; archetype.c strategy directed;"
    "archetype.d strategy undirected; archetype.e strategy shortest; archetype give_up_ratio 2;"
    "archetype.f strategy landmark; archetype.g strategy fine-to-coarse;";

Test(crowd, conserves_trips_and_agrees_with_the_reference_on_random_towns)
{
    for (int seed = 1; seed <= 12; seed++) {
        char settings[640];
        snprintf(settings, sizeof settings,
                 "%s crowd seed %d; study islands %s; trips destinations %d; crowd window %d", MIXED, seed,
                 seed % 2 ? "yes" : "no", seed % 3 * 5, seed);
        wend_crowd_info fast = finish(start("cpu", 1 + (uint32_t)seed % 3, NULL, settings)),
                        plain = finish(start("reference", 1, NULL, settings));
        cr_expect_eq(fast.result_hash, plain.result_hash, "with seed %d", seed);
        cr_expect_eq(fast.trips_started, fast.trips_arrived + fast.trips_abandoned + fast.trips_under_way);
        cr_expect(fast.trips_under_way > 1500 && fast.trips_abandoned > 0 && fast.trips_arrived > 0);
    }
}

Test(crowd, gives_the_same_result_in_steps_as_at_once)
{
    simulation run = start("cpu", 2, NULL, MIXED);
    cr_assert_eq(wend_crowd_advance(run.crowd, 25), WEND_OK);
    cr_expect_eq(wend_crowd_describe(run.crowd)->duration_s, 30);
    cr_assert_eq(wend_crowd_advance(run.crowd, 100), WEND_OK);
    cr_expect_eq(finish(run).result_hash, finish(start("cpu", 2, NULL, MIXED)).result_hash);
}

static void *advance_to_end(void *crowd)
{
    wend_crowd_advance(crowd, INFINITY);
    return NULL;
}

Test(crowd, runs_beside_another_on_a_second_thread)
{
    simulation one = start("cpu", 2, NULL, MIXED), other = start("cpu", 2, NULL, MIXED);
    pthread_t thread = 0;
    cr_assert_eq(pthread_create(&thread, NULL, advance_to_end, other.crowd), 0);
    uint64_t hash = finish(one).result_hash;
    pthread_join(thread, NULL);
    cr_expect_eq(finish(other).result_hash, hash);
}

Test(crowd, comes_back_in_its_return_hours)
{
    for (int is_evening = 0; is_evening <= 1; is_evening++) {
        char settings[256];
        snprintf(settings, sizeof settings,
                 "crowd hour %d; trips.a from streets; trips.a destinations 1; trips.a hours morning; "
                 "trips.a return_hours evening",
                 is_evening ? 17 : 8);
        simulation run = start("cpu", 1, "a 0,0 500,0", settings);
        const departure_list trips = draw_trips(run.crowd->run->plan, 2000);
        uint32_t goal = run.crowd->run->plan->shared.tables[TAKES_STEPS]->destinations.items[0], outward = 0;
        for (uint32_t i = 0; i < trips.count; i++)
            outward += trips.items[i].to_spot == goal;
        cr_expect(is_evening ? outward < 0.3 * trips.count : outward > 0.7 * trips.count, "%u went out",
                  outward);
        finish(run);
    }
}
