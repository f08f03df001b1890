/* Writes a result folder, whole or not at all. */
#include "base/cluster.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "base/staging.h"
#include "crowd/router.h"
#include "syntax/syntax.h"
#include "wend/results.h"
#include "write/write.h"

#include <unistd.h>

static bool write_settings(FILE *stream, pool *scratch, const results *what)
{
    (void)scratch;
    write_scenario(stream, &what->crowd->settings);
    return true;
}

enum { MEASURES = 1, FLOWS = 2, TRACKS = 4, ROUTES = 8, BUCKETS = 16 };

/* The slowest comes first, so that threads finish together. The summary comes last: it says how long the rest
 * took, and a folder that has the new one has all the new files. */
static const struct {
    const char *name;
    writer *write;
    unsigned needs;
} FILES[] = {
    {"flows.png", write_flows_png, FLOWS},
    {"buckets.png", write_buckets_png, BUCKETS},
    {"trajectories.csv", write_trajectories, TRACKS},
    {"routes.png", write_routes_png, ROUTES},
    {"routes.geojson", write_routes_geojson, ROUTES},
    {"streets.geojson", write_streets_geojson, MEASURES},
    {"streets.csv", write_streets_csv, MEASURES},
    {"scenario.ini", write_settings, FLOWS},
    {"summary.json", write_summary, MEASURES},
};
enum { FILE_COUNT = COUNT_OF(FILES) };

typedef struct {
    results what;
    FILE *streams[FILE_COUNT]; /* NULL for a file that these results do not have. */
} folder_job;

static bool write_file(void *shared, uint32_t worker, uint32_t item)
{
    const folder_job *job = shared;
    (void)worker;
    pool scratch = new_pool(job->what.map->memory.context);
    bool written = !job->streams[item] || FILES[item].write(job->streams[item], &scratch, &job->what);
    pool_free(&scratch);
    return written;
}

static bool add_flow_columns(pool *memory, results *what)
{
    uint32_t count = what->map->streets.count;
    double *flows = NULL, *hourly = NULL, *densities = NULL;
    if (!ALLOCATE(memory, flows, count) || !ALLOCATE(memory, hourly, count) ||
        !ALLOCATE(memory, densities, count))
        return false;
    for (uint32_t id = 0; id < count; id++) {
        flows[id] = (double)what->crowd->flows[id];
        hourly[id] = flow_per_hour(what->crowd, id);
        densities[id] = mean_density(what->crowd, id);
    }
    return PUSH(memory, what->measures, (column){"flow", flows, 0}) &&
           PUSH(memory, what->measures, (column){"flow_per_hour", hourly, 3}) &&
           PUSH(memory, what->measures, (column){"density_per_m2", densities, 4});
}

static bool add_replicate_columns(pool *memory, results *what)
{
    static const char *const NAMES[] = {"flow_mean",          "flow_low",          "flow_high",
                                        "flow_per_hour_mean", "flow_per_hour_low", "flow_per_hour_high"};
    static const double MARGINS[] = {0, -1, 1};
    const wend_crowd *crowd = what->crowd;
    for (size_t c = 0; c < COUNT_OF(NAMES); c++) {
        double *values = NULL, scale = c < COUNT_OF(MARGINS) ? 1 : hourly_scale(crowd);
        if (!ALLOCATE(memory, values, what->map->streets.count) ||
            !PUSH(memory, what->measures, (column){NAMES[c], values, 3}))
            return false;
        for (uint32_t id = 0; id < what->map->streets.count; id++)
            values[id] =
                scale *
                fmax(crowd->spreads[id].mean + MARGINS[c % COUNT_OF(MARGINS)] * flow_margin(crowd, id), 0);
    }
    return true;
}

static bool add_columns(pool *memory, results *what)
{
    const wend_map *map = what->map;
    return PUSH(memory, what->measures, (column){"betweenness", map->betweenness.items, 6}) &&
           PUSH(memory, what->measures, (column){"integration", map->integration.items, 12}) &&
           (!what->crowd || add_flow_columns(memory, what)) &&
           PUSH(memory, what->measures, (column){"width_m", map->width_m, 2}) &&
           (!what->crowd || what->crowd->info.replicates < 2 || add_replicate_columns(memory, what));
}

static bool open_files(staging *stage, const char *folder, folder_job *job)
{
    const wend_crowd *crowd = job->what.crowd;
    unsigned has = job->what.router           ? ROUTES
                   : !crowd                   ? MEASURES
                   : crowd->tracks.count == 0 ? MEASURES | FLOWS
                                              : MEASURES | FLOWS | TRACKS;
    has |= !job->what.router && job->what.map->floor.polygons.count > 0 ? BUCKETS : 0U;
    for (uint32_t i = 0; i < FILE_COUNT; i++) {
        const char *path = format_text(&stage->memory, "%s/%s", folder, FILES[i].name);
        if (!path)
            return false;
        if (FILES[i].needs & has) {
            job->streams[i] = staging_open(stage, path);
            if (!job->streams[i])
                return false;
        } else if (access(path, F_OK) == 0 &&
                   !warn(&stage->memory, &job->what.warnings,
                         "%s is left from an earlier run, and does not belong with these results", path)) {
            return false;
        }
    }
    return true;
}

static bool write_files(staging *stage, const char *folder, folder_job *job)
{
    return make_folder(&stage->memory, folder) && open_files(stage, folder, job) &&
           run_in_parallel(stage->memory.context,
                           (parallel_loop){"writing", "files", FILE_COUNT - 1, write_file, job}) &&
           write_file(job, 0, FILE_COUNT - 1) && staging_commit(stage);
}

static bool write_folder(staging *stage, wend_map *map, const wend_crowd *crowd, const char *folder)
{
    wend_context *context = map->memory.context;
    if (crowd && crowd->map != map)
        return fail(context, WEND_BAD_ARGUMENT, "the crowd walks another map than the one given");
    if (!need_some_measures(map))
        return false;
    if (!is_first_rank(context))
        return true;
    folder_job job = {.what = {.map = map, .crowd = crowd, .began_s = clock_s()}};
    if (crowd && (!trace_tracks(&stage->memory, crowd, &job.what.tracks) ||
                  (crowd->settings.steering && !steer_tracks(&stage->memory, crowd, &job.what.tracks))))
        return false;
    return add_columns(&stage->memory, &job.what) && write_files(stage, folder, &job);
}

wend_status wend_write_results(wend_map *map, const wend_crowd *crowd, const char *folder)
{
    context_enter(map->memory.context);
    staging stage = {.memory = new_pool(map->memory.context)};
    bool written = write_folder(&stage, map, crowd, folder);
    staging_free(&stage);
    return context_leave(map->memory.context, written);
}

wend_status wend_write_routes(const wend_router *router, const char *folder)
{
    wend_context *context = router->memory.context;
    context_enter(context);
    staging stage = {.memory = new_pool(context)};
    folder_job job = {.what = {.map = router->map, .router = router}};
    bool written = router->kept.count > 0
                       ? write_files(&stage, folder, &job)
                       : fail(context, WEND_BAD_ARGUMENT, "the router has kept no trip to write");
    staging_free(&stage);
    return context_leave(context, written);
}

wend_status wend_check_folder(wend_context *context, const char *folder)
{
    context_enter(context);
    pool scratch = new_pool(context);
    bool is_writable = !is_first_rank(context) || check_folder(&scratch, folder);
    pool_free(&scratch);
    return context_leave(context, is_writable);
}
