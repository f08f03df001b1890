#include "crowd/plan/plan.h"

#include "base/context.h"
#include "base/text.h"
#include "crowd/plan/schedule.h"

run_plan *new_plan(wend_context *context, const groundwork *shared, const backend *engine,
                   const scenario *settings)
{
    run_plan *plan = allocate_owner(context, sizeof *plan);
    if (!plan)
        return NULL;
    plan->shared = *shared;
    plan->engine = engine;
    plan->settings = *settings;
    plan->agents = (double)settings->agents;
    plan->people = settings->people == ESTIMATED ? 0 : (double)settings->people;
    plan->of_runs = (uint32_t)settings->replicates;
    return plan;
}

run_plan *plan_like(const run_plan *plan)
{
    run_plan *twin = new_plan(plan->memory.context, &plan->shared, plan->engine, &plan->settings);
    if (twin) {
        twin->shared.through_street = NONE;
        twin->shared.record = NULL;
    }
    return twin;
}

void run_plan_free(run_plan *plan)
{
    if (plan)
        pool_free(&plan->memory);
}

double guessed_trip_hours(const run_plan *plan, uint64_t ability)
{
    return plan->times[ability].people / plan->times[ability].trips_per_hour;
}

static bool make_timetables(run_plan *plan)
{
    wend_context *context = plan->memory.context;
    for (int ability = 0; ability < ABILITIES && plan->shared.tables[ability]; ability++) {
        if (!make_timetable(context, &plan->settings, plan->shared.tables[ability], plan->settings.hour,
                            &plan->times[ability]))
            return false;
        if (!(plan->times[ability].trips_per_hour > 0))
            return fail(context, WEND_BAD_INPUT, "%s",
                        ability == STEP_FREE ? "none of this hour's trips can be made step-free"
                                             : "no kind of trip is made in this hour, so nobody would walk");
    }
    return true;
}

/* Trips start early enough that under this share of the counted walking is missing for want of earlier ones. */
static void set_clock(run_plan *plan)
{
    static const double MOST_MISSING = 0.003;
    const scenario *settings = &plan->settings;
    uint32_t window_ms = plan->shared.minds.census.window_ms;
    uint32_t warm_up_ms = divide_up((uint32_t)lround(settings->warm_up_s * 1000), window_ms) * window_ms;
    uint32_t minutes = (uint32_t)ceil(settings->duration_s / 60);
    plan->count_from_ms = EPOCH_MS + warm_up_ms;
    plan->count_until_ms = plan->count_from_ms + (uint32_t)llround(settings->duration_s * 1000);
    for (plan->first_ms = EPOCH_MS; plan->first_ms > 0; plan->first_ms -= PERIOD_MS) {
        uint32_t first = (plan->count_from_ms - plan->first_ms) / 60000;
        double missing = 0;
        for (uint32_t minute = first; minute < least_of(first + minutes, LEAD_MINUTES); minute++)
            missing += plan->shared.pilot.missing[minute];
        if (missing <= MOST_MISSING * minutes)
            break;
    }
}

/* An archetype's share is of those who are out, so a slow one has a smaller share of the trips. */
static double trips_per_hour_of(const run_plan *plan, uint32_t number)
{
    const archetype *kinds = plan->settings.archetypes.items;
    double shares = 0;
    for (uint32_t i = 0; i < plan->settings.archetypes.count; i++)
        shares += kinds[i].share;
    if (!(kinds[number].share > 0))
        return 0;
    double trip_hours = plan->shared.pilot.slowness[number] * guessed_trip_hours(plan, kinds[number].step_free);
    return plan->agents * kinds[number].share / shares / trip_hours;
}

static uint32_t as_word(double share)
{
    return (uint32_t)fmin(ldexp(share, 32), UINT32_MAX);
}

static double count_guests(const scenario *settings)
{
    double guests = 0;
    for (uint32_t e = 0; e < settings->events.count; e++)
        guests += (double)settings->events.items[e].people;
    return guests;
}

/* A track takes up a new trip as soon as its last has ended, so more trips are watched than there are tracks.
 */
static uint32_t share_watched(const run_plan *plan, double tracks, bool is_of_guests)
{
    double wanted = tracks > 0 ? 1.5 * tracks + 30 : 0;
    return as_word(wanted / fmax(plan->agents, is_of_guests ? count_guests(&plan->settings) : 0));
}

/* Adds a cohort for each archetype that has a weight. They share a stream's trips by those weights. */
static bool add_cohorts(run_plan *plan, const double *weights, uint32_t event, trip_stream *stream)
{
    const scenario *settings = &plan->settings;
    double total = 0, before = 0;
    for (uint32_t a = 0; a < settings->archetypes.count; a++)
        total += weights[a];
    stream->first_cohort = plan->flat.cohort_count;
    stream->watched_below[0] = share_watched(plan, plan->track_count, event != NONE);
    stream->watched_below[1] =
        share_watched(plan, fmin((double)settings->trajectories, plan->track_count), event != NONE);
    for (uint32_t a = 0; a < settings->archetypes.count; before += weights[a], a++) {
        if (!(weights[a] > 0))
            continue;
        uint64_t ability = settings->archetypes.items[a].step_free;
        const cohort_notes notes = {event == NONE ? plan->shared.tables[ability]
                                                  : &plan->shared.events[ability][event],
                                    event, as_word(before / total)};
        cohort *group = &plan->flat.cohorts[plan->flat.cohort_count++];
        *group = plan->shared.minds.cohorts[a];
        group->row.count_from_ms = plan->count_from_ms;
        group->row.count_until_ms = plan->count_until_ms;
        group->row.group = event == NONE ? CROWD : GUESTS;
        group->row.queues = event != NONE || settings->crowding;
        group->row.through_street = plan->shared.through_street;
        group->tables[TABLE_spots] = TABLE_OF(notes.trips->spots.items, notes.trips->spots.count);
        if (!PUSH(&plan->memory, plan->notes, notes))
            return false;
    }
    stream->end_cohort = plan->flat.cohort_count;
    return true;
}

/* Each block gets an equal share of a kind's trips, from neighbouring origins. */
static double *divide_origins(run_plan *plan, const demand *trips, const kind_demand *kind)
{
    double *starts = NULL, before = 0;
    if (!ALLOCATE(&plan->memory, starts, (size_t)plan->block_count + 1))
        return NULL;
    starts[0] = kind->first_origin;
    uint32_t block = 1;
    for (uint32_t o = kind->first_origin; o < kind->end_origin; o++) {
        double weight = trips->origins.items[o].weight;
        for (; block < plan->block_count && kind->weight * block / plan->block_count < before + weight; block++)
            starts[block] = o + fmax(kind->weight * block / plan->block_count - before, 0) / weight;
        before += weight;
    }
    while (block <= plan->block_count)
        starts[block++] = kind->end_origin;
    return starts;
}

/* Returns the agents who set out in an hour, or NAN on failure. */
static double add_crowd(run_plan *plan, uint64_t ability)
{
    const scenario *settings = &plan->settings;
    const timetable *times = &plan->times[ability];
    double weights[MOST_MEMBERS] = {0}, per_hour = 0;
    trip_stream stream = {0};
    for (uint32_t a = 0; a < settings->archetypes.count; a++) {
        weights[a] = settings->archetypes.items[a].step_free == ability ? trips_per_hour_of(plan, a) : 0;
        per_hour += weights[a];
    }
    if (!add_cohorts(plan, weights, NONE, &stream))
        return NAN;
    for (uint32_t k = 0; per_hour > 0 && k < settings->trips.count; k++) {
        const kind_demand *kind = &plan->shared.tables[ability]->kinds[k];
        double both_ways = times->outward[k] + times->back[k];
        if (!(both_ways > 0))
            continue;
        stream.luck =
            hash_text(scramble(scramble(settings->seed + 1) + ability), settings->trips.items[k].name);
        stream.kind = k;
        stream.back_below = as_word(times->back[k] / both_ways);
        stream.trips_a_weight = per_hour * both_ways / times->trips_per_hour / kind->weight * PERIOD_MS / 3.6e6;
        if (!PUSH(&plan->memory, plan->streams, stream))
            return NAN;
    }
    return per_hour;
}

static bool add_event(run_plan *plan, uint32_t number)
{
    const scenario *settings = &plan->settings;
    const event *happening = &settings->events.items[number];
    double weights[MOST_MEMBERS] = {0};
    trip_stream stream = {.luck =
                              hash_text(scramble(scramble(settings->seed + 1) + ABILITIES), happening->name),
                          .back_below = happening->direction == ARRIVE ? UINT32_MAX : 0,
                          .guests = (uint32_t)happening->people,
                          .start_ms = plan->count_from_ms + (uint32_t)llround(1000 * happening->start_s),
                          .over_ms = (uint32_t)llround(1000 * happening->over_s)};
    for (uint32_t a = 0; a < settings->archetypes.count; a++)
        weights[a] = settings->archetypes.items[a].share;
    return add_cohorts(plan, weights, number, &stream) && PUSH(&plan->memory, plan->streams, stream);
}

/* A block is large enough to fill a thread's batches, and small enough for its caches. No result depends on it.
 */
static uint32_t count_blocks(const run_plan *plan)
{
    enum { FEWEST_AGENTS = 2000, AGENTS_A_BLOCK = 10000, TRIPS_A_BLOCK = 8000, BLOCKS_A_THREAD = 2 };
    const wend_context *context = plan->memory.context;
    double trips = fmin(plan->trips_a_ms * (plan->count_until_ms - plan->first_ms), MOST_TRIPS_A_SPAN);
    double agents = plan->agents + count_guests(&plan->settings),
           ranks = plan->is_alone ? 1 : context->cluster.ranks;
    double to_keep_busy =
        ranks > 1 ? 0 : fmin(agents / FEWEST_AGENTS, BLOCKS_A_THREAD * context->options.threads);
    double to_fit = plan->schedule == BY_TRIPS ? trips / TRIPS_A_BLOCK : agents / AGENTS_A_BLOCK;
    return (uint32_t)(ranks * ceil(fmax(to_fit, to_keep_busy) / ranks));
}

static bool deal_out_blocks(run_plan *plan)
{
    plan->block_count = most_of(count_blocks(plan), 1);
    for (trip_stream *stream = plan->streams.items; stream < plan->streams.items + plan->streams.count;
         stream++) {
        const demand *trips = plan->notes.items[stream->first_cohort].trips;
        if (stream->guests == 0 &&
            !(stream->block_starts = divide_origins(plan, trips, &trips->kinds[stream->kind])))
            return false;
    }
    return true;
}

bool check_room(const backend *engine, double bytes)
{
    return bytes <= (double)engine->memory_bytes ||
           fail(engine->context, WEND_NO_MEMORY,
                "this run needs at least %s MB, and the %s back end has %s MB. Use fewer agents "
                "and say how many people they stand for, or use more ranks",
                grouped((uint64_t)(bytes / 1e6)).text, engine->info.name,
                grouped(engine->memory_bytes / 1000000).text);
}

/* The agents' own bytes, and the tables', each table once. */
static double bytes_needed(const run_plan *plan)
{
    enum { BYTES_A_STRETCH = 384 }; /* Its tallies, queues and totals. */
    const crowd_plan *flat = &plan->flat;
    double bytes = (double)flat->glimpses.bytes + (double)BYTES_A_STRETCH * flat->census.stretch_count;
    size_t each = AGENT_BYTES;
    for (const cohort *group = flat->cohorts; group < flat->cohorts + flat->cohort_count; group++) {
        each = keeps_trails(group) ? AGENT_BYTES + sizeof(trail_row) : each;
        for (size_t t = 0; t < TABLE_COUNT; t++) {
            const cohort *first = flat->cohorts;
            while (first->tables[t].rows != group->tables[t].rows)
                first++;
            bytes += first == group ? (double)group->tables[t].bytes : 0;
        }
    }
    return bytes +
           (double)each * (plan->agents + count_guests(&plan->settings)) / plan->memory.context->cluster.ranks;
}

bool settle_plan(run_plan *plan)
{
    const scenario *settings = &plan->settings;
    double asked = (double)settings->trajectories,
           tracks = settings->steering ? asked : fmax(asked, SHOWN_AGENTS);
    plan->flat = plan->shared.minds;
    plan->flat.cohort_count = 0;
    plan->track_count = plan->has_tracks ? (uint32_t)fmin(tracks, plan->agents + count_guests(settings)) : 0;
    set_clock(plan);
    if (!make_timetables(plan) ||
        !ALLOCATE(&plan->memory, plan->flat.cohorts, settings->archetypes.count * (settings->events.count + 1)))
        return false;
    double agents_per_hour = add_crowd(plan, TAKES_STEPS);
    agents_per_hour += isnan(agents_per_hour) ? 0 : add_crowd(plan, STEP_FREE);
    if (isnan(agents_per_hour))
        return false;
    for (uint32_t e = 0; e < settings->events.count; e++)
        if (!add_event(plan, e))
            return false;

    /* Where the people are estimated, it is the number of trips that is known. */
    plan->people_per_agent =
        plan->people > 0 ? plan->people / plan->agents : plan->times->trips_per_hour / agents_per_hour;
    plan->people = plan->people > 0 ? plan->people : plan->people_per_agent * plan->agents;
    double felt_per_agent = settings->crowding ? fmin(plan->people, 1e9) / plan->agents : 0;
    plan->flat.census.people_per_agent = (uint64_t)llround(ldexp(felt_per_agent, PEOPLE_BITS));
    plan->flat.census.group_count = settings->events.count > 0 ? GROUPS : 1;
    plan->flat.census.is_felt = settings->crowding != 0;
    plan->trips_a_ms = agents_per_hour / 3.6e6;
    plan->schedule = choose_schedule(settings, plan->shared.pilot.crowding, plan->agents, plan->people);
    return deal_out_blocks(plan) && (plan->is_alone || check_room(plan->engine, bytes_needed(plan)));
}

uint64_t glance_at_plan(const run_plan *plan)
{
    const crowd_plan *flat = &plan->flat;
    uint64_t hash = hash_bytes(scramble(plan->schedule) + plan->first_ms + plan->settings.replicates,
                               &flat->census, sizeof flat->census);
    for (uint32_t c = 0; c < flat->cohort_count; c++) {
        const cohort_notes *notes = &plan->notes.items[c];
        hash = hash_bytes(hash + notes->mark, &flat->cohorts[c].row, sizeof(cohort_row));
    }
    for (const trip_stream *stream = plan->streams.items; stream < plan->streams.items + plan->streams.count;
         stream++) {
        const uint32_t numbers[] = {
            stream->kind,    stream->back_below,       stream->guests,           stream->start_ms,
            stream->over_ms, stream->watched_below[0], stream->watched_below[1], 0};
        hash = hash_bytes(hash_bytes(hash + stream->luck, numbers, sizeof numbers), &stream->trips_a_weight,
                          sizeof(double));
    }
    hash = hash_bytes(hash, town_table(flat, TABLE_known).rows, town_table(flat, TABLE_known).bytes);
    return hash_bytes(hash, town_table(flat, TABLE_costs).rows, town_table(flat, TABLE_costs).bytes);
}
