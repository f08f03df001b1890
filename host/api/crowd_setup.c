#include "api/crowd_setup.h"

#include "api/devices.h"
#include "api/map.h"
#include "base/context.h"
#include "base/text.h"
#include "crowd/corrections.h"
#include "crowd/groundwork.h"
#include "crowd/outcome/trouble.h"
#include "crowd/pilot.h"
#include "crowd/replicates.h"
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
    account *told;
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
    if ((settings->steering && !check_steering(map)) || !settle_numbers(job))
        return false;
    job->is_reported = find_study_area(job->memory, map, settings);
    return job->is_reported && settle_trips(map, settings);
}

/* The pilot of an edited map walks its base, whose minds are needed for nothing else. */
static bool fly_base_pilot(setup *job, const demand *const tables[static ABILITIES], double longest_m)
{
    pool scratch = new_pool(job->memory->context);
    groundwork *shared = &job->shared;
    bool are_kept = job->settings.replicates > 1 && has_fixed_destinations(&job->settings);
    bool has_flown = make_minds(are_kept ? job->memory : &scratch, base_handle(job->map),
                                shared->step_free_map ? shared->step_free_map->base : NULL, &job->settings,
                                longest_m, &shared->base_minds) &&
                     fly_pilot(shared, tables, need_backend(scratch.context), &job->settings);
    if (!are_kept)
        shared->base_minds = (crowd_plan){0};
    pool_free(&scratch);
    return has_flown;
}

static bool lay_groundwork(setup *job)
{
    pool *memory = job->memory;
    wend_map *map = job->map;
    const scenario *settings = &job->settings;
    groundwork *shared = &job->shared;
    const demand *base_tables[ABILITIES] = {NULL};
    shared->map = &map->town;
    if (!find_step_free_view(memory, map, settings, &shared->step_free_map) ||
        !find_corrections(memory, shared->map, settings, job->told, &shared->corrections) ||
        (trips_need_prominence(shared->map, settings) && !need_prominence(map)))
        return false;
    shared->prominence = base_handle(map)->prominence.items;
    if (!make_trip_tables(memory, settings, job->told, shared, base_tables) ||
        !add_extra_trips(memory, settings, job->told, shared))
        return false;
    double longest_m = longest_likely_m(settings, shared);
    if (shared->map->base && !fly_base_pilot(job, base_tables, longest_m))
        return false;
    return make_minds(memory, map, shared->step_free_map, settings, longest_m, &shared->minds) &&
           (shared->map->base ? gauge_crowding(shared, need_backend(memory->context), settings)
                              : fly_pilot(shared, base_tables, need_backend(memory->context), settings)) &&
           account_for_crossings(memory, shared->map, job->told);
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
    if (tell_of_number(job, run, is_by_agents) &&
        warn_of_losses(job->memory, &run->outcome, job->shared.tables[TAKES_STEPS]->cut_off_m,
                       &job->told->warnings))
        return run;
    crowd_run_free(run);
    return NULL;
}

crowd_run *set_up_run(pool *memory, wend_map *map, const scenario *given, account *told)
{
    setup *job = NULL;
    if (!ALLOCATE(memory, job, 1))
        return NULL;
    job->memory = memory;
    job->map = map;
    job->told = told;
    job->settings = *given;
    crowd_run *run = settle_settings(job) && lay_groundwork(job)
                         ? begin_first_run(job, given->agents > 0 && given->people == 0)
                         : NULL;
    pool_release(memory, job);
    return run;
}
