/* A run after an edit starts from what the context has kept, and must have the result of a fresh one. */
#include "api/map.h"
#include "support/scene.h"

#include <stdio.h>
#include <wend/wend.h>

enum { SIDE = 60, EDITS = 4, TEXT_SIZE = 256 };

static const char SETTINGS[] = "crowd agents 16000; crowd people 20; crowd duration 10m; trips decay_m 200";

static wend_point point_of(wend_map *map, uint32_t id, uint32_t n)
{
    const wend_street *found = NULL;
    cr_assert_eq(wend_map_street(map, id, &found), WEND_OK);
    return found->points[n];
}

/* Even numbers close a street, and odd ones link the ends of two. */
static wend_scenario *draw_edit(wend_context *context, wend_map *map, uint32_t number)
{
    wend_scenario *scenario = scenario_with(context, SETTINGS);
    uint32_t id = (uint32_t)(scramble(number + 1) % (map->town.streets.count - 8));
    wend_point start = point_of(map, id, 0), next = point_of(map, id, 1), other = point_of(map, id + 7, 0);
    char text[TEXT_SIZE];
    if (number % 2)
        snprintf(text, sizeof text, "%.9f,%.9f %.9f,%.9f", start.x, start.y, other.x + 1e-6, other.y);
    else
        snprintf(text, sizeof text, "%.9f,%.9f", (start.x + next.x) / 2, (start.y + next.y) / 2);
    cr_assert_eq(
        wend_scenario_set(scenario, number % 2 ? "link it" : "close it", number % 2 ? "line" : "at", text),
        WEND_OK);
    return scenario;
}

static wend_crowd_info walk(wend_context *context, wend_map *map, wend_scenario *scenario)
{
    wend_map *edited = NULL;
    wend_crowd *crowd = NULL;
    cr_assert(!wend_map_copy(map, &edited) && !wend_map_apply(edited, scenario) &&
                  !wend_crowd_create(edited, scenario, &crowd) && !wend_crowd_advance(crowd, INFINITY),
              "%s", wend_context_error(context));
    wend_crowd_info info = *wend_crowd_describe(crowd);
    wend_crowd_free(crowd);
    wend_map_free(edited);
    wend_scenario_free(scenario);
    return info;
}

/* The reference keeps nothing and mends nothing. */
Test(again, gives_the_result_of_the_reference_from_a_share_of_the_trips)
{
    wend_context *quick = context_for("cpu", 2), *judge = context_for("reference", 1);
    wend_map *map = random_map(quick, SIDE, 3), *same_map = random_map(judge, SIDE, 3);
    const wend_crowd_info first = walk(quick, map, scenario_with(quick, SETTINGS));
    uint32_t shortened = 0, changed = 0;
    for (uint32_t number = 0; number < EDITS; number++) {
        wend_crowd_info found = walk(quick, map, draw_edit(quick, map, number));
        wend_crowd_info expected = walk(judge, same_map, draw_edit(judge, same_map, number));
        cr_expect_eq(found.result_hash, expected.result_hash, "edit %u", number);
        cr_expect(found.decisions == expected.decisions && found.trips_started == expected.trips_started);
        cr_expect_eq(expected.trips_walked_again, 0);
        shortened += found.trips_walked_again > 0 && found.trips_walked_again < first.trips_started / 2;
        changed += found.result_hash != first.result_hash;
    }
    cr_expect(shortened >= EDITS / 2 && changed >= EDITS / 2, "%u and %u", shortened, changed);
    cr_expect_eq(walk(quick, map, scenario_with(quick, SETTINGS)).result_hash, first.result_hash);
    wend_map_free(map);
    wend_map_free(same_map);
    wend_context_free(quick);
    wend_context_free(judge);
}

/* They share their tables, and the room after those of the fields. */
Test(again, gives_two_copies_their_own_results_at_once_though_their_original_is_gone)
{
    wend_context *context = context_for("cpu", 2);
    wend_map *map = random_map(context, SIDE, 4), *copies[2];
    wend_scenario *scenarios[2];
    wend_crowd *crowds[2];
    uint64_t expected[2];
    walk(context, map, scenario_with(context, SETTINGS));
    for (uint32_t i = 0; i < 2; i++) {
        expected[i] = walk(context, map, draw_edit(context, map, i)).result_hash;
        scenarios[i] = draw_edit(context, map, i);
        cr_assert_eq(wend_map_copy(map, &copies[i]), WEND_OK);
    }
    cr_assert_eq(wend_map_apply(map, scenarios[0]), WEND_OK);
    wend_map_free(map);
    for (uint32_t i = 0; i < 2; i++)
        cr_assert(!wend_map_apply(copies[i], scenarios[i]) &&
                  !wend_crowd_create(copies[i], scenarios[i], &crowds[i]));
    for (uint32_t i = 0; i < 2; i++) {
        cr_assert_eq(wend_crowd_advance(crowds[i], INFINITY), WEND_OK);
        cr_expect_eq(wend_crowd_describe(crowds[i])->result_hash, expected[i]);
        wend_crowd_free(crowds[i]);
        wend_map_free(copies[i]);
        wend_scenario_free(scenarios[i]);
    }
    wend_context_free(context);
}
