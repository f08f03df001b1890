#include "write/tables/street_table.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "base/structures/sort.h"
#include "graph/walking/terrain.h"

#include <stdlib.h>

static bool add_flow_columns(pool *memory, const run_outcome *crowd, street_table *table)
{
    uint32_t count = table->map->streets.count;
    double *flows = NULL, *hourly = NULL, *densities = NULL;
    if (!ALLOCATE(memory, flows, count) || !ALLOCATE(memory, hourly, count) ||
        !ALLOCATE(memory, densities, count))
        return false;
    for (uint32_t id = 0; id < count; id++) {
        flows[id] = (double)crowd->flows[id];
        hourly[id] = flow_per_hour(crowd, id);
        densities[id] = mean_density(crowd, id);
    }
    return PUSH(memory, table->columns, (column){"flow", flows, 0, NULL}) &&
           PUSH(memory, table->columns, (column){"flow_per_hour", hourly, 3, NULL}) &&
           PUSH(memory, table->columns, (column){"density_per_m2", densities, 4, NULL});
}

static bool add_replicate_columns(pool *memory, const run_outcome *crowd, street_table *table)
{
    static const char *const NAMES[] = {"flow_mean",          "flow_low",          "flow_high",
                                        "flow_per_hour_mean", "flow_per_hour_low", "flow_per_hour_high"};
    static const double MARGINS[] = {0, -1, 1};

    for (size_t c = 0; c < COUNT_OF(NAMES); c++) {
        double *values = NULL;
        if (!ALLOCATE(memory, values, table->map->streets.count) ||
            !PUSH(memory, table->columns, (column){NAMES[c], values, 3, NULL}))
            return false;
        for (uint32_t id = 0; id < table->map->streets.count; id++) {
            double margin =
                MARGINS[c % COUNT_OF(MARGINS)] * flow_margin(crowd->spreads[id], crowd->info.replicates);
            double flow = fmax(crowd->spreads[id].mean + margin, 0);
            values[id] = c < COUNT_OF(MARGINS) ? flow + (double)passes_of(crowd, id, GUESTS)
                                               : flow * hourly_scale(crowd, id) + background_of(crowd, id);
        }
    }
    return true;
}

/* Of a run that was read back. */
static bool add_recorded_columns(pool *memory, const run_record *run, street_table *table)
{
    double *hourly = NULL, *densities = NULL;
    if (!ALLOCATE(memory, hourly, table->map->streets.count) ||
        !ALLOCATE(memory, densities, table->map->streets.count))
        return false;
    for (uint32_t id = 0; id < table->map->streets.count; id++)
        hourly[id] = run->streets.items[id].per_hour, densities[id] = run->streets.items[id].density_per_m2;
    return PUSH(memory, table->columns, (column){"flow_per_hour", hourly, 3, NULL}) &&
           PUSH(memory, table->columns, (column){"density_per_m2", densities, 4, NULL});
}

static bool add_day_column(pool *memory, const hourly_flows *by_hour, street_table *table)
{
    double *daily = NULL;
    if (!ALLOCATE(memory, daily, table->map->streets.count))
        return false;
    for (uint32_t i = 0; i < by_hour->count; i++)
        daily[i % table->map->streets.count] += by_hour->items[i];
    return PUSH(memory, table->columns, (column){"flow_per_day", daily, 3, NULL});
}

static bool add_slope_column(pool *memory, street_table *table)
{
    double *slopes = add_column(memory, &table->columns, (column){"slope_percent", NULL, 1, NULL},
                                table->map->streets.count);
    for (uint32_t id = 0; slopes && id < table->map->streets.count; id++)
        slopes[id] = steepest_per_mille(table->map->streets.items[id].traits) / 10.0;
    return slopes != NULL;
}

bool add_usual_columns(pool *memory, const syntax_measures *measures, flow_source flows, street_table *table)
{
    const run_outcome *crowd = flows.crowd;
    return PUSH(memory, table->columns, (column){"betweenness", measures->betweenness.items, 6, NULL}) &&
           PUSH(memory, table->columns, (column){"integration", measures->integration.items, 12, NULL}) &&
           (crowd ? add_flow_columns(memory, crowd, table)
                  : !flows.record || add_recorded_columns(memory, flows.record, table)) &&
           PUSH(memory, table->columns, (column){"width_m", table->map->width_m, 2, NULL}) &&
           (!crowd || crowd->info.replicates < 2 || add_replicate_columns(memory, crowd, table)) &&
           APPEND_LIST(memory, table->columns, measures->further) && add_trait_columns(memory, table) &&
           (!flows.record || flows.record->by_hour.count == 0 ||
            add_day_column(memory, &flows.record->by_hour, table)) &&
           (!has_slopes(table->map) || add_slope_column(memory, table)) &&
           (!crowd || !crowd->corrections ||
            PUSH(memory, table->columns, (column){"correction", crowd->corrections, 3, NULL}));
}

/* With a study area, what is reported is numbered anew, so that ids have no gaps. */
bool number_rows(pool *memory, const street_map *map, const run_record *run, street_table *table)
{
    *table = (street_table){.map = map};
    if (!ALLOCATE(memory, table->street_numbers, map->streets.count) ||
        !ALLOCATE(memory, table->junction_numbers, map->junctions.count) ||
        !RESERVE(memory, table->rows, map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        bool is_reported = !run || run->streets.items[id].is_reported;
        table->street_numbers[id] = is_reported ? table->rows.count : NONE;
        if (is_reported) {
            table->rows.items[table->rows.count++] = id;
            table->junction_numbers[map->streets.items[id].from] =
                table->junction_numbers[map->streets.items[id].to] = 1;
        }
    }
    for (uint32_t j = 0, next = 0; j < map->junctions.count; j++)
        table->junction_numbers[j] = table->junction_numbers[j] ? next++ : NONE;
    return true;
}

const column *column_named(const street_table *table, const char *name)
{
    for (const column *c = table->columns.items; c < table->columns.items + table->columns.count; c++)
        if (strcmp(c->name, name) == 0)
            return c;
    return NULL;
}

bool find_hottest(pool *scratch, const street_table *table, const double *values, double *hottest)
{
    static const double SHARE_ABOVE = 0.005;
    keyed_index *order = NULL;
    double above_m = 0;
    if (!ALLOCATE(scratch, order, table->rows.count))
        return false;
    for (uint32_t row = 0; row < table->rows.count; row++) {
        order[row] =
            (keyed_index){bits_of_float(fabsf((float)values[table->rows.items[row]])), table->rows.items[row]};
        above_m += SHARE_ABOVE * table->map->length_m[table->rows.items[row]];
    }
    if (!sort_by_key(scratch, order, table->rows.count))
        return false;
    uint32_t at = table->rows.count - 1;
    for (; at > 0 && order[at - 1].key > 0 && above_m > 0; at--)
        above_m -= table->map->length_m[order[at].index];
    double size = fmax(fabs(values[order[at].index]), 1), step = pow(10, floor(log10(size)) - 1);
    *hottest = ceil(size / step) * step;
    return true;
}

bool add_trait_columns(pool *memory, street_table *table)
{
    static const char *const KIND_NAMES[STREET_KINDS + 1] = {
        "unknown",  "pavement",          "path",       "steps",     "escalator",   "lift",
        "crossing", "pedestrian street", "minor road", "main road", "service road"};
    const street_map *map = table->map;
    double *kinds = NULL, *levels = NULL;
    if (!ALLOCATE(memory, kinds, map->streets.count) || !ALLOCATE(memory, levels, map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        street_traits traits = map->streets.items[id].traits;
        kinds[id] = traits.kind;
        levels[id] = traits.flags & LEVEL_IS_UNKNOWN ? NAN : (double)traits.level;
    }
    return PUSH(memory, table->columns, (column){"kind", kinds, 0, KIND_NAMES}) &&
           PUSH(memory, table->columns, (column){"level", levels, 0, NULL});
}

bool add_interval_columns(pool *memory, const validation *check, street_table *table)
{
    const double *flows = column_named(table, "flow_per_hour")->values;
    double *low = NULL, *high = NULL, floor_per_hour = check->fit.floor;
    if (!ALLOCATE(memory, low, table->map->streets.count) || !ALLOCATE(memory, high, table->map->streets.count))
        return false;
    for (uint32_t id = 0; id < table->map->streets.count; id++) {
        low[id] = fmin((flows[id] + floor_per_hour) * pow(check->interval.low, check->doubts[id]), flows[id]);
        high[id] = (flows[id] + floor_per_hour) * pow(check->interval.high, check->doubts[id]);
    }
    return PUSH(memory, table->columns, (column){"flow_per_hour_p10", low, 3, NULL}) &&
           PUSH(memory, table->columns, (column){"flow_per_hour_p90", high, 3, NULL});
}
