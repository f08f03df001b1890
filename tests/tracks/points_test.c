#include "api/map.h"
#include "support/scene.h"
#include "tracks/points.h"

#include <criterion/criterion.h>

Test(tracks, have_a_point_at_each_bend_at_the_time_that_it_is_passed)
{
    wend_map *map = draw_map(test_pool()->context, "a 0,0 30,0 30,70");
    const scenario settings = {.trajectories = 1};
    uint32_t side = map->town.junctions.items[map->town.streets.items[0].from].at.y != 0;
    stride_row stride = {.side = side, .from_cm = side * 10000, .to_cm = !side * 10000U, .stop_ms = 100000};
    const run_outcome run = {.map = &map->town,
                             .settings = &settings,
                             .strides = {&stride, 1, 1},
                             .track_count = 1,
                             .now_ms = 200000};
    track_list points = {0};
    cr_assert(trace_tracks(test_pool(), &run, &points));
    cr_assert_eq(points.count, 3);
    cr_expect(points.items[1].time_ms == 30000 && points.items[1].at.x == 30 && points.items[1].at.y == 0);
    cr_expect(points.items[2].time_ms == 100000 && points.items[2].at.y == 70);
    wend_map_free(map);
}
