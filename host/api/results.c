#include "api/results.h"

#include "api/crowd.h"
#include "api/map.h"
#include "appraise/comfort.h"
#include "base/cluster.h"
#include "base/pool.h"
#include "files/staging.h"
#include "store/map_file.h"
#include "tracks/steer.h"
#include "write/answers/crowd_columns.h"
#include "write/tables/streets.h"
#include "write/tables/style.h"

#include <stdlib.h>

wend_results *new_results(wend_context *context)
{
    return allocate_owner(context, sizeof(wend_results));
}

void wend_results_free(wend_results *results)
{
    if (!results)
        return;
    free(results->file);
    wend_crowd_free(results->own_crowd);
    wend_map_free(results->own_map);
    pool_free(&results->memory);
}

static bool describe_table(wend_results *results)
{
    static const char *const FIRST[] = {"from", "to", "length_m", "component"};
    const street_table *table = &results->streets;
    const char **names = NULL;
    if (!ALLOCATE(&results->memory, names, COUNT_OF(FIRST) + table->columns.count))
        return false;
    memcpy(names, FIRST, sizeof FIRST);
    for (uint32_t i = 0; i < table->columns.count; i++)
        names[COUNT_OF(FIRST) + i] = table->columns.items[i].name;
    results->info =
        (wend_results_info){table->rows.count, (uint32_t)COUNT_OF(FIRST) + table->columns.count, names,
                            is_on_earth(&table->map->source), table->map->text.items + table->map->source.crs};
    return true;
}

wend_status hand_over(wend_context *context, wend_results *made, bool is_made, wend_results **results)
{
    *results = is_made && describe_table(made) ? made : NULL;
    if (!*results)
        wend_results_free(made);
    return context_leave(context, *results != NULL);
}

bool start_table(wend_results *results, wend_map *map)
{
    results->map = map;
    results->summary = (run_summary){
        .streets = &results->streets,
        .flaws = &results->flaws,
        .samples = map->measures.samples,
        .engine = context_of(map)->backend,
        .accounts = {&map->town.told, &results->told, &results->check.told, &results->folder.told},
        .seconds = map->seconds,
        .writing_began_s = clock_s()};
    results->report = (report_content){.summary = &results->summary, .hours = &results->record.by_hour};
    return number_rows(&results->memory, &map->town,
                       results->record.streets.count > 0 ? &results->record : NULL, &results->streets);
}

void add_report(wend_results *results, const char *settings)
{
    results->report.settings = settings;
    add_file(&results->folder, report_html(&results->report));
    add_file(&results->folder, report_json(&results->report));
}

bool add_street_files(wend_results *results, const char *shown, bool is_signed)
{
    results->report.shown = shown;
    results->layers = (geopackage_layers){&results->streets, &results->flaws,
                                          make_style(&results->memory, &results->streets, shown, is_signed)};
    add_file(&results->folder, streets_csv(&results->streets));
    add_file(&results->folder, streets_geojson(&results->streets));
    add_file(&results->folder, streets_gpkg(&results->layers));
    add_file(&results->folder, summary_json(&results->summary));
    return results->layers.style != NULL;
}

bool add_run_columns(wend_results *results, const wend_crowd *crowd)
{
    pool *memory = &results->memory;
    const run_record *record = results->record.streets.count > 0 ? &results->record : NULL;
    const flow_source flows = {crowd ? &crowd->run->outcome : NULL, record};
    return add_usual_columns(memory, &results->map->measures, flows, &results->streets) &&
           (!record ||
            add_comfort_columns(memory, &results->map->town, record, flows.crowd, &results->streets.columns)) &&
           (!crowd || add_crowd_columns(memory, flows.crowd, &results->streets.columns));
}

static bool write_network(FILE *stream, pool *scratch, const void *subject)
{
    const wend_results *results = subject;
    (void)scratch;
    write_map_file(stream, parts_of(results->map), &results->record);
    return true;
}

static bool add_crowd_files(wend_results *results, const wend_crowd *crowd)
{
    const run_outcome *run = &crowd->run->outcome;
    const run_record *record = &results->record;
    track_list *tracks = &results->report.tracks;
    if (!trace_tracks(&results->memory, run, tracks) ||
        (run->settings->steering &&
         !steer_tracks(&results->memory, run->map, run->now_ms - run->count_from_ms, tracks)))
        return false;
    results->flows = (heat_map){&results->streets, &run->info, run->settings->islands};
    results->tracks = (track_table){&results->streets, *tracks, (uint32_t)run->settings->trajectories};
    results->hours = (hour_table){&results->streets, &record->by_hour};
    results->summary.engine = crowd->run->plan->engine;
    results->summary.run = run;
    results->summary.preparing = crowd->seconds;
    results->summary.accounts[1] = &crowd->told;
    add_report(results, record->settings.items);
    add_file(&results->folder, flows_png(&results->flows));
    add_file(&results->folder, text_file("scenario.ini", record->settings.items));
    add_file(&results->folder, (result_file){RUN_FILE, write_network, results});
    if (record->by_hour.count > 0)
        add_file(&results->folder, hours_csv(&results->hours));
    if (run->settings->trajectories > 0)
        add_file(&results->folder, trajectories_csv(&results->tracks));
    return true;
}

bool add_run_files(wend_results *results, const wend_crowd *crowd, const char *shown)
{
    const street_map *town = &results->map->town;
    if (!find_flaws(&results->memory, town, &results->flaws) || !add_street_files(results, shown, false) ||
        (crowd && !add_crowd_files(results, crowd)))
        return false;
    results->buckets = (bucket_picture){town, results->report.tracks};
    add_file(&results->folder, cleaning_geojson(&results->flaws));
    if (town->floor.polygons.count > 0)
        add_file(&results->folder, buckets_png(&results->buckets));
    return true;
}

wend_status wend_results_create(wend_map *map, const wend_crowd *crowd, wend_results **results)
{
    wend_context *context = context_of(map);
    context_enter(context);
    wend_results *made = new_results(context);
    bool is_made = made &&
                   (!crowd || crowd->map == map ||
                    fail(context, WEND_BAD_ARGUMENT, "the crowd walks another map than the one given")) &&
                   need_some_measures(map) &&
                   (!crowd || record_run(&made->memory, &crowd->run->outcome, &made->record)) &&
                   start_table(made, map) && add_run_columns(made, crowd) &&
                   add_run_files(made, crowd, crowd ? "flow_per_hour" : "betweenness");
    if (is_made && !crowd) { /* The folder of an analysis has no report, but a notebook can show one. */
        made->report.settings = "";
        add_file(&made->folder, (result_file){"map.html", report_html(&made->report).write, &made->report});
    }
    return hand_over(context, made, is_made, results);
}

bool save_results(wend_results *results, const char *folder)
{
    wend_context *context = results->memory.context;
    for (int i = 0; i < 2; i++)
        if (results->run_folders[i] && is_same_file(folder, results->run_folders[i]))
            return fail(context, WEND_BAD_ARGUMENT, "writing into %s would overwrite %s", folder,
                        results->run_folders[1] ? "one of the runs" : "the run's own report");
    results->folder.told = (account){0};
    return !is_first_rank(context) || write_folder(&results->memory, folder, &results->folder);
}

wend_status wend_results_save(wend_results *results, const char *folder)
{
    context_enter(results->memory.context);
    return context_leave(results->memory.context, save_results(results, folder));
}

wend_status wend_write_results(wend_map *map, const wend_crowd *crowd, const char *folder)
{
    wend_results *results = NULL;
    wend_status status = wend_results_create(map, crowd, &results);
    status = results ? wend_results_save(results, folder) : status;
    wend_results_free(results);
    return status;
}

wend_status wend_check_folder(wend_context *context, const char *folder)
{
    context_enter(context);
    pool scratch = new_pool(context);
    bool is_writable = !is_first_rank(context) || check_run_folder(&scratch, folder);
    pool_free(&scratch);
    return context_leave(context, is_writable);
}
