#include "graph/walking/waits.h"

#include <math.h>

/* Every road is taken to be 7 m wide, with two lanes, and to be crossed at 1.34 m/s after 2 s of starting. */
static const double CROSSING_S = 7 / 1.34, START_UP_S = 2, ROAD_LANES = 2;
static const double ZEBRA_YIELD_SHARE = 0.8;

/* The equations' waits grow without bound, but beyond this people take risks (exhibit 20-29). */
static const double LONGEST_GAP_WAIT_S = 45;

double signal_wait_s(double cycle_s, double green_s)
{
    return (cycle_s - green_s) * (cycle_s - green_s) / (2 * cycle_s);
}

double gap_wait_s(road_stage road)
{
    double per_s = road.vehicles_per_hour / 3600, expected = per_s * road.gap_s;
    if (expected < 1e-6)
        return 0;
    double unaided_s = (exp(expected) - expected - 1) / per_s;
    if (road.yield_share == 0)
        return unaided_s;

    /* Those who are held up get a chance with each vehicle that comes, until a gap comes anyway. */
    double blocked = 1 - exp(-expected / road.lanes), waiting = 1 - pow(1 - blocked, road.lanes);
    double gap_comes_s = unaided_s / waiting;
    double headway_s = (1 / per_s - (road.gap_s + 1 / per_s) * exp(-expected)) / (1 - exp(-expected));
    double let_over =
        (pow(1 - blocked + blocked * road.yield_share, road.lanes) - pow(1 - blocked, road.lanes)) / waiting;
    double mean_s = 0;
    for (uint32_t chance = 1; chance * headway_s <= gap_comes_s && chance * headway_s < 3600; chance++) {
        mean_s += waiting * let_over * headway_s * (chance - 0.5);
        waiting *= 1 - let_over;
    }
    return mean_s + waiting * gap_comes_s;
}

static double unsignalled_wait_s(passing_rules crossing)
{
    road_stage road = {crossing.traffic_per_hour, CROSSING_S + START_UP_S, ROAD_LANES,
                       crossing.control == ZEBRA ? ZEBRA_YIELD_SHARE : 0};
    road_stage half = {crossing.traffic_per_hour / 2, CROSSING_S / 2 + START_UP_S, ROAD_LANES / 2, 0};
    return fmin(crossing.control == REFUGE ? 2 * gap_wait_s(half) : gap_wait_s(road), LONGEST_GAP_WAIT_S);
}

static uint16_t in_tenths(double seconds)
{
    return (uint16_t)lround(10 * seconds);
}

crossing_wait wait_to_cross(passing_rules crossing, double cycle_s, double green_s, bool is_for_half)
{
    double share = is_for_half ? 0.5 : 1;
    if (crossing.control != SIGNALS)
        return (crossing_wait){.mean_ds = in_tenths(share * unsignalled_wait_s(crossing))};
    cycle_s = crossing.cycle_s > 0 ? crossing.cycle_s : cycle_s;
    green_s = crossing.green_s > 0 ? crossing.green_s : green_s;
    bool is_assumed = cycle_s == 0 || green_s == 0;
    cycle_s = cycle_s > 0 ? cycle_s : fmax(USUAL_CYCLE_S, green_s);
    green_s = green_s > 0 ? fmin(green_s, cycle_s) : USUAL_GREEN_SHARE * cycle_s;
    return (crossing_wait){in_tenths(share * signal_wait_s(cycle_s, green_s)), in_tenths(cycle_s),
                           in_tenths(green_s), is_assumed, is_for_half};
}
