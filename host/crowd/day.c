#include "crowd/day.h"

#include "crowd/outcome/trouble.h"
#include "crowd/pilot.h"

typedef struct {
    pool *memory;
    crowd_run *mean_hour;
    account *told;
    double busyness[DAY_HOURS];
    uint32_t busiest;
} day_runner;

static uint32_t hour_of_event(const day_runner *job, const event *happening)
{
    return happening->hour > 0 ? (uint32_t)happening->hour - 1 : job->busiest;
}

static bool keep_own_events(const day_runner *job, uint32_t hour, run_plan *plan)
{
    const run_plan *all = job->mean_hour->plan;
    demand *own[ABILITIES] = {NULL};
    plan->settings.events.count = 0;
    for (int ability = 0; ability < ABILITIES && all->shared.events[ability]; ability++) {
        if (!ALLOCATE(&plan->memory, own[ability], all->settings.events.count))
            return false;
        plan->shared.events[ability] = own[ability];
    }
    for (uint32_t e = 0; e < all->settings.events.count; e++) {
        if (hour_of_event(job, &all->settings.events.items[e]) != hour)
            continue;
        for (int ability = 0; ability < ABILITIES && own[ability]; ability++)
            own[ability][plan->settings.events.count] = all->shared.events[ability][e];
        plan->settings.events.items[plan->settings.events.count++] = all->settings.events.items[e];
    }
    return true;
}

/* An hour with no trips of its own still has its events. It borrows the mean hour's, and none of them counts.
 */
static run_plan *plan_hour(const day_runner *job, uint32_t hour)
{
    static const double LEAST_AGENTS = 100, NEXT_TO_NOBODY = 1e-9;
    const run_plan *mean = job->mean_hour->plan;
    double busyness = job->busyness[hour];
    run_plan *plan = plan_like(mean);
    if (!plan || !keep_own_events(job, hour, plan)) {
        run_plan_free(plan);
        return NULL;
    }
    plan->settings.hour = busyness > 0 ? hour + 1 : MEAN_HOUR;
    plan->settings.seed = scramble(mean->settings.seed + hour) >> 1;
    plan->settings.background_per_hour *= busyness;
    plan->agents = floor(fmin(fmax(busyness * mean->agents, fmin(LEAST_AGENTS, mean->agents)), 1e9));
    plan->people = busyness > 0 ? busyness * plan->people : NEXT_TO_NOBODY;
    plan->number = hour;
    plan->of_runs = DAY_HOURS;
    if (busyness == 0 || gauge_crowding(&plan->shared, plan->engine, &plan->settings))
        return plan;
    run_plan_free(plan);
    return NULL;
}

/* An event's people pass once in the day, however long the counted time is. */
static bool run_hour(const day_runner *job, uint32_t hour, float *flows)
{
    run_plan *plan = plan_hour(job, hour);
    if (plan && job->busyness[hour] == 0 && plan->settings.events.count == 0) {
        run_plan_free(plan);
        return true;
    }
    crowd_run *run = run_whole(plan);
    for (uint32_t id = 0; run && id < run->outcome.map->streets.count; id++)
        flows[id] = (float)(flow_per_hour(&run->outcome, id) - event_flow_per_hour(&run->outcome, id) +
                            (double)passes_of(&run->outcome, id, GUESTS));
    bool has_run = run && warn_of_hour(job->memory, &run->outcome, hour, &job->told->warnings);
    crowd_run_free(run);
    return has_run;
}

static bool weigh_hours(day_runner *job)
{
    const run_plan *mean = job->mean_hour->plan;
    for (uint32_t hour = 0; hour < DAY_HOURS; hour++) {
        timetable times;
        if (!make_timetable(mean->memory.context, &mean->settings, mean->shared.tables[TAKES_STEPS], hour + 1,
                            &times))
            return false;
        job->busyness[hour] = times.people / mean->times->people;
        job->busiest = job->busyness[hour] > job->busyness[job->busiest] ? hour : job->busiest;
    }
    return true;
}

bool run_day(pool *memory, crowd_run *mean_hour, account *told)
{
    const scenario *settings = &mean_hour->plan->settings;
    hourly_flows *flows = &mean_hour->outcome.by_hour;
    uint32_t streets = mean_hour->outcome.map->streets.count;
    day_runner job = {.memory = memory, .mean_hour = mean_hour, .told = told};
    if (!weigh_hours(&job) || !RESERVE(&mean_hour->memory, *flows, DAY_HOURS * (size_t)streets - flows->count))
        return false;
    for (; flows->count < DAY_HOURS * streets; flows->count += streets)
        if (!run_hour(&job, flows->count / streets,
                      memset(flows->items + flows->count, 0, streets * sizeof(float))))
            return false;
    for (const event *e = settings->events.items; e < settings->events.items + settings->events.count; e++)
        if (e->hour == 0 && !note(memory, &told->notes,
                                  "In the day, [event %s] is taken to be in the busiest hour, from %02u:00. "
                                  "Its key hour sets another.",
                                  e->name, job.busiest))
            return false;
    return true;
}
