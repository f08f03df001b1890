/* The worked examples of the Highway Capacity Manual, and the figures that docs/model.md gives from them. */
#include "graph/walking/waits.h"

#include <criterion/criterion.h>

Test(waits, for_green_are_those_of_chapter_31_example_2)
{
    cr_expect_float_eq(signal_wait_s(80, 7 + 4), 29.8, 0.05);
    cr_expect_float_eq(signal_wait_s(120, 11), 49.5, 0.05);
}

Test(waits, for_a_gap_are_those_of_chapter_32_example_2)
{
    /* It is in feet: 46 and 20 of them, crossed at 4 a second. */
    cr_expect_float_eq(gap_wait_s((road_stage){1700, 46.0 / 4 + 1, 4, 0}), 761, 1);
    cr_expect_float_eq(gap_wait_s((road_stage){850, 20.0 / 4 + 1, 2, 0.5}), 2.98, 0.01);
}

Test(waits, on_a_road_of_7_m_follow_its_traffic_and_its_drivers)
{
    const double yield_shares[] = {0, 0.3, 0.8, 1};
    const struct {
        float per_hour;
        double waits_s[4], with_refuge_s;
    } roads[] = {{100, {0.8, 0.6, 0.4, 0.3}, 0.3},
                 {300, {2.7, 2.2, 1.2, 0.7}, 0.9},
                 {600, {6.8, 4.5, 1.7, 1.0}, 2.0},
                 {1000, {16.0, 7.8, 1.9, 1.1}, 3.7},
                 {1500, {39.1, 10.4, 1.8, 1.0}, 6.3}};
    for (size_t r = 0; r < 5; r++) {
        for (size_t y = 0; y < 4; y++)
            cr_expect_float_eq(gap_wait_s((road_stage){roads[r].per_hour, 7 / 1.34 + 2, 2, yield_shares[y]}),
                               roads[r].waits_s[y], 0.06);
        const passing_rules refuge = {.control = REFUGE, .traffic_per_hour = roads[r].per_hour};
        cr_expect_float_eq(wait_to_cross(refuge, 0, 0, false).mean_ds / 10.0, roads[r].with_refuge_s, 0.11);
    }
}

Test(waits, stop_growing_where_people_take_risks)
{
    const passing_rules torrent = {.control = UNMARKED, .traffic_per_hour = 4000};
    cr_expect_eq(wait_to_cross(torrent, 0, 0, false).mean_ds, 450);
}
