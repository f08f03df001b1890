/* run, build, analyze and devices. */
#include "cli/cli.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void report_map(invocation *call)
{
    const wend_map_info *map = wend_map_describe(call->map);
    say(call, "Read       %s streets (%.1f km), %s junctions, %s buildings, %s squares",
        with_commas(map->streets).text, map->total_length_m / 1000, with_commas(map->junctions).text,
        with_commas(map->buildings).text, with_commas(map->squares).text);
    say(call, "Dropped    %s ways closed to people on foot; streets cut at %s closed barriers",
        with_commas(map->ways_dropped).text, with_commas(map->closed_barriers).text);
    if (map->components > 1)
        say(call, "Islands    %s (%.1f km), which no street joins to the rest; cleaning.geojson has them",
            with_commas(map->components - 1).text, (map->total_length_m - map->largest_component_m) / 1000);
}

static void report_crowd(invocation *call, const wend_backend_info *backend)
{
    const wend_crowd_info *crowd = wend_crowd_describe(call->crowd);
    say(call, "Back end   %s (%s), %u %s%s%s", backend->name, backend->device, backend->threads,
        backend->threads == 1 ? "thread" : "threads", *backend->reason ? "; chosen because " : "",
        backend->reason);
    say(call, "Simulated  %s agents, as %s people, for %s s in %.2f s: %s decisions a second",
        with_commas(crowd->agents).text, with_commas(crowd->people).text, with_commas(crowd->duration_s).text,
        crowd->simulate_s,
        in_words((double)(crowd->decisions + crowd->warm_up_decisions) * crowd->replicates / crowd->simulate_s)
            .text);
    if (crowd->replicates > 1 || call->cluster.ranks > 1)
        say(call, "           Replicates: %u. Ranks: %u", crowd->replicates, call->cluster.ranks);
    say(call, "Trips      %s arrived, %s abandoned, %s under way; result hash %016" PRIx64,
        with_commas((double)crowd->trips_arrived).text, with_commas((double)crowd->trips_abandoned).text,
        with_commas((double)crowd->trips_under_way).text, crowd->result_hash);
    const wend_event_info *event = NULL;
    for (uint32_t i = 0; (event = wend_crowd_event(call->crowd, i)); i++)
        if (!isnan(event->clear_s))
            say(call, "Event      %s: %s people, clear in %s s", event->name, with_commas(event->people).text,
                with_commas(event->clear_s).text);
}

static bool set_up_checkpoints(invocation *call, const char *path)
{
    bool resumes = call->given[FLAG_RESUME], exists = access(path, F_OK) == 0;
    if (resumes != exists)
        show_warning(&call->screen, resumes
                                        ? "the folder has no checkpoint, so the run starts from the beginning"
                                        : "the folder has the checkpoint of an unfinished run, which this one "
                                          "may replace. --resume goes on from it");
    return succeeded(call, wend_crowd_keep_checkpoints(call->crowd, path, call->given[FLAG_CHECKPOINT])) &&
           (!resumes || !exists || succeeded(call, wend_crowd_resume(call->crowd, path)));
}

bool run_crowd(invocation *call)
{
    const char *folder = call->given[FLAG_OUTPUT];
    const wend_backend_info *backend = NULL;
    wend_analysis_options analysis;
    char checkpoint[4200];
    snprintf(checkpoint, sizeof checkpoint, "%s/run.checkpoint", folder ? folder : "");
    if (!read_analysis_options(call, &analysis) || !load_scenario(call) || !load_map_for_results(call) ||
        !succeeded(call, wend_map_analyze_ahead(call->map, &analysis)) ||
        !succeeded(call, wend_crowd_create(call->map, call->scenario, &call->crowd)) ||
        (folder && !set_up_checkpoints(call, checkpoint)) ||
        !succeeded(call, wend_map_analyze(call->map, &analysis)) ||
        !succeeded(call, wend_crowd_advance(call->crowd, INFINITY)) ||
        !succeeded(call, wend_open_backend(call->context, &backend)) ||
        !succeeded(call, wend_results_create(call->map, call->crowd, &call->results)) || !save_results(call))
        return false;
    if (call->cluster.rank == 0 && wend_crowd_describe(call->crowd)->checkpoints > 0)
        unlink(checkpoint);
    report_map(call);
    report_crowd(call, backend);
    say_written(call, "report.html");
    return true;
}

bool build_map(invocation *call)
{
    const char *path = call->given[FLAG_OUTPUT];
    wend_analysis_options analysis;
    if (!read_analysis_options(call, &analysis) || !load_map(call) ||
        !succeeded(call, wend_map_analyze(call->map, &analysis)) ||
        !succeeded(call, wend_map_save(call->map, path)))
        return false;
    report_map(call);
    say(call, "Wrote      %s", path);
    return true;
}

bool analyze_map(invocation *call)
{
    wend_analysis_options analysis;
    if (!read_analysis_options(call, &analysis) || !load_map_for_results(call) ||
        !succeeded(call, wend_map_analyze(call->map, &analysis)) ||
        !succeeded(call, wend_results_create(call->map, NULL, &call->results)) || !save_results(call))
        return false;
    report_map(call);
    say_written(call, "streets.csv");
    return true;
}

bool list_devices(invocation *call)
{
    uint32_t count = 0;
    if (!succeeded(call, wend_count_devices(call->context, &count)))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const wend_device *device = wend_device_at(call->context, i);
        fprintf(call->out,
                "%u  %s\n   %s; %s %s; %u compute units; %.1f GB, up to %.1f GB a buffer; near cores %s\n", i,
                device->name, device->kind, device->platform, device->driver, device->compute_units,
                (double)device->memory_bytes / 1e9, (double)device->largest_buffer_bytes / 1e9,
                device->near_cores);
    }
    if (count == 0)
        fprintf(call->out, "%s\n",
                "No OpenCL device. The cpu back end needs none; for one, install your GPU's driver or "
                "pocl-opencl-icd.");
    return true;
}
