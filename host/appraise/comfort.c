#include "appraise/comfort.h"

#include "base/numbers.h"

/* Each level ends at so many people a minute for each metre of width. */
static const char *const SERVICE_LEVELS[] = {"A", "B", "C", "D", "E", "F", NULL};
static const double SERVICE_ENDS[] = {23, 33, 49, 66, 82};
static const char *const COMFORT_LEVELS[] = {"A+", "A", "A-", "B+", "B", "B-", "C+", "C", "C-", "D", "E", NULL};
static const double COMFORT_ENDS[] = {3, 6, 9, 12, 15, 18, 21, 24, 27, 35};
static const double PASSING_END = 12; /* That of B+, which Transport for London recommends. */

/* Fruin's level F is under 5 square feet each. In such a jam few get past, so the flow alone would look easy.
 */
static const double JAMMED_PER_M2 = 2.15;

static const char *const WIDTH_SOURCES[] = {"mapped", "assumed", "unknown", NULL};

static double level_among(const double *ends, size_t count, double value)
{
    size_t level = 0;
    while (level < count && value >= ends[level])
        level++;
    return (double)level;
}

/* The busiest hour that was run, or the crowd with the busiest minute of any events on top of it. */
static double busiest_per_minute(const run_record *record, const run_outcome *crowd, uint32_t id)
{
    bool has_events = crowd && crowd->settings->events.count > 0;
    double per_hour = record->streets.items[id].per_hour - (has_events ? event_flow_per_hour(crowd, id) : 0);
    double with_events = per_hour / 60 + (has_events ? crowd->streets[id].queues.most_in_a_minute : 0);
    for (uint32_t i = id; i < record->by_hour.count; i += record->streets.count)
        per_hour = i == id ? record->by_hour.items[i] : fmax(per_hour, record->by_hour.items[i]);
    return fmax(per_hour / 60, has_events ? with_events : 0);
}

/* A queue that fills a street's width for a minute makes it as bad as a jam, however long and empty the rest
 * is. */
static bool is_jammed(const run_record *record, const run_outcome *crowd, uint32_t id)
{
    return record->streets.items[id].density_per_m2 > JAMMED_PER_M2 ||
           (crowd && crowd->streets[id].queues.filled_windows * crowd->settings->window_s >= 60);
}

bool add_comfort_columns(pool *memory, const street_map *map, const run_record *record,
                         const run_outcome *crowd, column_list *columns)
{
    enum { RATE, SERVICE, COMFORT, NEEDED, SOURCE, COLUMNS };
    const column forms[COLUMNS] = {{"people_per_m_min", NULL, 3, NULL},
                                   {"level_of_service", NULL, 0, SERVICE_LEVELS},
                                   {"comfort_level", NULL, 0, COMFORT_LEVELS},
                                   {"width_needed_m", NULL, 2, NULL},
                                   {"width_source", NULL, 0, WIDTH_SOURCES}};
    double *values[COLUMNS];
    for (int c = 0; c < COLUMNS; c++)
        if (!(values[c] = add_column(memory, columns, forms[c], map->streets.count)))
            return false;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        uint16_t flags = map->streets.items[id].traits.flags;
        double per_minute = busiest_per_minute(record, crowd, id);
        double rate = values[RATE][id] = round(1000 * per_minute / map->width_m[id]) / 1000;
        double judged = is_jammed(record, crowd, id) ? INFINITY : rate;
        values[SERVICE][id] = level_among(SERVICE_ENDS, COUNT_OF(SERVICE_ENDS), judged);
        values[COMFORT][id] = level_among(COMFORT_ENDS, COUNT_OF(COMFORT_ENDS), judged);
        values[NEEDED][id] = ceil(100 * per_minute / PASSING_END) / 100;
        values[SOURCE][id] = flags & LEVEL_IS_UNKNOWN ? 2 : (flags & HAS_ASSUMED_WIDTH) != 0;
    }
    return true;
}
