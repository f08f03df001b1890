#include "fit/calibrate.h"

#include "base/pool.h"
#include "crowd/run.h"
#include "demand/stock_trips.h"
#include "graph/locator.h"

#include <string.h>

typedef struct {
    pool *memory;
    const run_plan *planned;
    scenario *settings;
    validation *check;
    uint32_t given_archetypes, given_trips; /* The rest were proposed for the fit. */
    bool by_rates; /* If so, the rates are fitted; and otherwise the shares and the number of people. */
} calibration;

/* Beside the three levels of familiarity: those who know every short cut, and those who hate to turn. */
static bool propose_archetypes(wend_context *context, scenario *settings)
{
    if (!settings->has_stock_archetypes || settings->archetypes.common.strategy != GUIDED)
        return true;
    settings->has_stock_archetypes = false;
    return set_member(context, settings, "archetype", "expert", "strategy", "shortest") &&
           set_member(context, settings, "archetype", "expert", "share", "0.5") &&
           set_member(context, settings, "archetype", "straight on", "share", "0.5") &&
           set_member(context, settings, "archetype", "straight on", "familiarity", "low") &&
           set_member(context, settings, "archetype", "straight on", "turn_weight_m", "150");
}

bool propose_parts(const street_map *map, scenario *settings, part_counts *given)
{
    bool has_stock_trips = only_changes_stock(settings);
    for (uint32_t i = 0; i < MOST_MEMBERS; i++) {
        settings->archetypes.items[i].share =
            settings->has_stock_archetypes ? settings->archetypes.items[i].share : 1;
        settings->trips.items[i].share = 1;
    }
    settings->people = ESTIMATED;
    settings->corrections = 0;
    settings->calibrated = true;
    settings->trips.common.share = 1;
    if (!settle_trips(map, settings))
        return false;
    *given = (part_counts){(uint32_t)settings->archetypes.count, (uint32_t)settings->trips.count};
    return propose_archetypes(map->memory.context, settings) &&
           (!has_stock_trips || propose_trips(map->memory.context, settings));
}

static run_plan *plan_part(const calibration *job, uint32_t archetype_index, uint32_t trip_index)
{
    run_plan *part = plan_like(job->planned);
    if (!part)
        return NULL;
    for (uint32_t i = 0; i < MOST_MEMBERS; i++) {
        part->settings.archetypes.items[i].share = i == archetype_index;
        part->settings.trips.items[i].share = i == trip_index;
    }
    part->settings.crowding = false;
    part->settings.people = job->by_rates ? ESTIMATED : 1;
    part->settings.background_per_hour = 0;
    part->people = job->by_rates ? 0 : 1;
    part->number = archetype_index * (uint32_t)job->settings->trips.count + trip_index;
    part->of_runs = (uint32_t)(job->settings->archetypes.count * job->settings->trips.count);
    return part;
}

/* The flow at each gate, for each person who is out. */
static const double *run_part(calibration *job, uint32_t archetype_index, uint32_t trip_index, double *hourly)
{
    double people = job->planned->times->people_of[trip_index];
    crowd_run *part = people > 0 ? run_whole(plan_part(job, archetype_index, trip_index)) : NULL;
    if (people > 0 && !part)
        return NULL;
    for (uint32_t id = 0; id < job->planned->shared.map->streets.count; id++)
        hourly[id] = part ? flow_per_hour(&part->outcome, id) / (job->by_rates ? people : 1) : 0;
    crowd_run_free(part);
    return sum_at_gates(job->memory, &job->check->gates, hourly);
}

static bool validate_in_folds(calibration *job, const mixture_problem *problem)
{
    uint32_t *folds = NULL;
    fold_errors errors;
    if (!ALLOCATE(job->memory, folds, problem->gates) ||
        !deal_folds(job->memory, NULL, problem->gates, job->settings->seed, folds) ||
        !cross_validate(job->memory, problem, folds, &errors))
        return false;
    job->check->cv_r2_log = explained_share(problem, errors.residuals);
    if (!deal_folds(job->memory, problem->places, problem->gates, 0, folds) ||
        !cross_validate(job->memory, problem, folds, &errors))
        return false;
    job->check->spatial_cv_r2_log = explained_share(problem, errors.residuals);
    mixture_problem unfitted = *problem;
    unfitted.leeway = 0;
    memset(unfitted.expected + job->given_archetypes, 0,
           (problem->archetypes - job->given_archetypes) * sizeof(double));
    memset(unfitted.expected + problem->archetypes + job->given_trips, 0,
           (problem->trips - job->given_trips) * sizeof(double));
    if (!find_interval(job->memory, errors.over_doubt, folds, problem->gates, &job->check->interval) ||
        !cross_validate(job->memory, &unfitted, folds, &errors))
        return false;
    job->check->unfitted_spatial_cv_r2_log = explained_share(problem, errors.residuals);
    return true;
}

/* Rates have a source, so they are trusted more than shares that start out equal. */
static void set_expectations(const calibration *job, mixture_problem *problem)
{
    const timetable *times = job->planned->times;
    double total = 0;
    for (uint32_t a = 0; a < problem->archetypes; a++)
        total += job->settings->archetypes.items[a].share;
    for (uint32_t a = 0; a < problem->archetypes; a++)
        problem->expected[a] = job->settings->archetypes.items[a].share / total;
    for (uint32_t t = 0; t < problem->trips; t++)
        problem->expected[problem->archetypes + t] = fmax(times->people_of[t] / times->people, 1e-9);
    problem->leeway = job->by_rates ? 1 : 3;
}

static double to_three_digits(double value)
{
    double step = pow(10, floor(log10(value)) - 2);
    return step >= 1 ? round(value / step) * step : round(value / step) / round(1 / step);
}

static void adopt_mixture(const calibration *job, const mixture *mix)
{
    scenario *settings = job->settings;
    for (uint32_t a = 0; a < settings->archetypes.count; a++)
        settings->archetypes.items[a].share = round(mix->shares[a] * 1e3) / 1e3;
    for (uint32_t t = 0; t < settings->trips.count; t++) {
        trip_kind *kind = &settings->trips.items[t];
        double share = mix->shares[settings->archetypes.count + t], people = job->planned->times->people_of[t];
        job->check->trip_shares[t] = round(share * 1e3) / 1e3;
        if (!job->by_rates)
            kind->share = job->check->trip_shares[t];
        else if (people > 0)
            kind->rate = to_three_digits(
                fmin(fmax((kind->rate > 0 ? kind->rate : 1) * mix->scale * share / people, 1e-9), 1e9));
    }
    settings->people = job->by_rates ? ESTIMATED : (uint64_t)fmin(fmax(round(mix->scale), 1), 1e9);
    settings->background_per_hour = fmin(round(mix->scale * mix->background * 100) / 100, 1e9);
}

static bool adopt_corrections(const calibration *job, const mixture_problem *problem, const mixture *mix)
{
    const street_map *map = job->planned->shared.map;
    double *doubts = NULL;
    kriging local;
    if (!fit_corrections(job->memory, problem, mix, NULL, 0, &local) ||
        !ALLOCATE(job->memory, doubts, map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        doubts[id] = doubt_at(&local, foothold_along(map, id, 0.5).at);
    job->check->doubts = doubts;
    return local.corrections.points.count == 0 ||
           store_corrections(job->memory, map, &local.corrections, job->settings);
}

static const point *places_of(pool *memory, const gate_set *gates)
{
    point *places = NULL;
    if (!ALLOCATE(memory, places, gates->matched.count))
        return NULL;
    for (uint32_t i = 0; i < gates->matched.count; i++)
        places[i] = gates->all.items[gates->matched.items[i]].at;
    return places;
}

static bool fit_shares(calibration *job)
{
    scenario *settings = job->settings;
    mixture_problem problem = {.archetypes = (uint32_t)settings->archetypes.count,
                               .trips = (uint32_t)settings->trips.count,
                               .gates = job->check->gates.matched.count,
                               .counts = job->check->gates.counts,
                               .places = places_of(job->memory, &job->check->gates)};
    double *hourly = NULL;
    if (!problem.places || !ALLOCATE(job->memory, problem.flows, (size_t)problem.archetypes * problem.trips) ||
        !ALLOCATE(job->memory, hourly, job->planned->shared.map->streets.count))
        return false;
    for (uint32_t id = 0; id < job->planned->shared.map->streets.count; id++)
        hourly[id] = 1;
    problem.widths = sum_at_gates(job->memory, &job->check->gates, hourly);
    if (!problem.widths)
        return false;
    for (uint32_t part = 0; part < problem.archetypes * problem.trips; part++) {
        problem.flows[part] = run_part(job, part / problem.trips, part % problem.trips, hourly);
        if (!problem.flows[part])
            return false;
    }
    set_expectations(job, &problem);
    mixture mix = fit_mixture(&problem, NULL, 0);
    adopt_mixture(job, &mix);
    return adopt_corrections(job, &problem, &mix) && validate_in_folds(job, &problem);
}

bool fit_parts(pool *memory, const run_plan *planned, part_counts given, scenario *settings, validation *check)
{
    return fit_shares(&(calibration){memory, planned, settings, check, given.archetypes, given.trips,
                                     goes_by_rates(settings)});
}
