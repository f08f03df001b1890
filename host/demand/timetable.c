#include "demand/timetable.h"

#include "base/context.h"
#include "base/pool.h"
#include "demand/day/hours.h"

#include <math.h>

/* Walks are this much longer than the shortest, and take the time of that at a free speed. */
static const double USUAL_DETOUR = 1.1, SHORTEST_TRIP_M = 5;

bool goes_by_rates(const scenario *settings)
{
    bool has_a_rate = false, are_all_tables = true;
    for (const trip_kind *kind = settings->trips.items; kind < settings->trips.items + settings->trips.count;
         kind++) {
        has_a_rate |= kind->rate > 0;
        are_all_tables &= kind->table != 0;
    }
    return has_a_rate || (are_all_tables && settings->people == ESTIMATED);
}

bool find_day_shares(wend_context *context, const char *hours, const char *return_hours,
                     double out[static DAY_HOURS], double back[static DAY_HOURS])
{
    if (!parse_profile(context, hours, out) || !parse_profile(context, return_hours, back))
        return false;
    for (int hour = 0; hour < DAY_HOURS; hour++) {
        out[hour] *= *return_hours ? 0.5 : 1;
        back[hour] *= *return_hours ? 0.5 : 0;
    }
    return true;
}

static double mean_speed_m_s(const scenario *settings)
{
    double shares = 0, speeds = 0;
    for (const archetype *kind = settings->archetypes.items;
         kind < settings->archetypes.items + settings->archetypes.count; kind++)
        shares += kind->share, speeds += kind->share * kind->speed_m_s;
    return speeds / shares;
}

/* A table's own totals are of the mean working hour, unless its header says that they are of a day or longer.
 */
static double trips_a_day(const trip_kind *kind, const kind_demand *own, double mean_hour_share)
{
    if (!kind->table)
        return kind->rate * own->weight;
    double trips = own->weight * (kind->rate > 0 ? kind->rate : 1);
    return own->table_period_s >= 86400 ? trips * 86400 / own->table_period_s
                                        : trips * 3600 / own->table_period_s / mean_hour_share;
}

bool make_timetable(wend_context *context, const scenario *settings, const demand *trips, uint64_t hour,
                    timetable *made)
{
    bool by_rates = goes_by_rates(settings);
    double trip_hours[MOST_MEMBERS], in_mean_hour = 0;
    *made = (timetable){0};
    for (uint32_t k = 0; k < settings->trips.count; k++) {
        const trip_kind *kind = &settings->trips.items[k];
        double out[DAY_HOURS], back[DAY_HOURS];
        if (!find_day_shares(context, text_of(settings, kind->hours), text_of(settings, kind->return_hours),
                             out, back)) {
            locate_failure(context, WEND_BAD_INPUT, "[trips %s]", kind->name);
            return false;
        }
        double mean_hour_share = in_hour(out, MEAN_HOUR) + in_hour(back, MEAN_HOUR),
               usual_share = mean_hour_share > 0 ? mean_hour_share : 1.0 / DAY_HOURS;
        trip_hours[k] =
            USUAL_DETOUR *
            fmax(trips->kinds[k].weight > 0 ? trips->kinds[k].weighted_m / trips->kinds[k].weight : 0,
                 SHORTEST_TRIP_M) /
            mean_speed_m_s(settings) / 3600;
        double daily = !(trips->kinds[k].weight > 0)
                           ? 0
                           : kind->share * (by_rates ? trips_a_day(kind, &trips->kinds[k], usual_share)
                                                     : 1 / trip_hours[k] / usual_share);
        made->outward[k] = daily * in_hour(out, hour);
        made->back[k] = daily * in_hour(back, hour);
        in_mean_hour += daily * usual_share;
    }
    double scale = by_rates || in_mean_hour == 0 ? 1 : trips->town_trips / in_mean_hour;
    for (uint32_t k = 0; k < settings->trips.count; k++) {
        made->outward[k] *= scale, made->back[k] *= scale;
        made->trips_per_hour += made->outward[k] + made->back[k];
        made->people += made->people_of[k] = (made->outward[k] + made->back[k]) * trip_hours[k];
    }
    return true;
}
