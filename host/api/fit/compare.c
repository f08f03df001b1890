/* The public function that compares two runs. */
#include "fit/compare.h"
#include "api/map.h"
#include "api/map_load.h"
#include "api/results.h"
#include "base/context.h"
#include "demand/stock_trips.h"
#include "demand/trips.h"
#include "scenario/file.h"

static bool time_walks(pool *scratch, wend_map *before, const run_record *record, wend_results *made,
                       double *seconds_a_trip)
{
    scenario *settings = NULL;
    trip_pattern pattern;
    input text = {"the first run's scenario", copy_text(scratch, record->settings.items),
                  record->settings.count - 1, NULL};
    if (!text.bytes || !ALLOCATE(scratch, settings, 1))
        return false;
    set_defaults(settings);
    return parse_scenario(scratch, text, settings) && settle_trips(&before->town, settings) &&
           (!trips_need_prominence(&before->town, settings) || need_prominence(before)) &&
           make_trip_pattern(scratch, &before->town, before->prominence.items, settings, NULL, &pattern) &&
           find_savings(&pattern, &made->own_map->town, &made->savings, seconds_a_trip);
}

/* The flows can be compared even if the first run's trips cannot be made again, as when its table has gone. */
static bool add_savings(wend_map *before, const run_record *record, wend_results *made, column_list *columns)
{
    wend_context *context = made->memory.context;
    size_t most = (size_t)before->town.streets.count + made->own_map->town.streets.count;
    double *seconds_a_trip =
        add_column(&made->memory, columns, (column){"seconds_saved_per_trip", NULL, 2, NULL}, most);
    for (size_t id = 0; seconds_a_trip && id < most; id++)
        seconds_a_trip[id] = NAN;
    pool scratch = new_pool(context);
    bool is_timed = seconds_a_trip && time_walks(&scratch, before, record, made, seconds_a_trip);
    pool_free(&scratch);
    if (is_timed || (context->status != WEND_BAD_INPUT && context->status != WEND_FILE_ERROR))
        return is_timed;
    const char *cause = copy_text(&made->memory, context->message);
    forget_failure(context);
    made->savings = (time_savings){NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    return cause &&
           warn(&made->memory, &made->told.warnings, "the walking time that is saved is not known: %s", cause);
}

static bool compare_runs(wend_map *old, past_run *first, wend_results *made)
{
    pool *memory = &made->memory;
    wend_map *map = made->own_map;
    past_run second = {&map->town, made->record};
    column_list columns = {0}, timed = {0};
    if ((is_on_earth(&old->town.source) == is_on_earth(&map->town.source) &&
         !add_savings(old, &first->record, made, &timed)) ||
        !compare_flows(&map->town.memory, first, &second, &columns, &made->tally))
        return false;
    made->record = second.record;
    made->record.by_hour = (hourly_flows){0};
    made->record.samples.count = 0;
    made->tally.minutes_saved_per_hour = made->savings.minutes_gained - made->savings.minutes_lost;
    made->tally.residents_gaining = made->savings.residents_gaining;
    made->tally.residents_losing = made->savings.residents_losing;
    if (!start_table(made, map) ||
        !(made->report.settings_before = copy_text(memory, first->record.settings.items)))
        return false;
    made->summary.comparison = &made->tally;
    made->summary.savings = isnan(made->savings.minutes_gained) ? NULL : &made->savings;
    made->changes = (change_picture){&made->streets, &made->tally};
    add_report(made, made->record.settings.items);
    add_file(&made->folder, changes_png(&made->changes));
    return APPEND_LIST(memory, made->streets.columns, columns) && add_trait_columns(memory, &made->streets) &&
           APPEND_LIST(memory, made->streets.columns, timed) && add_street_files(made, "change", true);
}

wend_status wend_compare_results(wend_context *context, const char *before, const char *after,
                                 wend_results **results, const wend_comparison **comparison)
{
    context_enter(context);
    pool_free(&context->answers);
    past_run first = {0};
    wend_comparison *tally = NULL;
    wend_results *made = new_results(context);
    wend_map *old = made ? load_run(context, before, &first.record) : NULL;
    first.map = old ? &old->town : NULL;
    bool is_made = old && (made->own_map = load_run(context, after, &made->record)) &&
                   ALLOCATE(&context->answers, tally, 1) &&
                   (made->run_folders[0] = copy_text(&made->memory, before)) &&
                   (made->run_folders[1] = copy_text(&made->memory, after)) && compare_runs(old, &first, made);
    if (is_made)
        *tally = made->tally;
    *comparison = tally;
    wend_map_free(old);
    return hand_over(context, made, is_made, results);
}
