#include "crowd/pilot.h"

#include "crowd/plan/schedule.h"
#include "crowd/state/state.h"

/* The mean of so many trips' times is within about 1 %, and 0.5 %. */
enum { FEWEST_TRIPS = 8192, MOST_TRIPS = 32768, TRIPS_AN_AGENT = 4 };

/* All the trips start in one period, and each archetype makes about as many. */
static bool plan_pilot(run_plan *plan)
{
    scenario *settings = &plan->settings;
    timetable times;
    if (!make_timetable(plan->memory.context, settings, plan->shared.tables[TAKES_STEPS], settings->hour,
                        &times))
        return false;
    double trips = fmin(fmax(TRIPS_AN_AGENT * plan->agents, FEWEST_TRIPS), MOST_TRIPS);
    plan->agents =
        times.trips_per_hour > 0 ? trips * times.people / times.trips_per_hour * 3.6e6 / PERIOD_MS : 1;
    plan->is_alone = true;
    plan->shared.through_street = NONE;
    plan->shared.pilot = (pilot_findings){0};
    settings->seed = 0;
    settings->schedule = IN_WINDOWS; /* For blocks of the right size. */
    settings->warm_up_s = 0;
    settings->duration_s = 86400;
    settings->events.count = 0;
    for (uint32_t a = 0; a < settings->archetypes.count; a++) {
        settings->archetypes.items[a].share = settings->archetypes.items[a].share > 0;
        plan->shared.pilot.slowness[a] = 1;
    }
    return settle_plan(plan);
}

/* Sums of whole numbers, so that the order of the agents does not matter. */
typedef struct {
    uint64_t trips, all_ms;
    uint64_t after_ms[LEAD_MINUTES]; /* The time that they take beyond each minute. */
} trip_times;

static void add_party(const party_rows *rows, trip_times *times)
{
    for (const diary_row *diary = rows->diaries; diary < rows->diaries + rows->count; diary++) {
        uint32_t took_ms = diary->ended_ms - diary->set_out_ms;
        times->trips++;
        times->all_ms += took_ms;
        for (uint32_t minute = 0; minute < least_of(divide_up(took_ms, 60000), LEAD_MINUTES); minute++)
            times->after_ms[minute] += took_ms - 60000 * minute;
    }
}

static void sum_up(const run_plan *plan, const roster *rows, const scenario *given, pilot_findings *found)
{
    double shares = 0;
    *found = plan->shared.pilot;
    for (uint32_t a = 0; a < given->archetypes.count; a++)
        shares += given->archetypes.items[a].share;
    for (uint32_t c = 0; c < plan->flat.cohort_count; c++) {
        uint32_t a = plan->flat.cohorts[c].row.archetype.number;
        const archetype *kind = &given->archetypes.items[a];
        trip_times times = {0};
        for (uint32_t p = c; p < rows->party_count; p += plan->flat.cohort_count)
            add_party(&rows->parties[p], &times);
        if (times.all_ms == 0)
            continue;
        double mean_ms = fmax((double)times.all_ms / (double)times.trips, 1000);
        found->slowness[a] = mean_ms / 3.6e6 / guessed_trip_hours(plan, kind->step_free);
        for (uint32_t minute = 0; minute < LEAD_MINUTES; minute++)
            found->missing[minute] +=
                kind->share / shares * (double)times.after_ms[minute] / (double)times.all_ms;
    }
}

static crowding_gauge read_gauge(const crowd_plan *flat, const tally_row *tallies)
{
    static const double MEAN_GAP = 1.128; /* Between two Poisson counts, over the root of their mean. */
    const stretch_row *stretches = flat->stretches.rows;
    double present = 0, squares = 0, most_load = 0, passes = 0, roots = 0;
    for (const stretch_row *own = stretches; own < stretches + flat->census.stretch_count; own++) {
        const count_row both[2] = {tallies[own->courses[0]].counts, tallies[own->courses[1]].counts};
        if ((both[0].joined | both[1].joined) == 0)
            continue;
        double here = (double)both[0].present + both[1].present,
               passed = (double)both[0].passed + both[1].passed;
        double wanting = 0;
        for (int way = 0; way < 2; way++)
            wanting += (double)both[way].joined * UNIT / most_of(own->green_share[way], 1);
        present += here;
        squares += here * here / (own->area_dm2 / 100.0);
        most_load = fmax(most_load, wanting * PERSON / most_of(own->rate, 1));
        passes += passed;
        roots += sqrt(passed);
    }
    present = fmax(present, 1);
    return (crowding_gauge){squares / (present * present), most_load / present,
                            MEAN_GAP * roots / fmax(passes, 1) * sqrt(present)};
}

static bool fly_over(const groundwork *town, const backend *host, const scenario *settings,
                     pilot_findings *found)
{
    run_plan *plan = new_plan(host->context, town, host, settings);
    run_state *state = plan && plan_pilot(plan) ? new_state(plan) : NULL;
    bool has_flown = state && renew_roster(&state->everyone, EPOCH_MS + PERIOD_MS) &&
                     host->ops->start(host, &plan->flat, &state->books, &state->simulation) &&
                     walk_to_the_end(host, state->simulation, &state->everyone.rows) &&
                     host->ops->read(state->simulation);
    if (has_flown) {
        sum_up(plan, &state->everyone.rows, settings, found);
        found->crowding = read_gauge(&plan->flat, state->books.tallies);
    }
    run_state_free(state);
    run_plan_free(plan);
    return has_flown;
}

bool fly_pilot(groundwork *shared, const demand *const base_tables[static ABILITIES], const backend *engine,
               const scenario *settings)
{
    groundwork base = *shared;
    if (shared->map->base)
        base = (groundwork){.map = shared->map->base,
                            .step_free_map = shared->step_free_map ? shared->step_free_map->base : NULL,
                            .minds = shared->base->minds,
                            .tables = {base_tables[TAKES_STEPS], base_tables[STEP_FREE]}};
    return fly_over(&base, engine->on_host, settings, &shared->pilot);
}

bool gauge_crowding(groundwork *shared, const backend *engine, const scenario *settings)
{
    pilot_findings found;
    if (!needs_gauge(settings))
        return true;
    if (!fly_over(shared, engine->on_host, settings, &found))
        return false;
    shared->pilot.crowding = found.crowding;
    return true;
}
