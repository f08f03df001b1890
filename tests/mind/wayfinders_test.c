/* The equations of in het Veld and of Dubey et al., on cases that were worked out on paper. */
#include "api/map.h"
#include "api/scenario.h"
#include "api/ways/router.h"
#include "base/pool.h"
#include "mind/landmarks.h"
#include "mind/memory.h"
#include "support/scene.h"

#include <stdio.h>

static const char *const BACKENDS[] = {"cpu", "reference"};

static void add_landmark(wend_map *map, point at)
{
    uint32_t kind = 0;
    cr_assert(store_text(&map->town.memory, &map->town.text, "landmarks", &kind) &&
              PUSH(&map->town.memory, map->town.venues,
                   (venue){.at = at, .weight = 1, .kind = kind, .origin = FROM_THE_USER}));
}

/* From 0,0 to 1200,0. The landmark at 100,0 is in sight. That at 300,200 is round a corner, 500 m on foot. That
 * at -100,0 is behind. Stubs make junctions of them all. */
static const char FORK[] =
    "a -200,0 -100,0 0,0 100,0 1200,0; b 0,0 0,200 300,200 1200,200 1200,0; c 100,0 100,-9;"
    "d 300,200 300,209; e -100,0 -100,9; f 1200,0 1209,0";

static double share_round_the_corner(const char *backend_name, const char *settings)
{
    enum { TRIPS = 20000 };
    char all[256];
    snprintf(all, sizeof all, "archetype strategy landmark; landmarks goal_landmarks 0; %s", settings);
    wend_context *context = context_for(backend_name, 1);
    wend_map *map = draw_map(context, FORK);
    add_landmark(map, (point){100, 0});
    add_landmark(map, (point){300, 200});
    add_landmark(map, (point){-100, 0});
    wend_scenario *chosen = scenario_with(context, all);
    wend_router *router = NULL;
    const wend_trip *trip = NULL;
    cr_assert_eq(wend_router_create(map, chosen, &router), WEND_OK);
    double share = 0;
    for (uint32_t number = 0; number < TRIPS; number++) {
        cr_assert(wend_router_walk(router, number, junction_at(map, 0, 0), junction_at(map, 1200, 0), &trip) ==
                      WEND_OK &&
                  trip->arrived);
        cr_assert_neq(router->trips.waypoints.count > 0 ? router->trips.waypoints.items[0] : NONE,
                      junction_at(map, -100, 0));
        share += (router->trips.waypoints.count > 0 &&
                  router->trips.waypoints.items[0] == junction_at(map, 300, 200)) /
                 (double)TRIPS;
    }
    wend_router_free(router);
    wend_scenario_free(chosen);
    wend_map_free(map);
    wend_context_free(context);
    return share;
}

Test(landmark, is_drawn_by_the_inverse_of_its_cost_to_a_power)
{
    /* The one in sight costs (100 + 1100) x 0.8 = 960, and the other 500 + 922 = 1422. */
    const struct {
        const char *settings;
        double share;
    } cases[] = {
        {"archetype choice_exponent 1", 960.0 / (960 + 1422)},
        {"archetype choice_exponent 2", 960.0 * 960 / (960 * 960 + 1422 * 1422)},
        {"archetype choice_exponent 1; archetype visibility_factor 1; archetype agent_weight 2; archetype "
         "goal_weight 0.5",
         750.0 / (750 + 1461)},
        {"archetype choice_exponent 0; archetype best_landmarks 1", 0.5}, /* Within twice 960. */
        {"archetype choice_exponent 0; archetype best_landmarks 1; archetype visibility_factor 0.5",
         0}, /* Over twice 600. */
        {"archetype choice_exponent 0; archetype best_landmarks 2; archetype visibility_factor 0.5", 0.5},
        {"archetype choice_exponent 0; archetype unseen_landmarks 0", 0},
    };
    for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        double share = share_round_the_corner(BACKENDS[i % 2], cases[i / 2].settings);
        cr_expect_float_eq(share, cases[i / 2].share, 0.012, "%s: %g", cases[i / 2].settings, share);
    }
}

Test(landmark, is_a_goal_landmark_if_seen_from_the_goal_or_among_the_nearest)
{
    wend_context *context = context_for("cpu", 1);
    wend_map *map = draw_map(context, FORK);
    const point places[] = {{100, 0}, {300, 200}, {1200, 0}};
    for (int i = 0; i < 3; i++)
        add_landmark(map, places[i]);
    wend_scenario *chosen = scenario_with(context, "landmarks goal_landmarks 2");
    const sighting_row *near = make_sightings(&map->town.memory, &map->town, NULL, &chosen->settings) +
                               SIGHTINGS * junction_at(map, 0, 0);
    cr_expect(near[0].away_dm == 1000 && near[0].flags == (IS_SEEN | IS_GOAL_LANDMARK));
    cr_expect(near[1].away_dm == 5000 && near[1].flags == IS_GOAL_LANDMARK);
    cr_expect(near[2].away_dm == 12000 && near[2].flags == 0 && near[3].junction == NONE);
    wend_scenario_free(chosen);
    wend_map_free(map);
    wend_context_free(context);
}

Test(memory, equations_give_what_was_worked_out)
{
    cr_expect_float_eq(retention_after(1e4, 1e5, 7), 0.496585, 1e-6);
    point recalled = adjust_to_category((point){100, 0}, (point){20, 40}, 300, 100); /* Lambda is 3/4. */
    cr_expect(recalled.x == 80 && recalled.y == 10);
    cr_expect_float_eq(step_cost(0.25, 40, 80, 0.6) / 80, 0.25 * 0.5 + 0.75 * 0.4, 1e-12);
}

typedef struct {
    wend_context *context;
    wend_map *map;
    spatial_memory mind;
    scenario settings;
    memory_source source;
} subject;

static subject *remember(const char *drawing, const char *settings)
{
    wend_context *context = context_for("cpu", 1);
    wend_map *map = drawing ? draw_map(context, drawing) : random_map(context, 24, 5);
    wend_scenario *chosen = scenario_with(context, settings);
    subject *one = pool_allocate(&map->town.memory, 1, sizeof *one);
    *one = (subject){context, map, {0}, chosen->settings, {0}};
    wend_scenario_free(chosen);
    cr_assert(prepare_memories(&map->town.memory, &map->town, &one->settings, one->settings.archetypes.items,
                               &one->source));
    for (int x = 0; drawing && x <= 200; x += 200)
        cr_assert(PUSH(&map->town.memory, one->source.track, junction_at(map, x, 0)));
    cr_assert(form_memory(&map->town.memory, &one->source, 0, &one->mind));
    return one;
}

static void forget(subject *one)
{
    wend_context *context = one->context;
    wend_map_free(one->map);
    wend_context_free(context);
}

Test(memory, of_three_junctions_decays_and_is_distorted_as_the_equations_say)
{
    /* They are passed at 0, 100 and 200 s. The first memory's decay rate is 7, so 100 s leave 1 / e. */
    subject *one = remember("a 0,0 100,0 200,0; b 100,0 100,9",
                            "archetype regions 1; archetype speed_m_s 1; archetype memory_strength 700");
    const memory_item *first = &one->mind.levels[NODES].items[one->mind.node_of[junction_at(one->map, 0, 0)]],
                      *region = one->mind.levels[REGIONS].items;
    double centre_m = (0 + 100 / 2.0 + 200 / 3.0) / (1 + 1 / 2.0 + 1 / 3.0), lambda = 1 / (1 + 1 - exp(-2));
    cr_expect_float_eq(region->centre.x, centre_m, 1e-9);
    cr_expect_float_eq(first->salience, 0.0900306, 1e-6); /* e^-2 / (e^-2 + e^-1 + 1). */
    cr_expect_float_eq(region->salience, 0.0900306, 1e-6);
    cr_expect_float_eq(first->recalled.x, (1 - lambda) * centre_m, 1e-9);
    double depth = 0, branching = 0;
    measure_tree(&one->mind, &depth, &branching);
    cr_expect(depth == 1 && branching == 3);
    forget(one);

    one = remember("a 0,0 100,0 200,0; b 100,0 100,9",
                   "archetype regions 1; archetype category_adjustment no; archetype sequence_effect no");
    cr_expect_float_eq(one->mind.levels[REGIONS].items->centre.x, 100, 1e-9);
    cr_expect_float_eq(one->mind.levels[NODES].items[one->mind.node_of[junction_at(one->map, 0, 0)]].recalled.x,
                       0, 1e-9);
    forget(one);
}

Test(memory, has_levels_of_n_to_two_thirds_and_one_third_in_both_forms)
{
    const char *const explorations[] = {"archetype exploration 2h", "archetype exploration all"};
    for (int is_sparse = 0; is_sparse <= 1; is_sparse++) {
        subject *one = remember(NULL, explorations[is_sparse]);
        double n = one->mind.nodes.count;
        cr_expect_eq(n > 200, is_sparse);
        cr_expect_eq(one->mind.levels[REGIONS].count, round(pow(n, 2.0 / 3)));
        cr_expect_eq(one->mind.levels[DISTRICTS].count, round(cbrt(n)));
        forget(one);
    }
}

Test(memory, holds_a_landmark_twice_as_salient)
{
    subject *one = remember("a 0,0 100,0 200,0; b 100,0 100,9", "archetype memory_strength 1000000000000");
    bool is_landmark[4] = {false};
    uint32_t middle = junction_at(one->map, 100, 0);
    is_landmark[middle] = true;
    one->source.is_landmark = is_landmark;
    cr_assert(form_memory(&one->map->town.memory, &one->source, 0, &one->mind));
    cr_expect_float_eq(one->mind.levels[NODES].items[one->mind.node_of[middle]].salience, 2 / 4.0, 1e-6);
    forget(one);
}

/* Of three junctions in a row, in two regions: whether the middle one is grouped with the first. The first was
 * last visited at 0 s and the last at 200 s. */
static bool joins_the_first(const char *drawing, double middle_s, uint32_t first_walks, uint32_t second_walks)
{
    subject *one = remember(drawing, "archetype regions 2");
    spatial_memory *mind = &one->mind;
    uint32_t first = mind->node_of[junction_at(one->map, 0, 0)],
             last = mind->node_of[junction_at(one->map, 200, 0)], middle = 3 - first - last, regions[3],
             districts[3];
    mind->nodes.items[first].last_s = 0;
    mind->nodes.items[middle].last_s = middle_s;
    mind->end_s = mind->nodes.items[last].last_s = 200;
    mind->walks[street_named(one->map, 'a')] = first_walks;
    mind->walks[street_named(one->map, 'b')] = second_walks;
    cr_assert(cluster_nodes(&one->map->town.memory, &one->source, mind, regions, districts));
    forget(one);
    return regions[middle] == regions[first];
}

Test(memory, groups_by_each_feature_of_table_1_where_the_others_are_even)
{
    const char *const even = "a 0,0 100,0; b 100,0 200,0; c 100,0 100,9";
    cr_expect(joins_the_first("a 0,0 80,0; b 80,0 200,0; c 80,0 80,9", 100, 1, 1));
    cr_expect_not(joins_the_first("a 0,0 120,0; b 120,0 200,0; c 120,0 120,9", 100, 1, 1));
    cr_expect(joins_the_first(even, 80, 1, 1) && !joins_the_first(even, 120, 1, 1));
    cr_expect(joins_the_first(even, 100, 3, 1) && !joins_the_first(even, 100, 1, 3));
    /* Both streets are 140 m long, and one goes round a corner. */
    cr_expect(joins_the_first("a 0,0 140,0; b 140,0 140,40 200,40 200,0; c 140,0 140,-9", 100, 1, 1));
    cr_expect_not(joins_the_first("a 0,0 0,40 60,40 60,0; b 60,0 200,0; c 60,0 60,-9", 100, 1, 1));
}

/* The streets of a trip by memory from 0,0, and the router that walked it. */
static const wend_trip *walk_by_memory(wend_map *map, const char *settings, point to, wend_router **router)
{
    char all[512];
    snprintf(all, sizeof all,
             "archetype strategy fine-to-coarse; archetype exploration all; archetype memories 1; landmarks "
             "source mapped; %s",
             settings);
    wend_scenario *chosen = scenario_with(context_of(map), all);
    const wend_trip *trip = NULL;
    cr_assert_eq(wend_router_create(map, chosen, router), WEND_OK, "%s", wend_context_error(context_of(map)));
    cr_assert_eq(wend_router_walk(*router, 0, junction_at(map, 0, 0), junction_at(map, to.x, to.y), &trip),
                 WEND_OK);
    wend_scenario_free(chosen);
    return trip;
}

Test(memory, trades_distance_against_salience_by_alpha)
{
    /* Two streets of 100 m pass a plain junction, and two of 125 m a landmark. Over the longest, the first way
     * is 0.4 shorter, and lacks a half in salience: 0.4 alpha = 0.5 (1 - alpha) at 0.556. */
    wend_map *map = draw_map(
        test_pool()->context,
        "a 0,0 100,0 200,0; b 0,0 100,75 200,0; c 100,0 100,-9; d 100,75 100,84; e 0,0 -9,0; f 200,0 209,0");
    add_landmark(map, (point){100, 75});
    const char *const settings[] = {"archetype alpha_low 0.54; archetype alpha_high 0.54; archetype regions 1; "
                                    "archetype memory_strength 1000000000000",
                                    "archetype alpha_low 0.57; archetype alpha_high 0.57; archetype regions 1; "
                                    "archetype memory_strength 1000000000000"};
    for (int i = 0; i < 2; i++) {
        wend_router *router = NULL;
        const wend_trip *trip = walk_by_memory(map, settings[i], (point){200, 0}, &router);
        cr_expect_float_eq(trip->walked->length_m, i == 0 ? 250 : 200, 0.1);
        wend_router_free(router);
    }
    wend_map_free(map);
}

Test(memory, leads_to_the_recalled_centre_of_a_region_before_its_place)
{
    /* The far region is a cross. The goal is at the near end of one arm, which a side street reaches 80 m
     * before the cross's centre. */
    wend_map *map = draw_map(test_pool()->context, "a 0,0 2000,0; b 2000,0 2040,0 2080,0 2120,0; c 2080,-40 "
                                                   "2080,0 2080,40; d 2000,0 2000,-10; e 0,0 -9,0; f 0,0 0,9");
    for (int regions = 1; regions <= 2; regions++) {
        wend_router *router = NULL;
        const wend_trip *trip = walk_by_memory(
            map, regions == 1 ? "archetype regions 1" : "archetype regions 2; archetype sequence_effect no",
            (point){2000, -10}, &router);
        cr_expect_float_eq(trip->walked->length_m, regions == 1 ? 2010 : 2170, 0.1, "%g",
                           trip->walked->length_m);
        wend_router_free(router);
    }
    wend_map_free(map);
}

Test(memory, that_has_faded_takes_a_place_for_one_nearer_to_the_centre)
{
    /* Wholly forgotten, with a strength of 3, lambda is 1/4: 200,0 is recalled at 125,0, by the middle
     * junction. */
    wend_map *map = draw_map(test_pool()->context, "a 0,0 100,0 200,0; b 100,0 100,-30; c 100,0 100,30");
    for (int is_adjusted = 0; is_adjusted <= 1; is_adjusted++) {
        wend_router *router = NULL;
        walk_by_memory(map,
                       is_adjusted
                           ? "archetype regions 1; archetype sequence_effect no; archetype elapsed 100d; "
                             "archetype category_strength 3"
                           : "archetype regions 1; archetype elapsed 100d; archetype category_adjustment no",
                       (point){200, 0}, &router);
        const recall_row *recalls = router->trips.plan.cohorts->tables[TABLE_recalls].rows;
        cr_expect_eq(recalls[junction_at(map, 200, 0)].anchor, junction_at(map, is_adjusted ? 100 : 200, 0));
        wend_router_free(router);
    }
    wend_map_free(map);
}
