#include "crowd/stock.h"

#include "base/numbers.h"
#include "crowd/plan/schedule.h"

bool start_outcome(pool *memory, const run_plan *plan, run_outcome *outcome)
{
    const scenario *settings = &plan->settings;
    const street_map *map = plan->shared.map;
    *outcome = (run_outcome){.map = map,
                             .settings = settings,
                             .corrections = plan->shared.corrections,
                             .through_street = plan->shared.through_street,
                             .people_per_agent = plan->people_per_agent,
                             .info = {.agents = (uint32_t)plan->agents,
                                      .people = (uint32_t)fmin(fmax(round(plan->people), 1), 1e9),
                                      .seed = settings->seed,
                                      .schedule = name_of_schedule(plan->schedule)},
                             .track_count = plan->track_count,
                             .count_from_ms = plan->count_from_ms,
                             .now_ms = plan->count_from_ms};
    const table minds = town_table(&plan->shared.minds, TABLE_known);
    uint32_t *known = NULL;
    if (!ALLOCATE(memory, known, minds.bytes / sizeof *known))
        return false;
    memcpy(known, minds.rows, minds.bytes);
    for (uint32_t a = 0; a < settings->archetypes.count; a++)
        outcome->known[a] = known + plan->shared.minds.cohorts[a].row.archetype.first_known;
    for (uint32_t e = 0; e < settings->events.count; e++)
        outcome->events[e] = (wend_event_info){settings->events.items[e].name,
                                               (uint32_t)settings->events.items[e].people, 0, 0, NAN};
    for (const trip_stream *stream = plan->streams.items; stream < plan->streams.items + plan->streams.count;
         stream++) {
        const kind_demand *kind = &plan->notes.items[stream->first_cohort].trips->kinds[stream->kind];
        double per_hour_a_weight = stream->trips_a_weight * 3.6e6 / PERIOD_MS * plan->people_per_agent;
        outcome->cut_off_per_hour += per_hour_a_weight * kind->cut_off_weight;
        outcome->lost_per_hour += per_hour_a_weight * kind->lost_weight;
    }
    return ALLOCATE(memory, outcome->flows, map->streets.count) &&
           ALLOCATE(memory, outcome->streets, map->streets.count) &&
           ALLOCATE(memory, outcome->spreads, map->streets.count);
}

/* A ledger of all ranks, as it is read for one street. */
typedef struct {
    const run_state *state;
    ledger books;
    long_tally *sums;
    const stretch_row *stretches;
    uint32_t first, end; /* The street's stretches. */
    double weights[GROUPS];
} stocktaking;

static size_t row_of(const stocktaking *job, uint32_t group, uint32_t stretch_number, int way)
{
    return (size_t)group * job->state->plan->flat.census.course_count +
           job->stretches[stretch_number].courses[way];
}

static void count_flows(const stocktaking *job, uint32_t group, street_findings *found)
{
    street_passes *passed = &found->passed[group];
    *passed = (street_passes){0};
    found->present[group] = 0;
    for (uint32_t k = job->first; k < job->end; k++) {
        found->present[group] += job->books.totals[k].present[group];
        for (int way = 0; way < 2; way++) {
            passed->passes[way] += job->sums[row_of(job, group, k, way)].passes;
            found->present[group] += job->sums[row_of(job, group, k, way)].presence;
            for (int word = 0; word < SIGNATURE_WORDS; word++)
                passed->signatures[way][word] += job->books.tallies[row_of(job, group, k, way)].signature[word];
        }
    }
}

static void count_followed(const stocktaking *job, uint32_t group, street_findings *found)
{
    for (uint32_t k = job->first; k < job->end; k++)
        for (int way = 0; way < 2; way++) {
            const record_row *record = &job->books.records[row_of(job, group, k, way)];
            found->followed_passes[group] += record->followed_passes;
            found->followed_starts += record->followed_starts;
            found->followed_ends += record->followed_ends;
        }
}

/* The crowd has been joining queues since the start of the warm-up, and its waits are summed from the end of
 * that. */
static void add_waits(const stocktaking *job, uint32_t k, street_queues *queues)
{
    const run_state *state = job->state;
    double summed_share =
        excess_of(state->clock.now_ms, state->plan->count_from_ms) / fmax(state->clock.now_ms - EPOCH_MS, 1);
    double waited_s = 0, entered = 0;
    for (uint32_t group = 0; group < state->plan->flat.census.group_count; group++)
        for (int way = 0; way < 2; way++) {
            const record_row *record = &job->books.records[row_of(job, group, k, way)];
            waited_s += job->weights[group] * (double)record->waited_ms / 1000;
            entered += job->weights[group] * job->books.tallies[row_of(job, group, k, way)].counts.joined *
                       (group == CROWD ? summed_share : 1);
            queues->longest_wait_s = fmaxf(queues->longest_wait_s, (float)record->longest_wait_ms / 1000);
        }
    queues->waited_person_s += waited_s;
    queues->mean_wait_s += entered > 0 ? (float)(waited_s / entered) : 0;
}

static street_queues count_queues(const stocktaking *job)
{
    street_queues queues = {0};
    for (uint32_t k = job->first; k < job->end; k++) {
        const stretch_peaks *peaks = &job->books.peaks[k];
        add_waits(job, k, &queues);
        queues.longest_queue = fmaxf(queues.longest_queue, (float)peaks->longest_queue / PERSON);
        queues.most_people += (float)peaks->most_people / PERSON;
        queues.most_in_a_minute = most_of(queues.most_in_a_minute, peaks->most_in_a_minute);
        queues.standing_windows = most_of(queues.standing_windows, peaks->standing_windows);
        queues.filled_windows = most_of(queues.filled_windows, peaks->filled_windows);
        queues.locked_windows = most_of(queues.locked_windows, peaks->locked_windows);
    }
    return queues;
}

static void count_streets(stocktaking *job, uint32_t parts, run_outcome *outcome)
{
    const street_map *map = outcome->map;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        job->first = map->costs.first_stretch[id];
        job->end = map->costs.first_stretch[id + 1];
        for (uint32_t group = 0; group < job->state->plan->flat.census.group_count; group++) {
            if (parts & STOCK_OF_FLOWS)
                count_flows(job, group, &outcome->streets[id]);
            if (parts & STOCK_OF_FOLLOWED)
                count_followed(job, group, &outcome->streets[id]);
        }
        if (parts & STOCK_OF_QUEUES)
            outcome->streets[id].queues = count_queues(job);
        outcome->flows[id] = passes_of(outcome, id, CROWD) + passes_of(outcome, id, GUESTS);
    }
}

static double find_jammed_share(const stocktaking *job)
{
    double present = 0, jammed = 0;
    for (uint32_t k = 0; k < job->state->plan->flat.census.stretch_count; k++)
        for (uint32_t group = 0; group < GROUPS; group++) {
            present += job->weights[group] * (double)job->books.totals[k].present[group];
            jammed += job->weights[group] * (double)job->books.totals[k].jammed[group];
        }
    return present > 0 ? jammed / present : 0;
}

static uint64_t hash_result(const run_outcome *outcome)
{
    const wend_crowd_info *info = &outcome->info;
    const uint64_t totals[] = {info->decisions, info->trips_started, info->trips_arrived,
                               info->trips_abandoned};
    uint64_t hash = hash_bytes(0, totals, sizeof totals);
    for (const street_findings *s = outcome->streets; s < outcome->streets + outcome->map->streets.count; s++)
        hash = hash_bytes(hash_bytes(hash, s->passed, sizeof s->passed), s->present, sizeof s->present);
    return hash;
}

static void count_trips(const stocktaking *job, run_outcome *outcome)
{
    const run_clock *clock = &job->state->clock;
    const trip_totals before = job->books.trips[EARLY], counted = job->books.trips[LATE];
    wend_crowd_info *info = &outcome->info;
    outcome->now_ms = most_of(clock->now_ms, outcome->count_from_ms);
    outcome->counted_windows = clock->counted_windows;
    info->duration_s = (outcome->now_ms - outcome->count_from_ms) / 1000.0;
    info->warm_up_decisions = before.decisions;
    info->decisions = counted.decisions;
    info->trips_arrived = counted.arrived;
    info->trips_abandoned = counted.abandoned;
    info->trips_started = before.started - before.arrived - before.abandoned + counted.started;
    info->trips_under_way = info->trips_started - counted.arrived - counted.abandoned;
    info->jammed_share = find_jammed_share(job);
    info->result_hash = hash_result(outcome);
}

static bool count_events(const run_state *state, run_outcome *outcome)
{
    event_tally tallies[MOST_MEMBERS];
    if (!tally_events(&state->everyone, tallies))
        return false;
    for (uint32_t e = 0; e < outcome->settings->events.count; e++) {
        wend_event_info *found = &outcome->events[e];
        double start_ms = outcome->count_from_ms + 1000 * outcome->settings->events.items[e].start_s;
        found->arrived = tallies[e].arrived;
        found->abandoned = tallies[e].abandoned;
        found->clear_s = found->arrived + found->abandoned == found->people
                             ? round((tallies[e].last_ms - start_ms) / 100) / 10
                             : NAN;
    }
    return true;
}

bool take_stock(pool *memory, run_state *state, uint32_t parts, run_outcome *outcome)
{
    pool scratch = new_pool(memory->context);
    stocktaking job = {.state = state,
                       .stretches = state->plan->flat.stretches.rows,
                       .weights = {outcome->people_per_agent, 1}};
    bool is_read =
        recall_agents(state) && read_ledger(state) && merge_ledgers(&scratch, state, &job.books, &job.sums);
    if (is_read)
        count_streets(&job, parts, outcome);
    if (is_read && parts & STOCK_OF_FLOWS) {
        count_trips(&job, outcome);
        const stride_list fresh = {state->strides.items + outcome->strides.count,
                                   state->strides.count - outcome->strides.count, 0};
        is_read = APPEND_LIST(memory, outcome->strides, fresh);
    }
    pool_free(&scratch);
    return is_read && (!(parts & STOCK_OF_QUEUES) || count_events(state, outcome));
}
