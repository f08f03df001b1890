#include "api/crowd_setup.h"

#include "api/devices.h"
#include "api/map.h"
#include "base/context.h"
#include "base/text.h"
#include "crowd/corrections.h"
#include "crowd/groundwork.h"
#include "crowd/outcome/trouble.h"
#include "crowd/pilot.h"
#include "crowd/plan/schedule.h"
#include "demand/mending/mending.h"
#include "demand/stock_trips.h"
#include "demand/trips.h"
#include "scenario/study_area.h"
#include "tracks/steer.h"

static const double AGENTS_PER_KM = 100, LEAST_AGENTS = 100;

/* Roughly what one core does, for choosing a back end. */
static const double AGENT_S_A_CORE_S = 6e8, CORE_S_A_STREET = 30e-6;

typedef struct {
    pool *memory;
    wend_map *map;
    wend_crowd *crowd;
    account *told;
    double lap_s; /* When the latest stage ended, less the map's own time until then. */
    double longest_m;
    scenario settings;
    groundwork shared;
    const bool *is_reported;
} setup;

static bool settle_numbers(setup *job)
{
    wend_context *context = job->memory->context;
    const street_map *map = &job->map->town;
    scenario *settings = &job->settings;
    bool is_edited = map->source.changes && map->source.unedited_m > 0;
    double all_m = is_edited ? map->source.unedited_m : map->info.total_length_m;
    double mainland_m = is_edited ? map->source.unedited_mainland_m : map->info.largest_component_m;
    settle_people(settings);
    if (settings->agents == 0)
        settings->agents = (uint64_t)fmax(
            round((settings->islands ? all_m : mainland_m) / 1000 * AGENTS_PER_KM), LEAST_AGENTS);
    double own_agents = (double)settings->agents / context->cluster.ranks;
    double agent_s = own_agents * (settings->warm_up_s + settings->duration_s) * (double)settings->replicates *
                     (settings->day ? DAY_HOURS : 1);
    const backend *engine =
        need_backend_for(context, agent_s / AGENT_S_A_CORE_S + CORE_S_A_STREET * map->streets.count);
    return engine && check_room(engine, own_agents * AGENT_BYTES);
}

static bool settle_settings(setup *job)
{
    const street_map *map = &job->map->town;
    scenario *settings = &job->settings;
    if (settings->steering && (settings->trajectories == 0 || map->floor.polygons.count == 0))
        return fail(job->memory->context, WEND_BAD_ARGUMENT,
                    "steering needs trajectories, and a map built by the navmesh method");
    if (settings->schedule == BY_TRIPS && settings->events.count > 0)
        return fail(job->memory->context, WEND_BAD_ARGUMENT,
                    "the people of events queue, so the schedule must be auto or windows");
    if ((settings->steering && !check_steering(map)) || !settle_numbers(job))
        return false;
    job->is_reported = find_study_area(job->memory, map, settings);
    return job->is_reported && settle_trips(map, settings);
}

/* Adds the time since the last stage ended to this one's. */
static bool end_stage(setup *job, double *stage_s, bool has_succeeded)
{
    double now_s = clock_s() - job->map->seconds.build;
    *stage_s += now_s - job->lap_s;
    job->lap_s = now_s;
    return has_succeeded;
}

/* For a preparation that has its tables. */
static bool finish_preparation(setup *job, preparation *made)
{
    groundwork *base = &made->shared;
    const known_town town = {
        .step_free = base->step_free_map, .longest_trip_m = job->longest_m, .fields = &made->fields};
    preparing_times *seconds = &job->crowd->seconds;
    return end_stage(job, &seconds->fields,
                     make_minds(&made->memory, base_handle(job->map), town, &job->settings, &base->minds)) &&
           end_stage(job, &seconds->pilot,
                     fly_pilot(base, base->tables, need_backend(made->memory.context), &job->settings));
}

/* One that is the crowd's alone. The tables before an edit are made together with those after it. */
static bool prepare_once(setup *job)
{
    groundwork *shared = &job->shared;
    preparation *made = job->crowd->prepared = new_preparation(job->map);
    if (!made)
        return false;
    made->shared.step_free_map = shared->step_free_map ? base_of(shared->step_free_map) : NULL;
    return end_stage(
               job, &job->crowd->seconds.demand,
               make_trip_tables(&made->memory, &job->settings, &made->told, shared, made->shared.tables)) &&
           finish_preparation(job, made);
}

static bool need_kept_preparation(setup *job)
{
    demand *tables = NULL;
    uint64_t key = key_of_preparation(job->map, &job->settings, job->longest_m);
    preparation *made = job->crowd->prepared = key ? take_preparation(job->memory->context, key) : NULL;
    if (made || !key)
        return made != NULL;
    made = job->crowd->prepared = new_preparation(job->map);
    if (!made || !ALLOCATE(&made->memory, tables, 1))
        return false;
    made->shared.tables[TAKES_STEPS] = tables;
    if (!end_stage(job, &job->crowd->seconds.demand,
                   make_mendable_demand(&made->memory, &made->town, job->shared.prominence, &job->settings,
                                        &made->told, tables)) ||
        !finish_preparation(job, made))
        return false;
    keep_preparation(made, key);
    return true;
}

static bool mend_tables(setup *job)
{
    groundwork *shared = &job->shared;
    const demand *base_tables[ABILITIES] = {NULL};
    demand *mended = NULL;
    bool is_mended = false;
    if (!make_overlay(job->memory, shared->map, &job->crowd->edit) || !ALLOCATE(job->memory, mended, 1) ||
        !mend_demand(job->memory, &job->crowd->edit, shared->tables[TAKES_STEPS], mended, &is_mended))
        return false;
    if (!is_mended)
        return make_trip_tables(job->memory, &job->settings, NULL, shared, base_tables);
    shared->tables[TAKES_STEPS] = mended;
    shared->edit = &job->crowd->edit;
    shared->fields = &job->crowd->fields;
    return true;
}

static bool prepare_edit(setup *job, bool is_kept)
{
    wend_crowd *crowd = job->crowd;
    groundwork *shared = &job->shared;
    known_town town = {
        .step_free = shared->step_free_map, .longest_trip_m = job->longest_m, .fields = &crowd->fields};
    if (is_kept)
        town.earlier = (earlier_guidance){&crowd->prepared->fields, &crowd->edit};
    shared->base = &crowd->prepared->shared;
    town.base_known = town_table(&shared->base->minds, TABLE_known).rows;
    return end_stage(job, &crowd->seconds.demand, !is_kept || mend_tables(job)) &&
           end_stage(job, &crowd->seconds.fields,
                     make_minds(job->memory, job->map, town, &job->settings, &shared->minds)) &&
           end_stage(job, &crowd->seconds.pilot,
                     gauge_crowding(shared, need_backend(job->memory->context), &job->settings));
}

static bool prepare(setup *job)
{
    groundwork *shared = &job->shared;
    bool islands_join = false;
    if (shared->map->base && !job->settings.islands && !find_if_islands_join(shared->map, &islands_join))
        return false;
    bool is_of_use = shared->map->base || !job->memory->context->options.runs_once;
    bool is_kept =
        is_of_use && !islands_join && can_keep_preparation(&job->settings, need_backend(job->memory->context));
    if (is_kept ? !need_kept_preparation(job) : !prepare_once(job))
        return false;
    const preparation *prepared = job->crowd->prepared;
    if (is_kept)
        shared->tables[TAKES_STEPS] = prepared->shared.tables[TAKES_STEPS];
    shared->minds = prepared->shared.minds;
    shared->pilot = prepared->shared.pilot;
    shared->record = prepared->shared.record;
    return add_account(job->memory, job->told, &prepared->told) &&
           (!shared->map->base || prepare_edit(job, is_kept));
}

static bool lay_groundwork(setup *job)
{
    pool *memory = job->memory;
    wend_map *map = job->map;
    const scenario *settings = &job->settings;
    groundwork *shared = &job->shared;
    shared->map = &map->town;
    if (!find_step_free_view(memory, map, settings, &shared->step_free_map) ||
        !find_corrections(memory, shared->map, settings, job->told, &shared->corrections) ||
        ((trips_need_prominence(shared->map, settings) || minds_need_prominence(shared->map, settings)) &&
         !need_prominence(map)) ||
        !add_extra_trips(memory, settings, job->told, shared))
        return false;
    shared->prominence = base_handle(map)->prominence.items;
    job->longest_m = longest_likely_m(settings, shared);
    return prepare(job) && account_for_crossings(memory, shared->map, job->told);
}

static bool tell_of_schedule(const setup *job, const run_plan *plan)
{
    return plan->schedule == IN_WINDOWS ||
           !is_crowded(&plan->settings, plan->shared.pilot.crowding, plan->agents, plan->people) ||
           warn(job->memory, &job->told->warnings,
                "people would be in each other's way here, but \"schedule = trips\" walks them through an "
                "empty town. "
                "The flows leave out slowing and queues");
}

static bool tell_of_number(const setup *job, const crowd_run *run, bool is_by_agents)
{
    static const double FAR_OFF = 3;
    const timetable *times = run->plan->times;
    double ratio = run->plan->people / times->people;
    if (job->settings.people == ESTIMATED)
        return note(job->memory, &job->told->notes, "Estimated %s trips an hour, which keep %s people walking.",
                    grouped((uint64_t)llround(times->trips_per_hour)).text,
                    grouped(run->outcome.info.people).text);
    return !is_by_agents || (ratio <= FAR_OFF && ratio >= 1 / FAR_OFF) ||
           warn(job->memory, &job->told->warnings,
                "the %s agents are taken to be as many people, but the estimate for this map is about %s. For "
                "flows in real people, add --people estimated",
                grouped(run->outcome.info.agents).text, grouped((uint64_t)ceil(times->people)).text);
}

static crowd_run *begin_first_run(setup *job, bool is_by_agents)
{
    wend_context *context = job->memory->context;
    run_plan *plan = new_plan(context, &job->shared, need_backend(context), &job->settings);
    if (plan)
        plan->has_tracks = true;
    crowd_run *run = begin_run(plan);
    if (!run)
        return NULL;
    run->outcome.is_reported = job->is_reported;
    if (tell_of_number(job, run, is_by_agents) && tell_of_schedule(job, run->plan) &&
        warn_of_losses(job->memory, &run->outcome, job->shared.tables[TAKES_STEPS]->cut_off_m,
                       &job->told->warnings))
        return run;
    crowd_run_free(run);
    return NULL;
}

bool set_up_run(wend_crowd *crowd, const scenario *given)
{
    setup *job = NULL;
    if (!ALLOCATE(&crowd->memory, job, 1))
        return false;
    job->memory = &crowd->memory;
    job->map = crowd->map;
    job->crowd = crowd;
    job->told = &crowd->told;
    job->lap_s = clock_s() - crowd->map->seconds.build;
    job->settings = *given;
    if (settle_settings(job) && lay_groundwork(job))
        crowd->run = begin_first_run(job, given->agents > 0 && given->people == 0);
    end_stage(job, &crowd->seconds.plan, true);
    pool_release(&crowd->memory, job);
    return crowd->run != NULL;
}
