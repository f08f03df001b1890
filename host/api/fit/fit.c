/* The public functions that validate, calibrate and compare runs. */
#include "write/tables/fit.h"
#include "api/crowd.h"
#include "api/map.h"
#include "api/map_load.h"
#include "api/results.h"
#include "api/scenario.h"
#include "base/context.h"
#include "base/pool.h"

#include "fit/calibrate.h"
#include "write/pictures/fit.h"

enum { LEAST_GATES = 4 };
static const double JAMMED = 0.01;

/* Holds a run against the gates of `check`, and copies the figures to where the caller can have them. */
static bool hand_out_fit(pool *memory, const wend_map *map, const run_record *record, validation *check,
                         const wend_fit **fit)
{
    pool *answers = &memory->context->answers;
    wend_fit *own = NULL;
    pool_free(answers);
    if (!assess_run(memory, &map->town, &map->measures, record, check) || !ALLOCATE(answers, own, 1))
        return false;
    *own = (wend_fit){.gates = check->gates.all.count,
                      .matched = check->gates.matched.count,
                      .r2_log = check->fit.r2_log,
                      .spearman = check->fit.spearman,
                      .geh_under_5 = check->fit.geh_under_5,
                      .cv_r2_log = check->fitted ? check->cv_r2_log : NAN,
                      .spatial_cv_r2_log = check->fitted ? check->spatial_cv_r2_log : NAN,
                      .json = describe_fit(answers, check)};
    *fit = own;
    return own->json != NULL;
}

static bool add_fit_files(wend_results *results, const wend_fit *fit)
{
    const char *json = copy_text(&results->memory, fit->json);
    results->gates = (gate_table){&results->check, &results->streets};
    results->report.check = &results->check;
    results->report.fit_json = json;
    add_file(&results->folder, text_file("fit.json", json));
    add_file(&results->folder, gates_csv(&results->gates));
    add_file(&results->folder, scatter_png(&results->check));
    add_file(&results->folder, residuals_png(&results->gates));
    return json != NULL;
}

wend_status wend_validate_results(wend_context *context, const char *run, const char *counts,
                                  const wend_count_options *options, wend_results **results,
                                  const wend_fit **fit)
{
    wend_count_options adopted = wend_default_count_options();
    context_enter(context);
    wend_results *made = adopt_options(context, &adopted, options) ? new_results(context) : NULL;
    wend_map *map = made ? made->own_map = load_run(context, run, &made->record) : NULL;
    bool is_made = map && (made->run_folders[0] = copy_text(&made->memory, run)) &&
                   read_gates(&made->memory, &map->town, &made->record, counts, &adopted, &made->check.told,
                              &made->check.gates) &&
                   hand_out_fit(&made->memory, map, &made->record, &made->check, fit) &&
                   start_table(made, map) && add_run_columns(made, NULL) && add_fit_files(made, *fit);
    if (is_made) {
        made->report.shown = "flow_per_hour";
        add_report(made, made->record.settings.items);
    }
    return hand_over(context, made, is_made, results);
}

static wend_status save_and_free(wend_status status, wend_results *results, const char *folder)
{
    status = status == WEND_OK && folder ? wend_results_save(results, folder) : status;
    wend_results_free(results);
    return status;
}

wend_status wend_validate(wend_context *context, const char *results, const char *counts,
                          const wend_count_options *options, const char *folder, const wend_fit **fit)
{
    wend_results *made = NULL;
    wend_status status = wend_validate_results(context, results, counts, options, &made, fit);
    return save_and_free(status, made, folder);
}

typedef struct {
    pool memory;
    wend_map *map;
    scenario settings;
    wend_results *made; /* Its crowd is first the one whose minds the parts share, and then the fitted one. */
} calibration;

/* Gates are matched before anyone has walked, so the record says only where people will. */
static bool match_gates(calibration *job, const char *counts, const wend_count_options *options)
{
    const street_map *town = &job->map->town;
    const gate_set *gates = &job->made->check.gates;
    for (uint32_t id = 0; id < town->streets.count; id++)
        if (!PUSH(&job->made->memory, job->made->record.streets,
                  (street_outcome){.per_hour = (double)job->settings.islands,
                                   .is_reported = job->made->own_crowd->run->outcome.is_reported[id]}))
            return false;
    if (job->settings.hour != MEAN_HOUR &&
        !PUSH(&job->made->memory, job->made->record.hour, (uint32_t)job->settings.hour - 1))
        return false;
    return read_gates(&job->made->memory, town, &job->made->record, counts, options, &job->made->check.told,
                      &job->made->check.gates) &&
           (gates->matched.count >= LEAST_GATES ||
            fail(job->memory.context, WEND_BAD_INPUT,
                 "%s: calibrating needs at least %d matched gates, and there are %u", counts, LEAST_GATES,
                 gates->matched.count));
}

static bool run_fitted(calibration *job)
{
    wend_crowd_free(job->made->own_crowd);
    job->made->own_crowd = create_crowd(job->map, &job->settings);
    return job->made->own_crowd && advance_crowd(job->made->own_crowd, INFINITY);
}

/* The fit holds only while people are not in each other's way. */
static bool run_without_jams(calibration *job)
{
    if (!run_fitted(job))
        return false;
    if (!job->settings.crowding || job->made->own_crowd->run->outcome.info.jammed_share <= JAMMED)
        return true;
    job->settings.crowding = false;
    return warn(&job->made->memory, &job->made->check.told.warnings,
                "so many people an hour would jam the streets, so the fitted scenario has crowding = no. If "
                "the counts cover more than an hour, say so with --period") &&
           run_fitted(job);
}

static bool calibrate(calibration *job, const char *counts, const wend_count_options *options,
                      const wend_fit **fit)
{
    wend_results *made = job->made;
    pool *memory = &made->memory;
    part_counts given;
    if (job->settings.events.count > 0)
        return fail(memory->context, WEND_BAD_ARGUMENT,
                    "a calibration is of an ordinary day, so its scenario can have no events. Add them to the "
                    "fitted scenario.ini");
    if (!propose_parts(&job->map->town, &job->settings, &given) ||
        !(made->own_crowd = create_crowd(job->map, &job->settings)) || !match_gates(job, counts, options) ||
        !fit_parts(memory, made->own_crowd->run->plan, given, &job->settings, &made->check) ||
        !run_without_jams(job) || !need_some_measures(job->map))
        return false;
    const wend_crowd *crowd = made->own_crowd;
    made->check.fitted = crowd->run->outcome.settings;
    made->check.people = crowd->run->outcome.info.people;
    return record_run(memory, &crowd->run->outcome, &made->record) &&
           (!job->settings.day || read_gates(memory, &job->map->town, &made->record, counts, options,
                                             &made->check.told, &made->check.gates)) &&
           hand_out_fit(memory, job->map, &made->record, &made->check, fit) && start_table(made, job->map) &&
           add_run_columns(made, crowd) && add_interval_columns(memory, &made->check, &made->streets) &&
           add_run_files(made, crowd, "flow_per_hour") && add_fit_files(made, *fit);
}

wend_status wend_calibrate_results(wend_map *map, const wend_scenario *scenario, const char *counts,
                                   const wend_count_options *options, wend_results **results,
                                   const wend_fit **fit)
{
    wend_context *context = context_of(map);
    wend_count_options adopted = wend_default_count_options();
    context_enter(context);
    calibration *job = adopt_options(context, &adopted, options) ? allocate_owner(context, sizeof *job) : NULL;
    if (!job)
        return hand_over(context, NULL, false, results);
    job->map = map;
    job->settings = scenario->settings;
    wend_results *made = job->made = new_results(context);
    bool is_made = made && calibrate(job, counts, &adopted, fit);
    pool_free(&job->memory);
    return hand_over(context, made, is_made, results);
}

wend_status wend_calibrate(wend_map *map, const wend_scenario *scenario, const char *counts,
                           const wend_count_options *options, const char *folder, const wend_fit **fit)
{
    wend_results *made = NULL;
    wend_status status = wend_check_folder(context_of(map), folder);
    status = status == WEND_OK ? wend_calibrate_results(map, scenario, counts, options, &made, fit) : status;
    return save_and_free(status, made, folder);
}

wend_status wend_compare(wend_context *context, const char *before, const char *after, const char *folder,
                         const wend_comparison **comparison)
{
    wend_results *made = NULL;
    wend_status status = wend_compare_results(context, before, after, &made, comparison);
    return save_and_free(status, made, folder);
}
