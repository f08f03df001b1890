#include "api/crowd.h"

#include "api/crowd_setup.h"
#include "api/devices.h"
#include "api/map.h"
#include "api/scenario.h"
#include "base/cluster.h"
#include "base/text.h"
#include "crowd/day.h"
#include "crowd/outcome/trouble.h"
#include "crowd/replicates.h"
#include "store/checkpoint.h"

static wend_crowd *start_crowd(wend_map *map, const scenario *settings)
{
    double began_s =
        clock_s() - map->seconds.build; /* What the map works out meanwhile is on its own account. */
    wend_crowd *crowd = allocate_owner(context_of(map), sizeof *crowd);
    if (!crowd)
        return NULL;
    crowd->map = map;
    bool is_set_up = set_up_run(crowd, settings);
    crowd->seconds.all = clock_s() - map->seconds.build - began_s;
    if (is_set_up)
        return crowd;
    wend_crowd_free(crowd);
    return NULL;
}

wend_crowd *create_crowd(wend_map *map, const scenario *settings)
{
    wend_crowd *crowd = need_backend_for(context_of(map), 0) ? start_crowd(map, settings) : NULL;
    return !crowd && fall_back_to_cpu(context_of(map)) ? start_crowd(map, settings) : crowd;
}

wend_status wend_crowd_create(wend_map *map, const wend_scenario *scenario, wend_crowd **crowd)
{
    context_enter(context_of(map));
    *crowd = create_crowd(map, &scenario->settings);
    return context_leave(context_of(map), *crowd != NULL);
}

void wend_crowd_free(wend_crowd *crowd)
{
    if (!crowd)
        return;
    crowd_run_free(crowd->run);
    return_room(&crowd->fields);
    release_preparation(crowd->prepared);
    pool_free(&crowd->memory);
}

static uint64_t fingerprint_of(wend_crowd *crowd)
{
    if (crowd->checkpoints.fingerprint == 0)
        crowd->checkpoints.fingerprint = fingerprint_plan(crowd->run->plan);
    return crowd->checkpoints.fingerprint;
}

static const double USUAL_INTERVAL_S = 30, WALKING_OVER_SAVING = 20;
static const double SHORTEST_SPAN_S = 1; /* Checkpoints that are due more often come after any window. */

static bool save_checkpoint_if_due(void *handle)
{
    wend_crowd *crowd = handle;
    if (!crowd->checkpoints.path)
        return true;
    double began_s = clock_s(), every_s = crowd->checkpoints.every_s;
    uint32_t ranks_due = began_s >= crowd->checkpoints.due_s;
    if (!sum_over_ranks(crowd->memory.context, &ranks_due, 1, sizeof ranks_due))
        return false;
    if (ranks_due == 0)
        return true;
    bool saved = save_checkpoint(crowd->run, fingerprint_of(crowd), crowd->checkpoints.path);
    crowd->run->outcome.info.checkpoints += saved;
    crowd->checkpoints.due_s =
        clock_s() +
        (isnan(every_s) ? fmax(USUAL_INTERVAL_S, WALKING_OVER_SAVING * (clock_s() - began_s)) : every_s);
    return saved;
}

wend_status wend_crowd_keep_checkpoints(wend_crowd *crowd, const char *path, const char *every)
{
    wend_context *context = crowd->memory.context;
    context_enter(context);
    double every_s = NAN;
    if (every && !(parse_time(every, &every_s) && every_s >= 0))
        return context_leave(
            context,
            fail(context, WEND_BAD_ARGUMENT,
                 "the time between checkpoints is \"%.40s\", but must be a time such as 30s or 10m", every));
    crowd->checkpoints.path = copy_text(&crowd->memory, path);
    crowd->checkpoints.every_s = every_s;
    crowd->checkpoints.due_s = clock_s() + (every ? every_s : USUAL_INTERVAL_S);
    return context_leave(context, crowd->checkpoints.path != NULL);
}

static bool has_advanced(const wend_crowd *crowd)
{
    return !crowd->run->state || has_begun(crowd->run->state);
}

static bool resume_crowd(wend_crowd *crowd, const char *path)
{
    if (has_advanced(crowd))
        return fail(crowd->memory.context, WEND_BAD_ARGUMENT,
                    "only a crowd that has not yet advanced can be resumed");
    crowd->is_resumed =
        load_checkpoint(&crowd->memory, crowd->run, fingerprint_of(crowd), path, &crowd->told.warnings);
    return crowd->is_resumed;
}

wend_status wend_crowd_resume(wend_crowd *crowd, const char *path)
{
    context_enter(crowd->memory.context);
    return context_leave(crowd->memory.context, resume_crowd(crowd, path));
}

static bool walk_crowd(wend_crowd *crowd, uint32_t until_ms)
{
    crowd_run *run = crowd->run;
    const run_watcher watcher = {save_checkpoint_if_due, crowd,
                                 crowd->checkpoints.path && crowd->checkpoints.every_s < SHORTEST_SPAN_S};
    const wend_backend_info *info = &run->plan->engine->info, before = *info;
    if (!run->state)
        return true;
    bool walked = advance_run(run, until_ms, &watcher);
    if (walked && until_ms == run->plan->count_until_ms) {
        uint32_t lost = run->state->clock.lost_strides;
        walked = finish_run(run) &&
                 (lost == 0 ||
                  warn(&crowd->memory, &crowd->told.warnings,
                       "the tracks lack %s strides, since the streets are too short for so many to be kept",
                       grouped(lost).text));
    }
    run->outcome.info.device_launches += info->launches - before.launches;
    run->outcome.info.device_waits += info->waits - before.waits;
    return walked;
}

/* Every back end gives the same run, so one that a device has lost can be walked again from its start. One that
 * was resumed cannot, but it has its checkpoint. */
static bool start_again_on_cpu(wend_crowd *crowd)
{
    wend_context *context = crowd->memory.context;
    return !crowd->is_resumed && fall_back_to_cpu(context) && restart_run(crowd->run, need_backend(context));
}

/* The scenario's other seeds and hours, once the first run is over. */
static bool run_the_rest(wend_crowd *crowd)
{
    crowd_run *first = crowd->run;
    const scenario *settings = &first->plan->settings;
    if (first->outcome.info.replicates == 0)
        add_replicate(&first->outcome, &first->outcome);
    while (first->outcome.info.replicates < settings->replicates)
        if (!run_replicate(first) || !save_checkpoint_if_due(crowd))
            return false;
    return (!settings->day || run_day(&crowd->memory, first, &crowd->told)) &&
           warn_of_trouble(&crowd->memory, &first->outcome, &crowd->told.warnings);
}

/* Nothing walks again, and the outcome needs none of them. */
static void give_back_tables(wend_crowd *crowd)
{
    return_room(&crowd->fields);
    drop_kept_preparation(crowd->memory.context);
    release_preparation(crowd->prepared);
    crowd->prepared = NULL;
}

bool advance_crowd(wend_crowd *crowd, double seconds)
{
    const run_plan *plan = crowd->run->plan;
    const run_state *state = crowd->run->state;
    wend_crowd_info *info = &crowd->run->outcome.info;
    if (!(seconds >= 0))
        return fail(crowd->memory.context, WEND_BAD_ARGUMENT, "a crowd cannot advance by %g seconds", seconds);
    if (info->finished)
        return true;
    double began_s = clock_s(), window_ms = plan->flat.census.window_ms;
    double now_ms = state ? most_of(state->clock.now_ms, plan->count_from_ms) : plan->count_until_ms;
    uint32_t until_ms =
        (uint32_t)fmin(now_ms + ceil(seconds * 1000 / window_ms) * window_ms, plan->count_until_ms);
    bool advanced = walk_crowd(crowd, until_ms) || (start_again_on_cpu(crowd) && walk_crowd(crowd, until_ms));
    if (advanced && until_ms == plan->count_until_ms) {
        advanced = run_the_rest(crowd);
        info->finished = advanced;
        if (advanced && crowd->memory.context->options.runs_once)
            give_back_tables(crowd);
    }
    info->simulate_s += clock_s() - began_s;
    return advanced;
}

wend_status wend_crowd_advance(wend_crowd *crowd, double seconds)
{
    context_enter(crowd->memory.context);
    return context_leave(crowd->memory.context, advance_crowd(crowd, seconds));
}

const wend_crowd_info *wend_crowd_describe(const wend_crowd *crowd)
{
    return &crowd->run->outcome.info;
}

const wend_event_info *wend_crowd_event(const wend_crowd *crowd, uint32_t index)
{
    return index < crowd->run->plan->settings.events.count ? &crowd->run->outcome.events[index] : NULL;
}

const uint64_t *wend_crowd_flows(const wend_crowd *crowd)
{
    return crowd->run->outcome.flows;
}

wend_status wend_crowd_positions(wend_crowd *crowd, const wend_position **positions)
{
    wend_context *context = crowd->memory.context;
    run_state *state = crowd->run->state;
    context_enter(context);
    bool found = state && has_advanced(crowd)
                     ? find_positions(&crowd->memory, state, &crowd->positions)
                     : fail(context, WEND_BAD_ARGUMENT,
                            "agents have positions only once the crowd has advanced, and until it finishes");
    *positions = found ? crowd->positions.rows : NULL;
    return context_leave(context, found);
}
