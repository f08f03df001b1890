#include "write/answers/findings.h"

#include "graph/coordinates.h"
#include "write/answers/isochrones.h"

static double to_tenths(double value)
{
    return round(10 * value) / 10;
}

/* Takes the item's reference, and frees the list on failure. */
static json_t *with_item(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

json_t *list_events(const run_outcome *crowd)
{
    json_t *events = json_array();
    for (uint32_t e = 0; events && e < crowd->settings->events.count; e++) {
        const wend_event_info *found = &crowd->events[e];
        events = with_item(events,
                           json_pack("{ss sI so sI sI}", "name", found->name, "people",
                                     (json_int_t)found->people, "clear_s",
                                     isnan(found->clear_s) ? json_null() : json_real(found->clear_s), "arrived",
                                     (json_int_t)found->arrived, "abandoned", (json_int_t)found->abandoned));
    }
    return events;
}

json_t *list_worst_places(const run_outcome *crowd, const uint32_t *street_numbers)
{
    enum { MOST_PLACES = 10 };
    static const double LEAST_WAIT_S = 5;
    const street_map *map = crowd->map;
    const street_findings *streets = crowd->streets;
    pool scratch = new_pool(map->memory.context);
    json_t *places = json_array();
    for (double below_s = INFINITY; places && json_array_size(places) < MOST_PLACES;) {
        uint32_t worst = NONE;
        for (uint32_t id = 0; id < map->streets.count; id++)
            if (street_numbers[id] != NONE && streets[id].queues.longest_wait_s >= LEAST_WAIT_S &&
                streets[id].queues.waited_person_s < below_s &&
                (worst == NONE || streets[id].queues.waited_person_s > streets[worst].queues.waited_person_s))
                worst = id;
        if (worst == NONE)
            break;
        below_s = streets[worst].queues.waited_person_s;
        const point middle = foothold_along(map, worst, 0.5).at,
                    *at = in_source_coordinates(&scratch, map, &middle, 1);
        places = with_item(places,
                           !at ? NULL
                               : json_pack("{sI ss sf sf sf sf sf}", "id", (json_int_t)street_numbers[worst],
                                           "name", map->text.items + map->streets.items[worst].name, "x",
                                           round(1e7 * at->x) / 1e7, "y", round(1e7 * at->y) / 1e7,
                                           "longest_wait_s", to_tenths(streets[worst].queues.longest_wait_s),
                                           "longest_queue", (double)roundf(streets[worst].queues.longest_queue),
                                           "minutes_queued", to_tenths(below_s / 60)));
    }
    pool_free(&scratch);
    return places;
}

json_t *describe_savings(const time_savings *savings)
{
    return json_pack("{sf sf sf sf sf sf sf sf}", "minutes_saved_per_hour",
                     round(1000 * (savings->minutes_gained - savings->minutes_lost)) / 1000,
                     "minutes_gained_per_hour", to_tenths(savings->minutes_gained), "minutes_lost_per_hour",
                     to_tenths(savings->minutes_lost), "residents_gaining", round(savings->residents_gaining),
                     "residents_losing", round(savings->residents_losing), "trips_gaining_per_hour",
                     to_tenths(savings->trips_gaining), "trips_losing_per_hour",
                     to_tenths(savings->trips_losing), "trips_cut_off_per_hour",
                     to_tenths(savings->trips_cut_off));
}

json_t *list_bands_reached(const reach_survey *survey)
{
    json_t *bands = json_array();
    for (uint32_t b = 0; bands && b < survey->bands.count; b++)
        bands = with_item(bands, describe_band(&survey->bands.items[b]));
    return bands;
}
