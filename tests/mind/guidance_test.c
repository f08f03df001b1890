#include "api/map.h"
#include "api/ways/router.h"
#include "base/pool.h"
#include "kernels/crowd/guidance.h"
#include "support/all_pairs.h"
#include "support/scene.h"
#include "wend/route.h"

static void expect_joined_up(const wend_map *map, const wend_trip *trip, const wend_path *path)
{
    uint32_t at = trip->from;
    for (uint32_t i = 0; i < path->street_count; i++) {
        const street *s = &map->town.streets.items[path->streets[i]];
        cr_assert(s->from == at || s->to == at);
        at = s->from == at ? s->to : s->from;
    }
    cr_assert_eq(at, trip->to);
}

Test(guidance, brings_every_trip_home_along_joined_streets_on_random_towns)
{
    for (uint64_t seed = 1; seed <= 6; seed++) {
        wend_context *context = context_for("cpu", 2);
        wend_map *map = random_map(context, 8 * (uint32_t)seed, seed);
        wend_scenario *settings = scenario_with(
            context, "familiarity unknown_factor 5; archetype turn_weight_m 1000; archetype exploring 0.5");
        wend_router *router = NULL;
        cr_assert_eq(wend_router_create(map, settings, &router), WEND_OK);
        for (uint32_t number = 0, from = 0, to = 0; number < 300; number++) {
            const wend_trip *trip = NULL;
            cr_assert_eq(wend_router_draw_pair(router, number, 0, 1e5, &from, &to), WEND_OK);
            cr_assert_eq(wend_router_walk(router, number, from, to, &trip), WEND_OK);
            cr_assert(trip->arrived && trip->walked->length_m >= trip->shortest->length_m);
            expect_joined_up(map, trip, trip->walked);
            expect_joined_up(map, trip, trip->shortest);
        }
        wend_router_free(router);
        wend_scenario_free(settings);
        wend_map_free(map);
        wend_context_free(context);
    }
}

/* A field holds every junction that is nearer to its hub than its farthest, each at its distance. */
static void expect_true_field(const world *town, field_row field, const double *apart_m, uint32_t count)
{
    uint32_t hub = 0;
    for (uint32_t j = 0; j < count; j++)
        hub = nearness_at(town, field, j) > nearness_at(town, field, hub) ? j : hub;
    double unit_m = ldexp(0.01, field.unit_bits), farthest_m = 0, nearest_left_out_m = INFINITY;
    for (uint32_t j = 0; j < count; j++) {
        double true_m = apart_m[(size_t)hub * count + j], slack_m = unit_m * (1 + true_m / 30);
        if (nearness_at(town, field, j) == 0) {
            nearest_left_out_m = fmin(nearest_left_out_m, true_m + slack_m);
            continue;
        }
        cr_assert_float_eq((nearness_at(town, field, hub) - nearness_at(town, field, j)) * unit_m, true_m,
                           slack_m);
        farthest_m = fmax(farthest_m, true_m - slack_m);
    }
    cr_assert_leq(farthest_m, nearest_left_out_m);
}

Test(guidance, holds_the_distances_that_brute_force_finds_on_random_towns)
{
    for (uint64_t seed = 1; seed <= 3; seed++) {
        wend_map *map = random_map(test_pool()->context, 14, seed);
        wend_scenario *settings =
            scenario_with(test_pool()->context, "familiarity unknown_factor 3; archetype known_share 0.4");
        wend_router *router = NULL;
        double *factors = NULL;
        cr_assert(wend_router_create(map, settings, &router) == WEND_OK &&
                  ALLOCATE(test_pool(), factors, map->town.streets.count));
        const world town = world_of(router->trips.plan.cohorts, NULL);
        for (uint32_t id = 0; id < map->town.streets.count; id++)
            factors[id] = is_known(&town, id) ? 1 : 3;
        const double *apart_m = all_distances(&map->town, factors);
        uint32_t count = map->town.junctions.count;
        for (uint32_t leg = 0; leg < count * router->trips.plan.cohorts->row.archetype.levels; leg++)
            expect_true_field(&town, town.fields[town.legs[leg].field], apart_m, count);
        wend_router_free(router);
        wend_scenario_free(settings);
        wend_map_free(map);
    }
}
