/* How the streets stand in for places. */
#include "api/map.h"
#include "demand/land_use.h"
#include "support/scene.h"

/* A street draws by 0.1 plus its prominence over the mean. Of two that lie 5 km apart, each is the mean of its
 * own neighbourhood, but they are 1.5 and 0.5 times that of the whole map. */
Test(land_use, a_prominent_street_draws_against_its_neighbours_or_the_whole_map)
{
    wend_map *map = draw_map(test_pool()->context, "a 0,0 100,0; b 5000,0 5100,0");
    uint32_t great = street_named(map, 'a'), small = street_named(map, 'b');
    double prominence[2];
    prominence[great] = 3, prominence[small] = 1;
    ground town;
    cr_assert(make_ground(test_pool(), &map->town, (ground_extent){.has_islands = true}, &town));
    for (int is_whole = 0; is_whole < 2; is_whole++) {
        land_use use = {.town = &town, .prominence = prominence, .ranks_whole_map = is_whole};
        const double *weights = weigh_spots(&use, "prominent");
        double draws[2] = {0};
        for (uint32_t i = 0; i < town.spots.count; i++)
            draws[town.spots.items[i].street] += weights[i];
        cr_expect_float_eq(draws[great] / draws[small], is_whole ? 1.6 / 0.6 : 1, 1e-6);
    }
    wend_map_free(map);
}
