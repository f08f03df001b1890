#include "api/map.h"
#include "demand/demand.h"
#include "demand/ground/spots.h"
#include "support/scene.h"

#include <criterion/criterion.h>

enum { DISTRICTS = 40, DRAWS = 200000 };

/* A zone whose n-th district is the destination n alone. */
static zone_tables zone_with(const float *chances, uint32_t count)
{
    zone_tables zoning = {0};
    district_tree tree = {0};
    district_row districts[DISTRICTS];
    for (uint32_t i = 0; i < count; i++) {
        districts[i] = (district_row){.first = i, .end = i + 1};
        cr_assert(PUSH(test_pool(), tree.order, (keyed_index){scramble(i + 1), i}));
    }
    cr_assert(add_tree(test_pool(), test_pool(), districts, &tree, &zoning) &&
              add_zone(test_pool(), chances, 1, NONE, &tree, &zoning));
    return zoning;
}

static uint32_t district_of(const zone_tables *zoning, uint32_t trip)
{
    uint32_t zones[MOST_DRAWN] = {0}, keys[MOST_DRAWN] = {(uint32_t)scramble(trip)}, spots[MOST_DRAWN];
    uint32_t numbers[DISTRICTS + 1];
    for (uint32_t i = 0; i <= DISTRICTS; i++)
        numbers[i] = i;
    const demand trips = {.zoning = *zoning, .destinations.items = numbers, .destination_marks.items = numbers};
    draw_goals(&trips, zones, keys, 1, spots);
    return spots[0];
}

Test(zones, give_each_district_its_own_share_of_the_trips)
{
    const float chances[] = {1, 6, 0.5F, 2.5F, 0};
    const zone_tables zoning = zone_with(chances, 5);
    double shares[5] = {0};
    for (uint32_t trip = 0; trip < DRAWS; trip++)
        shares[district_of(&zoning, trip)] += 1.0 / DRAWS;
    for (uint32_t i = 0; i < 5; i++) {
        cr_expect_float_eq(shares[i], chances[i] / 10, 0.004);
        cr_expect_float_eq(share_of_district(&zoning, 0, i),
                           chances[zoning.zones.items[0].districts[i].first] / 10, 1e-4);
    }
    cr_expect_eq(shares[4], 0);
}

Test(zones, with_one_district_more_send_few_other_trips_elsewhere)
{
    float chances[DISTRICTS];
    for (uint32_t i = 0; i < DISTRICTS; i++)
        chances[i] = 1;
    const zone_tables before = zone_with(chances, DISTRICTS - 1), after = zone_with(chances, DISTRICTS);
    double moved = 0;
    for (uint32_t trip = 0; trip < DRAWS; trip++)
        moved += district_of(&before, trip) != district_of(&after, trip);
    /* One in 40 must move. A search of summed chances would move half. */
    cr_expect(moved > 0.9 * DRAWS / DISTRICTS && moved < 4.0 * DRAWS / DISTRICTS, "%g moved", moved);
}

Test(spots, cut_a_street_into_equal_stretches_of_at_most_25_m)
{
    wend_map *map = draw_map(test_pool()->context, "a 0,0 60,0");
    ground town;
    uint32_t nearest = NONE;
    cr_assert(make_ground(test_pool(), &map->town, (ground_extent){0}, &town) &&
              find_spot(&town, (point){33, 5}, 0, &nearest));
    cr_expect(town.spots.count == 3 && town.spots.items[nearest].start_cm == 2000 &&
              town.spots.items[nearest].span_cm == 2000);
    wend_map_free(map);
}
