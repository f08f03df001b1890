/* Runs a simulation, window by window, on whichever back end the context has. */
#include "crowd/crowd.h"

#include "base/numbers.h"
#include "base/text.h"

static const double AGENTS_PER_KM = 100, LEAST_AGENTS = 100;
static const double NOTABLY_JAMMED = 0.1, NOTABLY_ABANDONED = 0.1;

static double people_per_agent(const wend_crowd *crowd)
{
    return (double)crowd->info.people / crowd->info.agents;
}

double flow_per_hour(const wend_crowd *crowd, uint32_t street)
{
    return crowd->info.duration_s > 0
               ? (double)crowd->flows[street] * people_per_agent(crowd) * 3600 / crowd->info.duration_s
               : 0;
}

double mean_density(const wend_crowd *crowd, uint32_t street)
{
    double agents = (double)crowd->street_sums[street].present / most_of(crowd->counted_windows, 1);
    return agents * people_per_agent(crowd) / (crowd->map->streets.items[street].area_dm2 / 100.0);
}

static bool set_up(wend_crowd *crowd)
{
    pool *memory = &crowd->memory;
    const wend_map *map = crowd->map;
    scenario *settings = &crowd->settings;
    double walked_km = (settings->islands ? map->info.total_length_m : map->info.largest_component_m) / 1000;
    if (settings->agents == 0)
        settings->agents = (uint64_t)fmax(round(walked_km * AGENTS_PER_KM), LEAST_AGENTS);
    if (settings->people == 0)
        settings->people = settings->agents;
    crowd->info = (wend_crowd_info){
        .agents = (uint32_t)settings->agents, .people = (uint32_t)settings->people, .seed = settings->seed};

    crowd->engine = need_backend(memory->context);
    double began_s =
        clock_s() - map->seconds.build; /* What the map works out meanwhile is on its own account. */
    if (!crowd->engine || !plan_minds(memory, crowd->map, settings, &crowd->plan) ||
        !plan_walking(memory, map, settings, &crowd->plan) ||
        !ALLOCATE(memory, crowd->street_sums, map->streets.count) ||
        !ALLOCATE(memory, crowd->flows, map->streets.count))
        return false;
    bool started = crowd->engine->ops->start(crowd->engine, &crowd->plan, &crowd->simulation);
    crowd->prepare_s = clock_s() - map->seconds.build - began_s;
    return started;
}

wend_status wend_crowd_create(wend_map *map, const wend_scenario *scenario, wend_crowd **crowd)
{
    wend_context *context = map->memory.context;
    context_enter(context);
    *crowd = allocate_owner(context, sizeof **crowd);
    if (*crowd) {
        (*crowd)->map = map;
        (*crowd)->settings = scenario->settings;
    }
    bool created = *crowd && set_up(*crowd);
    if (!created) {
        wend_crowd_free(*crowd);
        *crowd = NULL;
    }
    return context_leave(context, created);
}

void wend_crowd_free(wend_crowd *crowd)
{
    if (!crowd)
        return;
    if (crowd->simulation)
        crowd->engine->ops->stop(crowd->simulation);
    pool_free(&crowd->memory);
}

static uint64_t hash_result(const wend_crowd *crowd)
{
    const wend_crowd_info *info = &crowd->info;
    uint64_t hash = 0;
    const uint64_t totals[] = {info->decisions, info->trips_started, info->trips_arrived,
                               info->trips_abandoned};
    for (size_t i = 0; i < COUNT_OF(totals); i++)
        hash = scramble(hash + totals[i] + 1);
    for (uint32_t id = 0; id < crowd->map->streets.count; id++)
        hash = scramble(scramble(hash + crowd->street_sums[id].flow) + crowd->street_sums[id].present);
    return hash;
}

static bool take_stock(wend_crowd *crowd)
{
    trip_totals trips, before = crowd->after_warm_up;
    if (!crowd->engine->ops->read(crowd->simulation, crowd->street_sums, &trips))
        return false;
    double present = 0, jammed = 0;
    uint64_t under_way = 0;
    for (uint32_t id = 0; id < crowd->map->streets.count; id++) {
        crowd->flows[id] = crowd->street_sums[id].flow;
        present += (double)crowd->street_sums[id].present;
        jammed += (double)crowd->street_sums[id].jammed;
        under_way += crowd->street_sums[id].present_now;
    }
    wend_crowd_info *info = &crowd->info;
    info->duration_s = (crowd->now_ms - crowd->plan.count_from_ms) / 1000.0;
    info->finished = crowd->now_ms == crowd->plan.count_until_ms;
    info->warm_up_decisions = before.decisions;
    info->decisions = trips.decisions - before.decisions;
    info->trips_arrived = trips.arrived - before.arrived;
    info->trips_abandoned = trips.abandoned - before.abandoned;
    info->trips_started = trips.started - before.arrived - before.abandoned;
    info->trips_under_way = under_way;
    info->jammed_share = present > 0 ? jammed / present : 0;
    info->result_hash = hash_result(crowd);
    return true;
}

static bool warn_of_trouble(wend_crowd *crowd)
{
    const wend_crowd_info *info = &crowd->info;
    double abandoned =
        (double)info->trips_abandoned / fmax((double)(info->trips_arrived + info->trips_abandoned), 1);
    if (info->jammed_share > NOTABLY_JAMMED &&
        !warn(&crowd->memory, &crowd->warnings,
              "%.0f %% of the walking was in jammed streets (over 2 people per m2). If fewer than "
              "%s people are out at once here, say how many with --people",
              100 * info->jammed_share, grouped(info->people).text))
        return false;
    return abandoned <= NOTABLY_ABANDONED ||
           warn(&crowd->memory, &crowd->warnings,
                "%.0f %% of the trips that ended were abandoned, and their wandering is part of the flows",
                100 * abandoned);
}

static bool walk_until(wend_crowd *crowd, uint32_t end_ms)
{
    const crowd_plan *plan = &crowd->plan;
    const backend_ops *ops = crowd->engine->ops;
    double agents = crowd->info.agents;
    while (crowd->now_ms < end_ms) {
        bool counted = crowd->now_ms >= plan->count_from_ms;
        uint32_t until_ms = least_of(crowd->now_ms + plan->window_ms, end_ms);
        if (!report_progress(crowd->memory.context, "simulating", "agent-seconds",
                             agents * crowd->now_ms / 1000, agents * plan->count_until_ms / 1000) ||
            !ops->advance(crowd->simulation, until_ms, counted))
            return false;
        crowd->counted_windows += counted && crowd->now_ms > 0; /* At time 0 nobody is out yet. */
        crowd->now_ms = until_ms;
        if (until_ms == plan->count_from_ms &&
            !ops->read(crowd->simulation, crowd->street_sums, &crowd->after_warm_up))
            return false;
    }
    return true;
}

static bool advance(wend_crowd *crowd, double seconds)
{
    const crowd_plan *plan = &crowd->plan;
    if (!(seconds >= 0))
        return fail(crowd->memory.context, WEND_BAD_ARGUMENT, "a crowd cannot advance by %g seconds", seconds);
    if (crowd->info.finished)
        return true;
    double end_ms =
        most_of(crowd->now_ms, plan->count_from_ms) + ceil(seconds * 1000 / plan->window_ms) * plan->window_ms;
    double began_s = clock_s();
    bool advanced = walk_until(crowd, (uint32_t)fmin(end_ms, plan->count_until_ms)) && take_stock(crowd);
    crowd->info.simulate_s += clock_s() - began_s;
    return advanced && (!crowd->info.finished || warn_of_trouble(crowd));
}

wend_status wend_crowd_advance(wend_crowd *crowd, double seconds)
{
    context_enter(crowd->memory.context);
    return context_leave(crowd->memory.context, advance(crowd, seconds));
}

const wend_crowd_info *wend_crowd_describe(const wend_crowd *crowd)
{
    return &crowd->info;
}

const uint64_t *wend_crowd_flows(const wend_crowd *crowd)
{
    return crowd->flows;
}
